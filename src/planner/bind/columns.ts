import type { Span } from '../../data/errors';
import { placed, quoted, SqlError } from '../../data/errors';
import { compilePattern } from '../../functions/scalars/regex-syntax';
import type { Call, Expression, Name, SelectItem, Star } from '../../parser/syntax';
import { listText } from '../expr-text';
import type { Clause } from './clause';
import { NameIndex } from './name-index';
import type { Scope } from './scope';
import { unknownColumn } from './scope';
import type { NamedColumn } from './source';
import { partsOf, withReplaced } from './syntax-parts';

/** A column that `*` or COLUMNS stands for. REPLACE gives it an expression. */
export interface StarColumn {
  readonly name: string;
  readonly column: NamedColumn;
  readonly replacement?: Expression;
  /** What the pattern of COLUMNS matched in its name, and its groups. */
  readonly match?: readonly (string | undefined)[];
}

export function expandStar(star: Star, scope: Scope): { columns: StarColumn[]; hasEveryColumn: boolean } {
  const { columns, hasEveryColumn } = scope.expand(star);
  const index = new NameIndex(star.replace || star.rename ? columns : []);
  const byColumn = <T extends { readonly column: Name }>(changes: readonly T[] = []): Map<NamedColumn, T> => {
    const changed = new Map<NamedColumn, T>();
    for (const change of changes) {
      const found = index.find(change.column.text);
      if (found.length === 0 && !hasEveryColumn) throw unknownColumn(change.column, columns);
      if (changed.has(found[0]))
        throw new SqlError('name', `${quoted(change.column.text)} is listed twice. Remove one.`, change.column.at);
      for (const column of found) changed.set(column, change);
    }
    return changed;
  };
  const [replaced, renamed] = [byColumn(star.replace), byColumn(star.rename)];
  return {
    columns: columns.map((column) => ({
      column,
      name: renamed.get(column)?.alias.text ?? column.name,
      replacement: replaced.get(column)?.expression,
    })),
    hasEveryColumn,
  };
}

/** An item that holds COLUMNS(…), once for each of those columns and named after it. Any other item stays as it is. */
export function expandColumns(item: SelectItem, clause: Clause): SelectItem[] {
  const { binder, scope } = clause;
  const { expression, alias } = item;
  if (!/columns/i.test(binder.text(expression.at)) || binder.context.catalog.has('columns')) return [item];
  const calls = partsOf(expression).filter((part): part is Call => part.kind === 'call' && part.name === 'columns');
  if (calls.length === 0) return [item];
  const [columns, ...others] = calls.map((call) => columnsOf(call, clause));
  const differs = (other: readonly StarColumn[]): boolean =>
    other.length !== columns.length || other.some(({ column }, i) => column !== columns[i].column);
  if (others.some(differs)) {
    throw new SqlError('syntax', 'Each COLUMNS(…) in one expression must choose the same columns.', expression.at);
  }
  const [{ at }] = calls;
  return columns.map(({ name, column, replacement, match = [name] }) => {
    const table = scope.sources.length > 1 && column.source?.name;
    const parts = (table ? [table, column.name] : [column.name]).map((text) => ({ text, at }));
    const text = alias?.text.replace(/\\(\d)/g, (_, group) => match[group] ?? '') ?? name;
    return {
      kind: 'item',
      expression: withReplaced(expression, calls, replacement ?? { kind: 'reference', parts, at }),
      alias: { text, at },
    };
  });
}

/** A condition that holds COLUMNS(…) must be true of each column. */
export function forAllColumns(expression: Expression, clause: Clause): Expression {
  if (expression.kind === 'and')
    return { ...expression, operands: expression.operands.map((part) => forAllColumns(part, clause)) };
  const operands = expandColumns({ kind: 'item', expression }, clause).map((item) => item.expression);
  return operands.length === 1 ? operands[0] : { kind: 'and', operands, at: expression.at };
}

export function misplacedColumns({ at }: Call, { rules }: Clause): never {
  throw new SqlError('syntax', `COLUMNS(…) cannot be used in ${rules.name}. List the columns.`, at);
}

function columnsOf({ columns: star, args, at }: Call, clause: Clause): StarColumn[] {
  const { columns, hasEveryColumn } = expandStar(star ?? { kind: 'star', exclude: [], at }, clause.scope);
  const chosen = star ? columns : choose(columns, args, at, clause, hasEveryColumn);
  if (chosen.length > 0 || hasEveryColumn) return chosen;
  throw new SqlError(
    'name',
    `This matches no column. The columns are ${listText(columns, ({ name }) => quoted(name)) || 'none'}.`,
    at,
  );
}

function choose(
  all: readonly StarColumn[],
  args: readonly Expression[],
  at: Span,
  clause: Clause,
  lenient: boolean,
): StarColumn[] {
  const isPlain = args.length === 1 && !partsOf(args).some(({ kind }) => kind === 'reference');
  const arg = isPlain ? clause.within({ name: 'COLUMNS' }).bind(args[0]) : undefined;
  const value = arg?.kind === 'constant' ? arg.value : undefined;
  if (Array.isArray(value) && value.every((name) => typeof name === 'string')) {
    const index = new NameIndex(all);
    const missing = value.find((name) => index.find(name).length === 0);
    if (missing !== undefined && !lenient) throw unknownColumn({ text: missing, at: args[0].at }, all);
    const wanted = new Set(value.flatMap((name) => index.find(name)));
    return all.filter((column) => wanted.has(column));
  }
  if (typeof value !== 'string') {
    throw new SqlError(
      'syntax',
      "COLUMNS takes *, a pattern such as '^sales_', or an array of names such as ['a', 'b'].",
      at,
    );
  }
  try {
    const pattern = compilePattern(value, '');
    return all.flatMap((column) => {
      const match = pattern.first(column.name);
      return match ? { ...column, match } : [];
    });
  } catch (error) {
    throw placed(error, at);
  }
}
