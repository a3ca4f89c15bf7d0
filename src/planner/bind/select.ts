import { SqlError } from '../../data/errors';
import { distinctNames } from '../../data/names';
import { NUMBER } from '../../data/types/type';
import type { Expression, Query, Select } from '../../parser/syntax';
import { aggregation, columnRef, constant, filtered, picked } from '../build';
import type { Expr, Plan, SortKey } from '../plan';
import { Parts } from '../subqueries/parts';
import { exprsOf, mapArgs, mapSortKeys } from '../walk';
import type { Clause } from './clause';
import type { Unnest } from './collector';
import { Collector } from './collector';
import { expandColumns, forAllColumns } from './columns';
import { Draws } from './draws';
import type { Environment } from './environment';
import { ClauseBinder } from './expressions';
import { bindGroupBy } from './group-by';
import { Groups } from './groups';
import { NameIndex } from './name-index';
import { Outputs, soleOutput } from './outputs';
import type { BoundRelation } from './relations';
import { withUnnests } from './unnest';
import { namedWindows, withWindows } from './windows';

/**
 * Every clause is first bound over the input's fields. Only then is it known whether the query groups, and if it does,
 * the clauses that run after GROUP BY are rewritten over the groups' fields.
 */
export function bindSelect(
  select: Select,
  from: BoundRelation,
  order: Query['orderBy'],
  environment: Environment,
): Plan {
  const { binder } = environment;
  const collector = new Collector(binder, new Draws(binder));
  const outputs = new Outputs();
  const block = { environment, scope: from.scope, collector, outputs, windows: namedWindows(select) };
  const clause = new ClauseBinder(block, { name: 'SELECT', aggregates: true, windows: true });
  outputs.bind(select, clause);
  const where = select.where && clause.within({ name: 'WHERE' }).condition(forAllColumns(select.where, clause));
  const groupBy = bindGroupBy(select.groupBy, clause.within({ name: 'GROUP BY' }));

  const groups = new Groups(groupBy, clause);
  const isGrouped = (): boolean =>
    Boolean(groupBy || select.having) || collector.aggregates.size + collector.groupings.size > 0;
  /** After grouping, a name that cannot mean its column may still mean an alias. */
  const bindLate = (name: string, bind: (clause: Clause) => Expr): Expr => {
    const rules = { name, aggregates: true, windows: name !== 'HAVING' };
    if (!isGrouped()) return bind(clause.within(rules));
    // A column that a key is computed from may be meant as part of that key, and only the whole expression shows.
    const expr = bind(clause.within({ ...rules, yieldsToAlias: (column) => !groups.keysRead(column) }));
    if (groups.covers(expr)) return expr;
    return bind(clause.within({ ...rules, yieldsToAlias: (column) => !groups.covers(column) }));
  };
  const { having: tested, qualify: wanted } = select;
  const having = tested && bindLate('HAVING', (late) => late.condition(tested));
  const qualify = wanted && bindLate('QUALIFY', (late) => late.condition(wanted));
  if (wanted && collector.windowCalls.size === 0) {
    throw new SqlError(
      'syntax',
      'QUALIFY needs a window function, in it or in SELECT. Use WHERE or HAVING.',
      wanted.at,
    );
  }
  const bindKey = (expression: Expression): Expr => bindLate('ORDER BY', (late) => late.bind(expression));
  const orderBy = bindOrderBy(order, clause, bindKey);
  const distinctOn = select.distinctOn?.map((expression) => ({ expression, descending: false, nullsFirst: false }));
  const distinctKeys = distinctOn && bindOrderBy(distinctOn, clause, bindKey);

  // Arrays are unnested last, unless the query groups by their items.
  const unnests = [...collector.unnests.values()];
  const unnestsKeys = unnests.some(({ field }) => groups.keysRead(columnRef(field)));
  if (!unnestsKeys) for (const { field } of unnests) collector.adopt(field);
  const [early, late] = [false, true].map((isLate) => unnests.filter(({ field }) => collector.owns(field) === isLate));

  const lift = isGrouped() ? (expr: Expr) => groups.lift(expr) : (expr: Expr) => expr;
  const exprs = outputs.list.map(({ expr }) => lift(expr));
  const drawn = (input: Plan, wanted: readonly (Expr | undefined)[]): Plan =>
    collector.draws?.addedTo(input, wanted) ?? input;
  const arraysOf = (some: readonly Unnest[]): Expr[] => some.map(({ array }) => array);
  let plan = filtered(drawn(from.plan(), [where]), where);
  plan = withUnnests(drawn(plan, arraysOf(early)), early, binder);
  if (isGrouped()) {
    const grouped = groups.plan(plan);
    const kept = having && lift(having);
    plan = filtered(drawn({ ...grouped, input: drawn(plan, exprsOf(grouped)) }, [kept]), kept);
  }
  plan = withWindows(plan, collector, lift, drawn);
  const qualifies = qualify && lift(qualify);
  plan = filtered(drawn(plan, [qualifies, ...arraysOf(late).map(lift)]), qualifies);
  const sortKeys = mapSortKeys(orderBy, lift);
  const onKeys = distinctKeys?.map(({ expr }) => lift(expr));
  plan = drawn(withUnnests(plan, late, binder, lift), [
    ...exprs,
    ...sortKeys.map(({ expr }) => expr),
    ...(onKeys ?? []),
  ]);
  if (onKeys) {
    const parts = new Parts(binder, select.at);
    const [numbered, place] = parts.numbered(plan, onKeys, sortKeys);
    plan = filtered(numbered, parts.call('=', place, constant(1, NUMBER)));
  }
  plan = finish(plan, exprs, sortKeys, select, clause);
  if (outputs.hasEveryColumn) binder.haveEveryColumn.add(plan);
  return plan;
}

function bindOrderBy(order: Query['orderBy'], clause: Clause, bind: (expression: Expression) => Expr): SortKey[] {
  const { outputs } = clause;
  if ('kind' in order) {
    return outputs.list.map(({ expr }) => ({ expr, descending: order.descending, nullsFirst: order.nullsFirst }));
  }
  const names = new NameIndex(order.length > 0 ? outputs.list : []);
  const expanded = order.flatMap((ordering) =>
    expandColumns({ kind: 'item', expression: ordering.expression }, clause).map(({ expression }) => ({
      ...ordering,
      expression,
    })),
  );
  return expanded.map(({ expression, descending, nullsFirst }) => {
    if (expression.kind === 'literal' && typeof expression.value === 'string') {
      throw new SqlError('syntax', 'ORDER BY some text sorts nothing. A name goes in double quotes.', expression.at);
    }
    const name = expression.kind === 'reference' && expression.parts.length === 1 ? expression.parts[0] : undefined;
    const output = name ? soleOutput(names.find(name.text), name, clause) : outputs.numbered(expression, 'ORDER BY');
    return { expr: output?.expr ?? bind(expression), descending, nullsFirst };
  });
}

/** Computes the outputs, removes duplicates and sorts. A sort key that is no output is carried along until the end. */
function finish(
  input: Plan,
  outputs: readonly Expr[],
  orderBy: readonly SortKey[],
  select: Select,
  clause: Clause,
): Plan {
  const { binder } = clause;
  const { identities } = clause.collector;
  const names = distinctNames(clause.outputs.list.map(({ name }) => name));
  const exprs = [...outputs];
  const fields = exprs.map((expr, i) => binder.fieldFor(names[i], expr));
  const fieldsByIdentity = new Map(orderBy.length > 0 ? exprs.map((expr, i) => [identities.of(expr), fields[i]]) : []);
  const carry = (expr: Expr, name: string): Expr => {
    exprs.push(expr);
    fields.push(binder.fieldFor(name, expr));
    return columnRef(fields[fields.length - 1]);
  };
  const sortable = (expr: Expr): Expr => {
    const field = fieldsByIdentity.get(identities.of(expr));
    if (field) return columnRef(field);
    if (!select.distinct)
      return carry(expr, expr.kind === 'column' ? expr.name : `sort key ${exprs.length - names.length + 1}`);
    if (expr.kind !== 'column') return mapArgs(expr, sortable);
    const message = 'With SELECT DISTINCT, ORDER BY can use only what is selected. Select this too, or use GROUP BY.';
    throw new SqlError('name', message, clause.collector.mentions.get(expr) ?? select.at);
  };
  const keys = mapSortKeys(orderBy, sortable);
  // With no key at all, an aggregation would give a row even for no input.
  if (select.distinct && exprs.length === 0) carry(constant(1, NUMBER), 'row');
  let plan: Plan = { kind: 'project', input, exprs, fields };
  if (select.distinct) plan = aggregation(input, exprs, [], fields);
  if (keys.length > 0) plan = { kind: 'sort', input: plan, keys, fields };
  return fields.length > names.length ? picked(plan, fields.slice(0, names.length), binder.newField) : plan;
}
