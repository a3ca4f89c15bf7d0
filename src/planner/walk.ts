import type { Catalog } from '../functions/catalog';
import type { AggregateCall, Expr, Frame, Plan, SortKey } from './plan';

export function inputsOf(plan: Plan): readonly Plan[] {
  switch (plan.kind) {
    case 'scan':
    case 'shared':
    case 'values':
      return [];
    case 'join':
      return [plan.left, plan.right];
    case 'union':
      return plan.inputs;
    case 'filter':
    case 'project':
    case 'flatMap':
    case 'aggregate':
    case 'window':
    case 'sort':
    case 'limit':
      return [plan.input];
  }
}

/** The aggregates and window functions that a node computes. */
export function callsOf(plan: Plan): readonly AggregateCall[] {
  if (plan.kind === 'window') return plan.calls.map(({ call }) => call);
  return plan.kind === 'aggregate' ? plan.aggregates : [];
}

/** The functions from the option `functions` that a node itself calls. A closure cannot be sent to another thread. */
export function inlineFunctionsOf(plan: Plan, catalog: Catalog): string[] {
  const calls = [...callsOf(plan), ...within(exprsOf(plan)).filter((expr) => expr.kind === 'call')];
  return [...new Set(calls.map(({ name }) => name))].filter((name) => catalog.get(name)?.origin === 'inline');
}

/** The expressions that a node itself computes. */
export function exprsOf(plan: Plan): readonly Expr[] {
  switch (plan.kind) {
    case 'values':
      return plan.rows.flat();
    case 'filter':
      return [plan.predicate];
    case 'project':
      return plan.exprs;
    case 'flatMap':
      return plan.outer ? [...plan.args, plan.outer] : plan.args;
    case 'aggregate':
      return [...plan.keys, ...callsOf(plan).flatMap(exprsOfCall)];
    case 'window':
      return [
        ...plan.partitionBy,
        ...plan.orderBy.map(({ expr }) => expr),
        ...plan.calls.flatMap(({ call, frame }) => [...exprsOfCall(call), ...(frame.bounds ?? [])]),
      ];
    case 'join':
      return [...plan.keys.flatMap(({ left, right }) => [left, right]), ...(plan.residual ? [plan.residual] : [])];
    case 'sort':
      return plan.keys.map(({ expr }) => expr);
    case 'scan':
    case 'shared':
    case 'union':
    case 'limit':
      return [];
  }
}

/** A node with each of the expressions that it computes changed. */
export function mapExprs(plan: Plan, change: (expr: Expr) => Expr): Plan {
  const changeCall = (call: AggregateCall): AggregateCall => ({
    ...call,
    ...(call.states ? { states: call.states.map(change) } : { args: call.args.map(change) }),
    filter: call.filter && change(call.filter),
    orderBy: mapSortKeys(call.orderBy, change),
  });
  switch (plan.kind) {
    case 'values':
      return { ...plan, rows: plan.rows.map((row) => row.map(change)) };
    case 'filter':
      return { ...plan, predicate: change(plan.predicate) };
    case 'project':
      return { ...plan, exprs: plan.exprs.map(change) };
    case 'flatMap':
      return { ...plan, args: plan.args.map(change), outer: plan.outer && change(plan.outer) };
    case 'aggregate':
      return { ...plan, keys: plan.keys.map(change), aggregates: plan.aggregates.map(changeCall) };
    case 'window': {
      const calls = plan.calls.map(({ call, frame }) => ({ call: changeCall(call), frame: mapFrame(frame, change) }));
      return { ...plan, calls, partitionBy: plan.partitionBy.map(change), orderBy: mapSortKeys(plan.orderBy, change) };
    }
    case 'join': {
      const keys = plan.keys.map((key) => ({ ...key, left: change(key.left), right: change(key.right) }));
      return { ...plan, keys, residual: plan.residual && change(plan.residual) };
    }
    case 'sort':
      return { ...plan, keys: mapSortKeys(plan.keys, change) };
    case 'scan':
    case 'shared':
    case 'union':
    case 'limit':
      return plan;
  }
}

export function exprsOfCall({ args, states, filter, orderBy }: AggregateCall): readonly Expr[] {
  return [...(states ?? args), ...(filter ? [filter] : []), ...orderBy.map(({ expr }) => expr)];
}

export function argsOf(expr: Expr): readonly Expr[] {
  switch (expr.kind) {
    case 'column':
    case 'constant':
    case 'second row':
      return [];
    case 'case':
      return [...expr.branches.flatMap(({ when, result }) => [when, result]), expr.otherwise];
    case 'call':
    case 'and':
    case 'or':
    case 'coalesce':
      return expr.args;
    case 'cast':
    case 'in':
    case 'path':
      return [expr.arg];
    case 'subquery':
      return [...(expr.arg ? [expr.arg] : []), ...expr.outer.map(({ value }) => value)];
  }
}

/** These expressions and all that are inside them, apart from the plans of subqueries. */
export function within(exprs: readonly Expr[]): Expr[] {
  const all = [...exprs];
  for (const expr of all) for (const arg of argsOf(expr)) all.push(arg);
  return all;
}

/** Every node of a plan, and unless `nested` is off, of its subqueries and shared plans. */
export function nodesOf(plan: Plan, nested = true): Plan[] {
  const all = new Set([plan]);
  for (const node of all) {
    for (const input of inputsOf(node)) all.add(input);
    for (const inner of nested ? plansIn(node) : []) all.add(inner);
  }
  return [...all];
}

/** The plans that a node runs apart from its inputs. */
export function plansIn(node: Plan): Plan[] {
  if (node.kind === 'shared') return [node.plan];
  return within(exprsOf(node)).flatMap((expr) => (expr.kind === 'subquery' ? [expr.plan] : []));
}

/** Changes a plan and each of its subqueries and shared plans, once each, and the innermost first. */
export function mapPlans(root: Plan, change: (plan: Plan, original: Plan) => Plan): Plan {
  const [plans, subqueries] = [new Map<Plan, Plan>(), new Map<Expr, Expr>()];
  const changed = (plan: Plan): Plan => {
    const result = plans.get(plan) ?? change(inNode(plan), plan);
    plans.set(plan, result);
    return result;
  };
  const inNode = (original: Plan): Plan => {
    const node = mapInputs(original, inNode);
    if (node.kind === 'shared') return { ...node, plan: changed(node.plan) };
    return plansIn(node).length > 0 ? mapExprs(node, inExpr) : node;
  };
  const inExpr = (expr: Expr): Expr => {
    if (expr.kind !== 'subquery') return mapArgs(expr, inExpr);
    const result = subqueries.get(expr) ?? mapArgs({ ...expr, plan: changed(expr.plan) }, inExpr);
    subqueries.set(expr, result);
    return result;
  };
  return changed(root);
}

/** An expression with some of its columns replaced, by id. */
export function restated(expr: Expr, columns: ReadonlyMap<number, Expr>): Expr {
  const visit = (part: Expr): Expr => (part.kind === 'column' ? (columns.get(part.id) ?? part) : mapArgs(part, visit));
  return visit(expr);
}

/** A node with each input changed. Most rules change few nodes, so one whose only input stays is not copied. */
export function mapInputs(plan: Plan, change: (input: Plan) => Plan): Plan {
  switch (plan.kind) {
    case 'scan':
    case 'shared':
    case 'values':
      return plan;
    case 'join':
      return { ...plan, left: change(plan.left), right: change(plan.right) };
    case 'union':
      return { ...plan, inputs: plan.inputs.map((input) => change(input)) };
    case 'filter':
    case 'project':
    case 'flatMap':
    case 'aggregate':
    case 'window':
    case 'sort':
    case 'limit': {
      const input = change(plan.input);
      return input === plan.input ? plan : { ...plan, input };
    }
  }
}

export function mapArgs(expr: Expr, change: (arg: Expr) => Expr): Expr {
  switch (expr.kind) {
    case 'column':
    case 'constant':
    case 'second row':
      return expr;
    case 'case': {
      const branches = expr.branches.map(({ when, result }) => ({ when: change(when), result: change(result) }));
      return { ...expr, branches, otherwise: change(expr.otherwise) };
    }
    case 'call':
    case 'and':
    case 'or':
    case 'coalesce':
      return { ...expr, args: expr.args.map(change) };
    case 'cast':
    case 'in':
    case 'path':
      return { ...expr, arg: change(expr.arg) };
    case 'subquery': {
      if (!expr.arg && expr.outer.length === 0) return expr;
      const outer = expr.outer.map(({ field, value }) => ({ field, value: change(value) }));
      return { ...expr, arg: expr.arg && change(expr.arg), outer };
    }
  }
}

export function mapFrame(frame: Frame, change: (expr: Expr) => Expr): Frame {
  return frame.bounds ? { ...frame, bounds: frame.bounds.map(change) } : frame;
}

export function mapSortKeys(keys: readonly SortKey[], change: (expr: Expr) => Expr): SortKey[] {
  return keys.map((key) => ({ ...key, expr: change(key.expr) }));
}

/** The ids of the fields that an expression reads, with repeats. */
export function idsIn(expr: Expr): number[] {
  const ids: number[] = [];
  for (const part of within([expr])) if (part.kind === 'column') ids.push(part.id);
  return ids;
}
