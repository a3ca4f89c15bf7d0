import { Estimator } from '../estimates';
import type { Plan } from '../plan';
import { mapInputs } from '../walk';
import type { Rule } from './rule';

/** Holds the side of each join with fewer rows in memory, so that the larger one streams. */
export const chooseBroadcasts: Rule = (root, { schemas }) => {
  const estimator = new Estimator(schemas);
  const visit = (original: Plan): Plan => {
    const plan = mapInputs(original, visit);
    if (plan.kind !== 'join') return plan;
    return { ...plan, broadcast: estimator.rows(plan.left) < estimator.rows(plan.right) ? 'left' : 'right' };
  };
  return visit(root);
};
