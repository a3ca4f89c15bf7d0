import { causeOf, SqlError } from '../../data/errors';
import type { Plan } from '../../planner/plan';
import { exprsOf, nodesOf, within } from '../../planner/walk';
import type { Schema } from '../../sources/table';

/**
 * A cast of a text column passes planning, and fails only when it meets a bad value. This adds to that error the
 * reason why the column is text, as the planner does for its own type errors.
 */
export function withWhyText(error: unknown, plan: Plan, schemas: ReadonlyMap<string, Schema>): unknown {
  if (!(error instanceof SqlError) || error.code !== 'type') return error;
  const nodes = nodesOf(plan);
  const ids = within(nodes.flatMap(exprsOf)).flatMap((expr) =>
    expr.kind === 'cast' && expr.arg.kind === 'column' && expr.at.start === error.at.start ? expr.arg.id : [],
  );
  for (const scan of nodes.filter((node) => node.kind === 'scan')) {
    const field = scan.fields.find(({ id }) => ids.includes(id));
    const why = schemas.get(scan.table)?.columns.find(({ name }) => name === field?.name)?.whyText;
    if (why) return new SqlError('type', `${error.message} ${why}`, error.at, causeOf(error));
  }
  return error;
}
