import { BOOLEAN } from '../../data/types/type';
import { conjunction, conjunctsOf, testsExistence } from '../../planner/build';
import type { ColumnRef, Expr, Join } from '../../planner/plan';
import { nameOf } from './sql';
import { fieldsRead, type Rows, type Statement } from './statement';
import { mayStop } from './stops';

/** One input of a join, with its keys made into columns. */
export type Side = readonly [rows: Rows, keys: readonly ColumnRef[]];

export function lowerJoin(
  node: Join,
  [[left, leftKeys], [right, rightKeys]]: readonly Side[],
  statement: Statement,
  filter: (rows: Rows, predicate: Expr) => Rows,
): Rows {
  const { type, keys, residual, broadcast, mark } = node;
  const { order } = broadcast === 'left' && !testsExistence(node) ? right : left;
  const join = (a: Rows, how: Join['type'], b: Rows, terms: readonly string[]): Rows => {
    const on = terms.join(' AND ') || 'true';
    if (how === 'mark' && mark) return statement.extend(a, [mark], [`EXISTS (SELECT 1 FROM ${b.name} WHERE ${on})`]);
    const fields = testsExistence({ type: how }) ? a.fields : [...a.fields, ...b.fields];
    const from = `FROM ${a.name} ${how.toUpperCase()} JOIN ${b.name} ON ${on}`;
    return { ...statement.select(fields, fields.map(nameOf), from), order };
  };
  // ON can hold no script or subquery, and Spark would move a term that may stop onto rows that have no partner.
  const on = leftKeys.map((key, i) => `${nameOf(key)} ${keys[i].nullsMatch ? '<=>' : '='} ${nameOf(rightKeys[i])}`);
  const later: Expr[] = [];
  for (const term of conjunctsOf(residual)) {
    const sql = statement.expressions.sql(term);
    if (sql && !mayStop(sql)) on.push(sql);
    else later.push(term);
  }
  const rest = conjunction(later);
  if (!residual || !rest) return join(left, type, right, on);
  const matched = filter(join(left, 'inner', right, on), rest);
  if (type === 'inner') return matched;

  // Any other join goes through a table of the combinations of values that meet its condition.
  const read = [fieldsRead(left, [...leftKeys, residual]), fieldsRead(right, [...rightKeys, residual])];
  const copies = read.map((fields) => fields.map((field) => statement.newField(field.type)));
  const met = statement.newField(BOOLEAN);
  const names = read.flat().map(nameOf);
  const distinct = statement.step(`SELECT DISTINCT ${[...names, 'true'].join(', ')} FROM ${matched.name}`);
  const pairs = statement.select([...copies.flat(), met], [...names, 'true'], `FROM ${distinct}`);
  const same = (side: number): string[] =>
    read[side].map((field, i) => `${nameOf(field)} <=> ${nameOf(copies[side][i])}`);
  if (testsExistence(node)) return join(left, type, pairs, same(0));
  return join(join(left, 'left', pairs, same(0)), type, right, [nameOf(met), ...same(1)]);
}
