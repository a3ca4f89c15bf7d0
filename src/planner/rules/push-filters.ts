import type { Type } from '../../data/types/type';
import { columnRef, conjunction, conjunctsOf, filtered } from '../build';
import type { Expr, Field, Join, Plan } from '../plan';
import { idsIn, mapArgs, mapInputs, within } from '../walk';
import { isEquality, joinOrder, readsOnly, withCondition } from './join-conditions';
import type { Rule, RuleContext } from './rule';

/**
 * Tests each condition as early as it can be, and turns equalities between the sides of a join into its keys. At any
 * one node, conditions stay in the order in which they were written, so that one can guard the next.
 */
export const pushFilters: Rule = (plan, context) => push(plan, [], context);

/** `plan`, giving only the rows that meet `conditions`. */
function push(plan: Plan, conditions: readonly Expr[], context: RuleContext): Plan {
  if (plan.kind === 'filter') return push(plan.input, [...conjunctsOf(plan.predicate), ...conditions], context);
  if (plan.kind === 'join') return (plan.type === 'inner' ? pushIntoInner : pushIntoOuter)(plan, conditions, context);
  if (conditions.length === 0) return mapInputs(plan, (input) => push(input, [], context));
  if (plan.kind === 'union') {
    // A subquery that was copied to each input would run once for each.
    const [moved, kept] = split(
      conditions,
      (condition) => !within([condition]).some(({ kind }) => kind === 'subquery'),
    );
    const pushInto = (input: Plan): Plan => {
      const columns = columnsBehind(plan.fields, input.fields.map(columnRef));
      return push(
        input,
        moved.map((condition) => restated(condition, columns)),
        context,
      );
    };
    return filtered(mapInputs(plan, pushInto), conjunction(kept));
  }
  const columns = passedColumns(plan);
  const [moved, kept] = split(conditions, (condition) => {
    return columns !== undefined && idsIn(condition).every((id) => columns.has(id)) && mayMove(condition, context);
  });
  const below = columns ? moved.map((condition) => restated(condition, columns)) : [];
  return filtered(
    mapInputs(plan, (input) => push(input, below, context)),
    conjunction(kept),
  );
}

/** By field id, the input's columns that a condition may be tested on in place of the node's own. */
function passedColumns(plan: Plan): ReadonlyMap<number, Expr> | undefined {
  switch (plan.kind) {
    case 'project':
      return columnsBehind(plan.fields, plan.exprs);
    case 'flatMap':
      return columnsBehind(plan.input.fields, plan.input.fields.map(columnRef));
    case 'sort':
      return columnsBehind(plan.fields, plan.fields.map(columnRef));
    case 'aggregate':
      // A total has its row even when no input is left.
      return plan.sets || plan.keys.length === 0 ? undefined : columnsBehind(plan.fields, plan.keys);
    case 'window':
      return new Map(plan.partitionBy.flatMap((key) => (key.kind === 'column' ? [[key.id, key]] : [])));
    case 'scan':
    case 'values':
    case 'filter':
    case 'join':
    case 'union':
    case 'limit':
      return undefined;
  }
}

/** Computed fields are left out: testing them early would compute them twice. */
function columnsBehind(fields: readonly Field[], exprs: readonly Expr[]): Map<number, Expr> {
  return new Map(exprs.flatMap((expr, i) => (expr.kind === 'column' ? [[fields[i].id, expr]] : [])));
}

function restated(expr: Expr, columns: ReadonlyMap<number, Expr>): Expr {
  const visit = (part: Expr): Expr => (part.kind === 'column' ? (columns.get(part.id) ?? part) : mapArgs(part, visit));
  return visit(expr);
}

/** A condition that can fail, or that may not answer the same twice, must not meet rows that are dropped before it. */
function mayMove(condition: Expr, { context: { catalog } }: RuleContext): boolean {
  return within([condition]).every((part) => {
    if (part.kind === 'cast') return part.mode === 'lenient' || !mayNotFit(part.arg.type, part.type);
    if (part.kind !== 'call') return true;
    const definition = catalog.get(part.name);
    if (definition?.kind !== 'scalar' || !definition.deterministic) return false;
    const { failsOn = [] } = definition.signatures[part.signature];
    return part.args.every(
      ({ kind }, position) => kind === 'constant' || (failsOn !== 'any' && !failsOn.includes(position)),
    );
  });
}

function mayNotFit(from: Type, to: Type): boolean {
  return (
    to.kind !== 'text' &&
    (from.kind === 'text' || from.kind === 'json' || (from.kind === 'number' && to.kind === 'bigint'))
  );
}

/** Inner joins can be done in any order, so a whole tree of them is taken apart and built again. */
function pushIntoInner(join: Join, conditions: readonly Expr[], context: RuleContext): Plan {
  const inputs: Plan[] = [];
  let pending: Expr[] = [];
  const gather = (plan: Plan): void => {
    if (plan.kind !== 'join' || plan.type !== 'inner') inputs.push(plan);
    else {
      gather(plan.left);
      gather(plan.right);
      pending = pending.concat(conjunctsOf(plan.residual));
    }
  };
  gather(join);
  pending = pending.concat(conditions);
  const take = (wanted: (condition: Expr) => boolean): Expr[] => {
    const [taken, rest] = split(pending, wanted);
    pending = rest;
    return taken;
  };
  const [first, ...others] = joinOrder(inputs, pending).map((input) => {
    const isOwn = readsOnly(input.fields);
    return push(
      input,
      take((condition) => isOwn(condition) && mayMove(condition, context)),
      context,
    );
  });
  return others.reduce((left, right, i): Plan => {
    const fields = [...left.fields, ...right.fields];
    const isReady = readsOnly(fields);
    // An equality is never put off, or this join would be a cross product.
    const isDue = (condition: Expr): boolean =>
      isReady(condition) && (isEquality(condition) || mayMove(condition, context));
    const own = take((condition) => i === others.length - 1 || isDue(condition));
    return withCondition({ ...join, left, right, fields }, own);
  }, first);
}

/** WHERE can thin only a side whose rows are all kept, and ON only a side whose unmatched rows are dropped. */
function pushIntoOuter(join: Join, conditions: readonly Expr[], context: RuleContext): Plan {
  const [kept, optional] = join.type === 'left' ? [join.left, join.right] : [join.right, join.left];
  const movesTo = ({ fields }: Plan): ((condition: Expr) => boolean) => {
    const isOwn = readsOnly(fields);
    return (condition) => join.type !== 'full' && isOwn(condition) && mayMove(condition, context);
  };
  const [intoKept, above] = split(conditions, movesTo(kept));
  const [intoOptional, own] = split(conjunctsOf(join.residual), movesTo(optional));
  const pushInto = (side: Plan): Plan => push(side, side === kept ? intoKept : intoOptional, context);
  const joined = withCondition({ ...join, left: pushInto(join.left), right: pushInto(join.right) }, own);
  return filtered(joined, conjunction(above));
}

function split(conditions: readonly Expr[], wanted: (condition: Expr) => boolean): [Expr[], Expr[]] {
  const halves: [Expr[], Expr[]] = [[], []];
  for (const condition of conditions) halves[wanted(condition) ? 0 : 1].push(condition);
  return halves;
}
