import type { Catalog } from '../../functions/catalog';
import type { AggregateFunction } from '../../functions/definition';
import type { AggregateCall, Operator } from '../plan';
import { atEveryNode } from './rule';

/** The most demanding aggregate of an aggregation decides its operator. */
export const chooseOperators = atEveryNode((plan, { context: { catalog, strategy } }) => {
  if (plan.kind !== 'aggregate') return plan;
  const combining = strategy === 'auto';
  const aggregates = plan.aggregates.map((call) => ({ ...call, combines: combining && call.class !== 'holistic' }));
  const { operator, reason } = combining ? choose(aggregates, plan.keys.length > 0, catalog) : FORCED;
  return { ...plan, aggregates, operator, reason: plan.reason || reason, mapSideCombine: operator !== 'groupByKey' };
});

interface Choice {
  readonly operator: Operator;
  readonly reason: string;
}

const FORCED: Choice = {
  operator: 'groupByKey',
  reason: "the strategy is 'groupByKey', so nothing is combined and every row crosses the shuffle",
};

function choose(calls: readonly AggregateCall[], keyed: boolean, catalog: Catalog): Choice {
  const holistic = calls.filter((call) => call.class === 'holistic');
  if (holistic.length > 0) return { operator: 'groupByKey', reason: whyBuffered(holistic, calls.length, catalog) };
  const before = keyed ? 'before the shuffle' : 'to one partial result';
  const algebraic = calls.filter((call) => call.class === 'algebraic');
  if (algebraic.length > 0) {
    const how = keyed ? 'a small state for each key before the shuffle' : 'its rows into one small state';
    const reason = `${subject(algebraic)} algebraic, so each partition combines ${how}`;
    return { operator: keyed ? 'aggregateByKey' : 'aggregate', reason };
  }
  const folding = calls.filter((call) => definitionOf(call, catalog).folds);
  if (folding.length > 0) {
    const reason = `${subject(folding)} distributive with a zero, so each partition folds ${before}`;
    return { operator: keyed ? 'foldByKey' : 'fold', reason };
  }
  const operator = keyed ? 'reduceByKey' : 'reduce';
  if (calls.length > 0)
    return { operator, reason: `${subject(calls)} distributive, so each partition combines ${before}` };
  if (!keyed) return { operator, reason: 'there is one group, and nothing to compute for it' };
  return { operator, reason: 'only the keys are wanted, so each partition drops its repeats before the shuffle' };
}

function whyBuffered(holistic: readonly AggregateCall[], total: number, catalog: Catalog): string {
  const buffered = holistic.length < total ? 'those values alone cross' : 'every value crosses';
  const reason = `${subject(holistic)} holistic, so ${buffered} the shuffle uncombined`;
  const sketches = holistic.map((call) => {
    if (call.distinct) return call.name === 'count' ? 'approx_count_distinct' : undefined;
    return call.orderBy.length > 0 ? undefined : definitionOf(call, catalog).sketch;
  });
  const names = sketches.flatMap((sketch) => sketch?.toUpperCase() ?? []);
  return names.length < sketches.length ? reason : `${reason}; ${listed(names)} would estimate in bounded memory`;
}

/** `SUM is`, or `SUM and COUNT are`. */
function subject(calls: readonly AggregateCall[]): string {
  const names = calls.map(({ name, distinct, orderBy }) => {
    return `${name.split('/')[0].toUpperCase()}${distinct ? '(DISTINCT)' : orderBy.length > 0 ? ' with ORDER BY' : ''}`;
  });
  return `${listed(names)} ${new Set(names).size > 1 ? 'are' : 'is'}`;
}

function listed(names: readonly string[]): string {
  const distinct = [...new Set(names)];
  return distinct.length > 1 ? `${distinct.slice(0, -1).join(', ')} and ${distinct.at(-1)}` : distinct[0];
}

export function definitionOf({ name }: AggregateCall, catalog: Catalog): AggregateFunction {
  const definition = catalog.get(name);
  if (definition?.kind !== 'aggregate') throw new Error(`Expected ${name} to be an aggregate.`);
  return definition;
}
