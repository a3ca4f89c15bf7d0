import type { NewField } from '../build';
import { picked } from '../build';
import type { Field, Plan } from '../plan';
import { exprsOf, mapInputs, within } from '../walk';
import type { Rule } from './rule';

/** Drops the columns, aggregates and window calls that nothing reads. An aggregation keeps its keys, which make its rows. */
export const pruneColumns: Rule = (root, { newField }) => pruned(root, root.fields, newField);

/** A plan that gives at least the `wanted` fields. */
export function pruned(root: Plan, wanted: readonly Field[], newField: NewField): Plan {
  // Ids are unique in the plan, so one set serves every node. It grows on the way down.
  const needed = new Set(wanted.map(({ id }) => id));
  const isNeeded = ({ id }: Field): boolean => needed.has(id);

  function prune(whole: Plan): Plan {
    if (whole.kind === 'union') {
      const inputs = whole.inputs.map((input) =>
        exactly(
          input,
          input.fields.filter((_, i) => isNeeded(whole.fields[i])),
        ),
      );
      return { ...whole, inputs, fields: whole.fields.filter(isNeeded) };
    }
    const trimmed = trim(whole, isNeeded);
    if (trimmed.kind === 'window' && trimmed.calls.length === 0) return prune(trimmed.input);
    for (const expr of within(exprsOf(trimmed))) if (expr.kind === 'column') needed.add(expr.id);
    const plan = mapInputs(trimmed, prune);
    if (plan.kind === 'window')
      return { ...plan, fields: [...plan.input.fields, ...plan.fields.slice(-plan.calls.length)] };
    const passesInput = plan.kind === 'filter' || plan.kind === 'sort' || plan.kind === 'limit';
    return passesInput ? { ...plan, fields: plan.input.fields } : plan;
  }

  function exactly(input: Plan, fields: readonly Field[]): Plan {
    for (const { id } of fields) needed.add(id);
    const plan = prune(input);
    return plan.fields.length === fields.length ? plan : picked(plan, fields, newField);
  }

  return prune(root);
}

/** A node without what it makes and nothing needs. */
function trim(plan: Plan, isNeeded: (field: Field) => boolean): Plan {
  /** Those of `items` whose fields, which are the node's last, are needed. */
  const used = <T>(items: readonly T[]): T[] => {
    return items.filter((_, i) => isNeeded(plan.fields[plan.fields.length - items.length + i]));
  };
  const fieldsWith = (made: number): Field[] => {
    return plan.fields.filter((field, i) => i < plan.fields.length - made || isNeeded(field));
  };
  switch (plan.kind) {
    case 'scan':
    case 'flatMap':
    case 'join':
      return { ...plan, fields: used(plan.fields) };
    case 'shared':
      return { ...plan, columns: used(plan.columns), fields: used(plan.fields) };
    case 'values':
      return { ...plan, rows: plan.rows.map(used), fields: used(plan.fields) };
    case 'project':
      return { ...plan, exprs: used(plan.exprs), fields: used(plan.fields) };
    case 'aggregate':
      return { ...plan, aggregates: used(plan.aggregates), fields: fieldsWith(plan.aggregates.length) };
    case 'window':
      return { ...plan, calls: used(plan.calls), fields: fieldsWith(plan.calls.length) };
    case 'filter':
    case 'union':
    case 'sort':
    case 'limit':
      return plan;
  }
}
