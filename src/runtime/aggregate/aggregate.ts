import { type Batch, chunks } from '../../data/batch';
import { type Column, columnOf, constantColumn } from '../../data/column';
import type { Flow } from '../../data/flow';
import { NUMBER } from '../../data/types/type';
import type { Catalog } from '../../functions/catalog';
import type { Aggregate, Expr } from '../../planner/plan';
import type { Combined, GroupingSets, Groups } from '../combine/aggregator';
import type { CombineByKey } from '../combine-by-key';
import { definitionOf } from '../expressions/compile';
import { Layout } from '../expressions/layout';
import type { Grouping } from '../operators';
import { aggregateByKey, foldByKey, groupByKey, reduceByKey } from '../operators';
import { accumulates, bindCall, selectFor } from './call';
import { aggregateLargeGroup, selectsRanks } from './large-group';
import { aggregateGroups } from './whole-groups';

/** Finding the quantiles of more values in one go would hold up the event loop. */
const SELECTED_AT_ONCE = 2 ** 20;

/** A `combineByKey`, with the expressions that give its input columns. */
export interface KeyedOperator extends CombineByKey {
  readonly exprs: readonly Expr[];
  /** Drops the rows of one input partition that cannot matter, in `working` bytes. */
  thin?(input: Flow, working: number): Flow;
}

/** GROUP BY, by the operator that the planner chose. */
export function aggregateOperator(node: Aggregate, catalog: Catalog): KeyedOperator {
  const [args, values] = [new Layout(), new Layout()];
  const combinedCalls = node.aggregates.filter((call) => accumulates(call, catalog));
  const bufferedCalls = node.aggregates.filter((call) => !accumulates(call, catalog));
  const combined = combinedCalls.flatMap((call): Combined | [] => {
    // One accumulator gives all the columns of its state.
    if (call.stateColumn) return [];
    const bound = bindCall(call, catalog, args);
    if (!('accumulator' in bound.method)) return [];
    const startsFrom =
      call.class !== 'distributive' ? 'state' : definitionOf(call, 'aggregate', catalog).folds ? 'zero' : 'value';
    return {
      ...bound.method,
      startsFrom,
      takesStates: call.states !== undefined,
      givesStates: call.stateColumn === 0,
      label: call.sql,
      select: (groups, columns) => selectFor(bound, groups, columns),
    };
  });
  const buffered = bufferedCalls.map((call) => bindCall(call, catalog, values));

  function rowsOf({ keys, results }: Groups, bufferedResults: readonly Column[]): Iterable<Batch, void, void> {
    const next = { combined: 0, buffered: 0 };
    const columns = node.aggregates.map((call) =>
      call === combinedCalls[next.combined] ? results[next.combined++] : bufferedResults[next.buffered++],
    );
    return chunks({ length: keys.length, columns: keys.columns.concat(columns) });
  }

  const keepsOrder = combinedCalls.some((call) => {
    const { ordered, origin } = definitionOf(call, 'aggregate', catalog);
    return ordered || origin;
  });
  const grouping: Grouping = {
    keyCount: node.keys.length,
    argCount: args.exprs.length,
    keepsStates: node.keepsStates,
    seeds: seedsOf(node),
    sets: groupingSets(node, !keepsOrder),
    mostValues: () => (buffered.every(selectsRanks) ? SELECTED_AT_ONCE : Infinity),
    *finish(groups, held) {
      const { groups: ids = new Int32Array(0), columns = values.exprs.map(({ type }) => columnOf(type, [])) } =
        held ?? {};
      const results: Column[] = [];
      for (const call of buffered) {
        yield;
        results.push(aggregateGroups(call, selectFor(call, ids, columns), groups.keys.length));
      }
      yield* rowsOf(groups, results);
    },
    *finishLarge(group, read, store) {
      const results: Column[] = [];
      for (const call of buffered) results.push(yield* aggregateLargeGroup(call, read, store));
      yield* rowsOf(group, results);
    },
  };
  const exprs = [...node.keys, ...args.exprs, ...values.exprs];
  switch (node.operator) {
    case 'reduce':
    case 'reduceByKey':
      return { exprs, ...reduceByKey(grouping, combined) };
    case 'fold':
    case 'foldByKey':
      return { exprs, ...foldByKey(grouping, combined) };
    case 'aggregate':
    case 'aggregateByKey':
      return { exprs, ...aggregateByKey(grouping, combined) };
    case 'groupByKey': {
      const mapSideCombine = node.aggregates.length > 0 && combinedCalls.every((call) => call.combines);
      return { exprs, ...groupByKey(grouping, combined, { buffers: buffered.length > 0, mapSideCombine }) };
    }
  }
}

function groupingSets({ keys, sets }: Aggregate, mergeSubtotals: boolean): GroupingSets | undefined {
  const blank = (set: number, length: number): Column[] => [
    ...keys.map(({ type }, key) => constantColumn(type, null, sets?.[set].includes(key) ? 0 : length)),
    constantColumn(NUMBER, set, length),
  ];
  return sets && { kept: sets, blank, mergeSubtotals };
}

/** A grand total has a row even when there is no input. */
function seedsOf({ keys, sets }: Aggregate): Batch | undefined {
  if (!sets) return keys.length === 0 ? { length: 1, columns: [] } : undefined;
  const totals = sets.flatMap((set, index) => (set.length === 0 ? index : []));
  const nulls = keys.map(({ type }) => constantColumn(type, null, totals.length));
  return totals.length > 0 ? { length: totals.length, columns: [...nulls, columnOf(NUMBER, totals)] } : undefined;
}
