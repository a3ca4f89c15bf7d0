import { BykeyError } from '../../data/errors';
import type { ColumnRef, Expr, Subquery } from '../../planner/plan';
import { isOpaque, nameOf, when } from './sql';
import type { Rows, Statement } from './statement';
import { secondRowStop } from './stops';

/** A subquery's value, given the step that holds its rows and, for IN, the column to look for. */
export function subquerySql(
  { use, plan, at }: Subquery,
  { name }: Rows,
  arg: ColumnRef | undefined,
  { stops }: Statement,
): string {
  const any = `EXISTS (SELECT 1 FROM ${name})`;
  if (use === 'exists') return any;
  const column = nameOf(plan.fields[0]);
  if (arg) {
    // Outside WHERE, Spark's own IN gives false where the answer is NULL.
    const found = `${nameOf(arg)} IN (SELECT ${column} FROM ${name})`;
    const unknown = `${nameOf(arg)} IS NULL AND ${any} OR EXISTS (SELECT 1 FROM ${name} WHERE ${column} IS NULL)`;
    return `CASE WHEN ${found} THEN true WHEN ${unknown} THEN NULL ELSE false END`;
  }
  return `(SELECT ${when('count(*) > 1', secondRowStop({ at }, stops), `max(${column})`)} FROM ${name})`;
}

/** Spark holds json as text that it cannot compare. */
export function comparable(expr: Expr, use: string): Expr {
  if (!isOpaque(expr.type)) return expr;
  throw new BykeyError(
    'unsupported',
    `${use} on a json value is not supported on Spark. Use a part of it, or cast it to text.`,
  );
}
