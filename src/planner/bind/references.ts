import { SqlError } from '../../data/errors';
import type { Name, Reference } from '../../parser/syntax';
import type { Expr } from '../plan';
import type { Clause } from './clause';
import { outerValue } from './correlation';
import { soleOutput } from './outputs';
import { pathInto } from './paths';
import { type Scope, unknownColumn } from './scope';
import type { NamedColumn } from './source';

interface Found {
  readonly column: NamedColumn;
  /** The parts that are left, which lead into the column's values. */
  readonly path: readonly Name[];
}

export function bindReference(reference: Reference, clause: Clause): Expr {
  const { parts, at } = reference;
  const { scope, rules } = clause;
  const into = (expr: Expr, path: readonly Name[]): Expr => {
    const keys = path.map(({ text }) => text);
    return keys.length > 0 ? pathInto(expr, keys, at, clause) : expr;
  };
  const found = findColumn(reference, scope);
  // An empty table cannot show whether a name in WHERE is also a column. If it is taken as one, it fits any use.
  const assumes = rules.name === 'WHERE' && scope.columns.length === 0 && scope.hasEveryColumn;
  const isBare = found?.path.length === parts.length - 1;
  const yields = isBare && rules.yieldsToAlias?.(found.column.read());
  const alias = yields || !(found || assumes) ? bindAlias(parts[0], clause) : undefined;
  if (alias) return into(alias, parts.slice(1));
  const isOwn = found || (parts.length > 1 ? scope.named(parts[0]).length > 0 : scope.hasEveryColumn);
  const owner = isOwn ? undefined : ownerOf(reference, clause);
  if (owner) return outerValue(reference, owner);
  const { column, path } = found ?? assumeColumn(reference, clause);
  return into(clause.read(column, at), path);
}

/** The nearest enclosing query that has a column, or else that would take it as one. */
function ownerOf(reference: Reference, clause: Clause): Clause | undefined {
  const enclosing: Clause[] = [];
  for (let { outer } = clause.block.environment; outer; outer = outer.block.environment.outer) enclosing.push(outer);
  const [first, second] = reference.parts;
  return (
    enclosing.find(({ scope }) => findColumn(reference, scope) || (second && scope.named(first).length > 0)) ??
    enclosing.find(({ scope, outputs }) => scope.hasEveryColumn || outputs.aliases.find(first.text).length > 0)
  );
}

/** `a.b` is first a table's column, then a path into a column, and `a.b.c` last a column of a catalog's table. */
export function findColumn({ parts }: Reference, scope: Scope): Found | undefined {
  for (const start of parts.length > 1 ? [1, 0, 2, 3] : [0]) {
    if (start >= parts.length) break;
    const column = start === 0 ? scope.find(parts[0]) : scope.findIn(parts[start - 1], parts[start]);
    if (column && (start < 2 || column.source?.traits.qualified)) return { column, path: parts.slice(start + 1) };
  }
  return undefined;
}

/** An alias stands for its expression, under the rules of the clause that uses it. */
function bindAlias(name: Name, clause: Clause): Expr | undefined {
  const { aliasesBefore = Infinity } = clause.rules;
  const visible = clause.outputs.aliases.find(name.text).filter(({ position }) => position < aliasesBefore);
  // Where a name has already passed over its column, the last alias wins, as in DuckDB.
  const output = clause.rules.yieldsToAlias ? visible.at(-1) : soleOutput(visible, name, clause);
  if (!output?.expression) return output?.expr;
  try {
    return clause
      .within({ ...clause.rules, yieldsToAlias: undefined, aliasesBefore: output.position })
      .bind(output.expression);
  } catch (error) {
    // It was bound once in the SELECT list, so the fault lies with this use.
    if (!(error instanceof SqlError) || error.code !== 'syntax') throw error;
    throw new SqlError(error.code, error.message, name.at);
  }
}

function assumeColumn({ parts }: Reference, { scope, outputs }: Clause): Found {
  const [first, second] = parts;
  const tables = second ? scope.named(first) : [];
  const column = tables.length > 0 ? scope.assume(second, first) : scope.assume(first);
  if (column) return { column, path: parts.slice(tables.length > 0 ? 2 : 1) };
  if (tables.length > 0) throw unknownColumn(second, tables[0].columns);
  if (second) throw scope.unknownTable(first);
  const aliases = outputs.list.filter(({ name }) => name !== first.text && outputs.aliases.find(name).length > 0);
  throw unknownColumn(first, [...scope.columns, ...aliases]);
}
