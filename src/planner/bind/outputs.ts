import type { Span } from '../../data/errors';
import { counted, quoted, SqlError } from '../../data/errors';
import { foldName } from '../../data/names';
import type { Expression, Grouping, Name, Select, SelectItem } from '../../parser/syntax';
import type { Expr } from '../plan';
import type { Clause } from './clause';
import type { StarColumn } from './columns';
import { expandColumns, expandStar } from './columns';
import { NameIndex } from './name-index';

/** A column of `*` weighs less than an expression against the bound on expansion, as tables can be very wide. */
const COLUMNS_PER_STEP = 2;

/** One column of a SELECT's result. */
export interface Output {
  readonly name: string;
  readonly position: number;
  readonly at: Span;
  /** As bound in the SELECT list: over the input's fields, and those of aggregates and window calls. */
  readonly expr: Expr;
  /** What was written, to be bound anew by another clause that names this output. A `*` or a constant key has none. */
  readonly expression?: Expression;
}

/** The SELECT list, which other clauses refer to by alias and by position. */
export class Outputs {
  readonly list: Output[] = [];
  readonly aliases = new NameIndex<Output>([]);
  /** Whether a `*` took in a table that has every column. */
  hasEveryColumn = false;

  /** Each item may use the aliases of those before it. */
  bind({ items, groupBy }: Select, clause: Clause): void {
    const blankable = groupBy === 'all' ? [] : (groupBy ?? []).flatMap(blankableKeys);
    for (const item of items) {
      if (item.kind === 'star') {
        if (clause.scope.sources.length === 0) throw new SqlError('name', 'SELECT * needs a FROM clause.', item.at);
        const { columns, hasEveryColumn } = expandStar(item, clause.scope);
        clause.binder.step(item.at, columns.length / COLUMNS_PER_STEP);
        this.hasEveryColumn ||= hasEveryColumn;
        for (const column of columns) this.addColumn(column, item.at, clause);
      } else {
        for (const one of expandColumns(item, clause)) this.addItem(one, blankable, clause);
      }
    }
  }

  /** The output that a whole number means in GROUP BY or ORDER BY. */
  numbered(expression: Expression, clause: string): Output | undefined {
    const isNegated = expression.kind === 'call' && expression.name === '-' && expression.args.length === 1;
    const digits = isNegated ? expression.args[0] : expression;
    if (digits.kind !== 'literal') return undefined;
    const [{ value }, { at }] = [digits, expression];
    if (typeof value !== 'number' && typeof value !== 'bigint') return undefined;
    const output = this.list[Number(value) - 1];
    if (output && !isNegated) return output;
    const has = counted(this.list.length, 'column');
    throw new SqlError(
      'name',
      `${clause} ${isNegated ? '-' : ''}${value} is not a position in the SELECT list, which has ${has}.`,
      at,
    );
  }

  private addItem({ expression, alias }: SelectItem, blankable: readonly Expression[], clause: Clause): void {
    const bound = clause.bind(expression);
    const isKey = bound.kind === 'constant' && blankable.some((key) => refersTo(key, alias, this.list.length));
    const expr = isKey ? unfoldable(bound, expression.at) : bound;
    const name = alias?.text ?? clause.columnName(expression) ?? clause.binder.text(expression.at);
    const output = {
      name,
      position: this.list.length,
      at: expression.at,
      expr,
      expression: isKey ? undefined : expression,
    };
    this.list.push(output);
    if (alias) this.aliases.add(output);
  }

  private addColumn({ name, column, replacement }: StarColumn, at: Span, clause: Clause): void {
    const expr = replacement ? clause.bind(replacement) : clause.read(column, at);
    this.list.push({ name, position: this.list.length, at, expr });
  }
}

/** The one thing that `matches` of a name compute. */
export function soleOutput(matches: readonly Output[], name: Name, clause: Clause): Output | undefined {
  const { identities } = clause.collector;
  if (matches.every(({ expr }) => expr === matches[0].expr || identities.of(expr) === identities.of(matches[0].expr))) {
    return matches[0];
  }
  const message = `${quoted(name.text)} is ambiguous: several columns of the SELECT list have that name. Rename one.`;
  throw new SqlError('name', message, name.at);
}

/** The keys that some subtotal may leave out. */
function blankableKeys(grouping: Grouping): Expression[] {
  const keysOf = (part: Grouping): readonly Expression[] =>
    part.kind === 'set' ? part.expressions : part.elements.flatMap(keysOf);
  return grouping.kind === 'set' ? [] : grouping.elements.flatMap(keysOf);
}

function refersTo(key: Expression, alias: Name | undefined, position: number): boolean {
  if (key.kind === 'literal') return key.value === position + 1;
  return key.kind === 'reference' && alias !== undefined && foldName(key.parts[0].text) === foldName(alias.text);
}

/** A constant key is NULL in a subtotal, so it must not be folded into its uses, nor be taken for an equal constant. */
function unfoldable(arg: Expr, at: Span): Expr {
  return { kind: 'cast', arg, type: arg.type, mode: 'strict', at };
}
