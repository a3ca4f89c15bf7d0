import { columnRef, conjunction, conjunctsOf, filtered, testsExistence, withSides } from '../build';
import { Estimator } from '../estimates';
import type { Expr, Field, Join, Plan } from '../plan';
import { idsIn, mapInputs, restated, within } from '../walk';
import { factored, holdsOfEquals, impliedOn, mayBeTestedEarly, mayMove, rejectsNulls, split } from './conditions';
import type { EqualColumns } from './equal-columns';
import { equalColumnsIn, equatesColumns } from './equal-columns';
import { readsOnly, withCondition } from './join-conditions';
import { orderJoins } from './order-joins';
import type { Rule, RuleContext } from './rule';

/**
 * Tests each condition as early as it can be, and turns equalities between the sides of a join into its keys. At any
 * one node, conditions stay in the order in which they were written, so that one can guard the next.
 */
export const pushFilters: Rule = (plan, context) => push(plan, [], context);

/** `plan`, giving only the rows that meet `conditions`. */
function push(plan: Plan, conditions: readonly Expr[], context: RuleContext): Plan {
  if (plan.kind === 'filter') return push(plan.input, [...factored(plan.predicate, context), ...conditions], context);
  if (plan.kind === 'join') return pushIntoJoin(plan, conditions, context);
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
    case 'shared':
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

function pushIntoJoin(written: Join, conditions: readonly Expr[], context: RuleContext): Plan {
  const join = { ...written, type: narrowestType(written, conditions, context) };
  return (isFreeToMove(join, context) ? pushIntoGraph : pushIntoOuter)(join, conditions, context);
}

/** An outer join need not keep rows without a partner if a condition above drops them for their NULLs. */
function narrowestType(join: Join, conditions: readonly Expr[], context: RuleContext): Join['type'] {
  if (testsExistence(join)) return join.type;
  const keeps = (side: Join['type'], { fields }: Plan): boolean =>
    (join.type === side || join.type === 'full') && !conditions.some((one) => rejectsNulls(one, fields, context));
  const [left, right] = [keeps('left', join.right), keeps('right', join.left)];
  return left && right ? 'full' : left ? 'left' : right ? 'right' : 'inner';
}

function isFreeToMove({ type, residual }: Join, context: RuleContext): boolean {
  if (type !== 'semi' && type !== 'anti') return type === 'inner';
  return conjunctsOf(residual).every((condition) => mayMove(condition, context));
}

/** Inner, semi and anti joins can be done in any order, so a whole tree of them is taken apart and built again. */
function pushIntoGraph(root: Join, above: readonly Expr[], context: RuleContext): Plan {
  const [tables, tests]: [Plan[], Join[]] = [[], []];
  const gather = (plan: Plan): Expr[] => {
    if (plan.kind !== 'join' || !isFreeToMove(plan, context)) {
      tables.push(plan);
      return [];
    }
    if (plan.type === 'inner')
      return [...gather(plan.left), ...gather(plan.right), ...factored(plan.residual, context)];
    const [right, own] = pushIntoOptional(plan.right, factored(plan.residual, context), context);
    tests.unshift({ ...plan, right, residual: conjunction(own) });
    const { left } = plan;
    if (left.kind !== 'filter' || left.input.kind !== 'join') return gather(left);
    return [...gather(left.input), ...factored(left.predicate, context)];
  };
  const all = [...gather(root), ...above];
  const equalColumns = equalColumnsIn(all);
  const [early, last] = split(all, (condition) => mayBeTestedEarly(condition, context));
  let conditions = early.filter((condition) => !equatesColumns(condition));
  const passedOn = passedAcross(equalColumns, conditions);
  const inputs = tables.map((table) => {
    const isOwn = readsOnly(table.fields);
    const [own, others] = split(conditions, (condition) => isOwn(condition) && mayMove(condition, context));
    conditions = others;
    const equalities = equalColumns.flatMap(({ columns, equality }) => {
      const [first, ...rest] = columns.filter(isOwn);
      return rest.map((column) => equality(first, column));
    });
    const implied = others.flatMap((condition) => impliedOn(table.fields, condition, context) ?? []);
    return push(table, [...own, ...equalities, ...passedOn.filter(isOwn), ...implied], context);
  });
  const [single, spanning] = split(conditions, (condition) =>
    tables.some(({ fields }) => readsOnly(fields)(condition)),
  );
  const plan = orderJoins({ inputs, equalColumns, conditions: spanning, tests }, new Estimator(context.schemas));
  const late = all.filter((condition) => last.includes(condition) || single.includes(condition));
  if (plan.kind !== 'join' || plan.type !== 'inner') return filtered(plan, conjunction(late));
  return { ...plan, residual: conjunction([...conjunctsOf(plan.residual), ...late]) };
}

/** What `conditions` say of one column, said of each other that is equal to it. */
function passedAcross(equalColumns: readonly EqualColumns[], conditions: readonly Expr[]): Expr[] {
  return conditions.filter(holdsOfEquals).flatMap((condition) => {
    const [id] = idsIn(condition);
    const { columns = [] } = equalColumns.find((set) => set.columns.some((column) => column.id === id)) ?? {};
    return columns.flatMap((column) => (column.id === id ? [] : restated(condition, new Map([[id, column]]))));
  });
}

/** WHERE can thin only a side whose rows are all kept, and ON only a side whose unmatched rows are dropped. */
function pushIntoOuter(join: Join, conditions: readonly Expr[], context: RuleContext): Plan {
  const on = factored(join.residual, context);
  if (join.type === 'full') {
    const sides = withSides(join, push(join.left, [], context), push(join.right, [], context));
    return filtered(withCondition(sides, on), conjunction(conditions));
  }
  const [keptSide, optionalSide] = join.type === 'right' ? [join.right, join.left] : [join.left, join.right];
  const isKept = readsOnly(keptSide.fields);
  const [intoKept, above] = split(
    conditions,
    (one) => isKept(one) && (keptSide.kind === 'join' ? mayBeTestedEarly : mayMove)(one, context),
  );
  const passedOn = passedAcross(equalColumnsIn(on), intoKept).filter(readsOnly(optionalSide.fields));
  const kept = push(keptSide, intoKept, context);
  const [optional, own] = pushIntoOptional(optionalSide, [...on, ...passedOn], context);
  const sides = join.type === 'right' ? withSides(join, optional, kept) : withSides(join, kept, optional);
  return filtered(withCondition(sides, own), conjunction(above));
}

/** A side whose unmatched rows are dropped, thinned by the conditions of ON that read it alone; and the other conditions. */
function pushIntoOptional(side: Plan, on: readonly Expr[], context: RuleContext): [Plan, Expr[]] {
  const isOwn = readsOnly(side.fields);
  const [own, rest] = split(on, (condition) => isOwn(condition) && mayMove(condition, context));
  return [push(side, own, context), rest];
}
