import type { Plan } from '../plan';
import { inputsOf, mapInputs } from '../walk';
import type { Rule, RuleContext } from './rule';

/** Holds the side of each join with fewer rows in memory, so that the larger one streams. */
export const broadcastSmallerSides: Rule = (root, context) => {
  const rows = new Map<Plan, number>();
  const rowsOf = (plan: Plan): number => rows.get(plan) ?? Infinity;
  const visit = (original: Plan): Plan => {
    let plan = mapInputs(original, visit);
    if (plan.kind === 'join') plan = { ...plan, broadcast: rowsOf(plan.left) < rowsOf(plan.right) ? 'left' : 'right' };
    rows.set(plan, estimate(plan, inputsOf(plan).map(rowsOf), context));
    return plan;
  };
  return visit(root);
};

/** Nothing is known of the values, so these are guesses. They err high: holding a large side is the costly mistake. */
const FILTER_KEEPS = 0.5;
const GROUPS_PER_ROW = 0.1;

function estimate(plan: Plan, inputs: readonly number[], { schemas }: RuleContext): number {
  switch (plan.kind) {
    case 'scan':
      return schemas.get(plan.table)?.rows ?? Infinity;
    case 'values':
      return plan.rows.length;
    case 'filter':
      return inputs[0] * FILTER_KEEPS;
    case 'aggregate':
      return plan.keys.length === 0 ? 1 : inputs[0] * GROUPS_PER_ROW;
    case 'join':
      return plan.keys.length > 0 ? Math.max(...inputs) : Math.max(inputs[0], 1) * Math.max(inputs[1], 1);
    case 'union':
      return inputs.reduce((sum, rows) => sum + rows, 0);
    case 'limit':
      return Math.min(inputs[0], plan.count);
    case 'project':
    case 'flatMap':
    case 'window':
    case 'sort':
      return inputs[0];
  }
}
