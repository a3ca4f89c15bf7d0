import { columnRef } from '../build';
import type { Plan } from '../plan';
import { mapInputs, mapPlans, nodesOf, plansIn } from '../walk';
import { pruned } from './prune-columns';
import type { Rule } from './rule';

/** A plan that only one node reads takes that node's place, where filters can reach it and its rows need not be kept. */
export function inlineLoneMentions(root: Plan): Plan {
  const counts = new Map<Plan, number>();
  for (const node of nodesOf(root)) if (node.kind === 'shared') counts.set(node.plan, (counts.get(node.plan) ?? 0) + 1);
  const lone = new Set<Plan>();
  const inline = (node: Plan): Plan => {
    if (node.kind !== 'shared') return mapInputs(node, inline);
    const { plan, columns, fields } = node;
    if (!lone.has(plan)) return node;
    if (fields.every(({ id }, i) => id === columns[i])) return plan;
    const exprs = fields.map((field, i) => columnRef({ ...field, id: columns[i] }));
    return { kind: 'project', input: plan, exprs, fields };
  };
  return mapPlans(root, (plan, original) => {
    const result = inline(plan);
    if (counts.get(original) === 1) lone.add(result);
    return result;
  });
}

/** Leaves each shared plan the columns that any of its mentions needs. */
export const pruneSharedPlans: Rule = (root, { newField }) => {
  const needed = new Map<Plan, Set<number>>();
  for (const plan of new Set([root, ...nodesOf(root).flatMap(plansIn)])) {
    for (const node of nodesOf(pruned(plan, plan.fields, newField), false)) {
      if (node.kind === 'shared') needed.set(node.plan, new Set([...(needed.get(node.plan) ?? []), ...node.columns]));
    }
  }
  return mapPlans(root, (plan, original) => {
    const ids = needed.get(original);
    return ids
      ? pruned(
          plan,
          plan.fields.filter(({ id }) => ids.has(id)),
          newField,
        )
      : plan;
  });
};
