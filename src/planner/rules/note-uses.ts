import { columnRef } from '../build';
import type { Expr, Field, Plan } from '../plan';
import { callsOf, exprsOf, mapInputs, nodesOf, within } from '../walk';
import type { Rule } from './rule';

const ORDERING_CALLS = ['<', '<=', '>', '>=', 'greatest', 'least'];

/** Tells each scan which of its text columns the query puts in order, and which of its columns are keys, for warnings. */
export const noteUses: Rule = (root, { context: { catalog } }) => {
  /** By field id: the constants that it is compared with. */
  const ordered = new Map<number, string[]>();
  const keys = new Set<number>();
  const order = (exprs: readonly Expr[], constants: readonly string[] = []): void => {
    for (const expr of exprs)
      if (expr.kind === 'column' && expr.type.kind === 'text')
        ordered.set(expr.id, [...(ordered.get(expr.id) ?? []), ...constants]);
  };
  const passOn = (fields: readonly Field[], exprs: readonly Expr[]): void => {
    for (const [i, expr] of exprs.entries()) {
      if (ordered.has(fields[i].id)) order([expr], ordered.get(fields[i].id));
      if (keys.has(fields[i].id) && expr.kind === 'column') keys.add(expr.id);
    }
  };
  // Each node comes before its inputs.
  for (const node of nodesOf(root, false)) {
    if (node.kind === 'sort') order(node.keys.map(({ expr }) => expr));
    if (node.kind === 'window') order(node.orderBy.map(({ expr }) => expr));
    if (node.kind === 'project') passOn(node.fields, node.exprs);
    if (node.kind === 'union') for (const input of node.inputs) passOn(node.fields, input.fields.map(columnRef));
    if (node.kind === 'aggregate') {
      for (const { id } of node.fields.slice(0, node.keys.length)) keys.add(id);
      passOn(node.fields, node.keys);
    }
    for (const { name, args, orderBy } of callsOf(node)) {
      const definition = catalog.get(name);
      const position = definition?.kind === 'aggregate' ? definition.orders : undefined;
      order([
        ...orderBy.map(({ expr }) => expr),
        ...(position === undefined ? [] : args.slice(position, position + 1)),
      ]);
    }
    for (const call of within(exprsOf(node))) {
      if (call.kind !== 'call' || !ORDERING_CALLS.includes(call.name)) continue;
      order(
        call.args,
        call.args.flatMap((arg) => (arg.kind === 'constant' && typeof arg.value === 'string' ? arg.value : [])),
      );
    }
  }
  const visit = (plan: Plan): Plan => {
    if (plan.kind !== 'scan') return mapInputs(plan, visit);
    const uses = plan.fields.map(({ id }) => ({ orderedWith: ordered.get(id), isKey: keys.has(id) }));
    return uses.some(({ orderedWith, isKey }) => orderedWith || isKey) ? { ...plan, uses } : plan;
  };
  return visit(root);
};
