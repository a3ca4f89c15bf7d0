import { type Batch, chunks } from '../data/batch';
import { asBoxed, boxedColumn, columnOf, valuesOf } from '../data/column';
import { BykeyError } from '../data/errors';
import { drain, runSync } from '../data/flow';
import type { Type, Value } from '../data/types/type';
import { JSON_TYPE, NUMBER, TEXT } from '../data/types/type';
import { type Combiner, CombinerAccumulator } from '../functions/combiner';
import { combineByKey } from '../runtime/combine-by-key';
import { UNLIMITED } from '../runtime/memory/budget';
import { Store } from '../runtime/memory/store';
import type { Pair } from './lineage';
import { type Partitioner, partitionOf } from './partitioners';

type Partitions<K, V> = readonly (readonly Pair<K, V>[])[];

/** Runs the `combineByKey` of the SQL runtime on pairs, with a column of keys and a column of values. */
export function combinePairs<K, V, C>(
  partitions: Partitions<K, V>,
  combiner: Combiner<V, C>,
  partitioner: Partitioner<K>,
  mapSideCombine: boolean,
): [K, C][][] {
  const accumulator = (): CombinerAccumulator<V, C> =>
    new CombinerAccumulator(combiner, {
      read: ([values]) => asBoxed(values).values as readonly V[],
      result: (result) => result as Value,
      column: boxedColumn,
    });
  const { mapSide, shuffle, reduceSide } = combineByKey({
    keyCount: 1,
    argCount: 1,
    combined: [
      { startsFrom: 'state', label: 'a combiner', accumulator, select: (groups, columns) => ({ groups, columns }) },
    ],
    mapSideCombine,
    buffers: false,
    partitioner: {
      count: partitioner.numPartitions,
      partitionsOf: ({ columns: [keys] }) =>
        Int32Array.from(valuesOf(keys), (key) => partitionOf(partitioner, key as K)),
    },
    finish: ({ keys, results }) => [{ length: keys.length, columns: [...keys.columns, ...results] }],
  });
  const store = new Store(UNLIMITED);
  const type = keyType(partitions);
  const blocks = partitions.flatMap((pairs) => runSync(mapSide(chunks(batchOf(pairs, type)), store)));
  return shuffle(blocks, store).map((partition) => {
    const pairs: [K, C][] = [];
    const collect = ({ columns }: Batch): void => {
      const [keys, results] = columns.map(valuesOf);
      for (let row = 0; row < keys.length; row++) pairs.push([keys[row] as K, results[row] as C]);
    };
    runSync(drain(reduceSide(partition, store), collect));
    return pairs;
  });
}

const ONE_PARTITION: Partitioner = { numPartitions: 1, getPartition: () => 0 };

/** Combines the pairs of one partition where they are, so `mergeCombiners` is never called. */
export function combineInPlace<K, V, C>(pairs: readonly Pair<K, V>[], combiner: Combiner<V, C>): [K, C][] {
  return combinePairs<K, V, C>([pairs], combiner, ONE_PARTITION, true)[0];
}

function batchOf<K, V>(pairs: readonly Pair<K, V>[], type: Type): Batch {
  const [keys, values] = [0, 1].map((side) => pairs.map((pair) => pair[side] as Value));
  return { length: pairs.length, columns: [columnOf(type, keys), boxedColumn(values)] };
}

/** Keys that are all strings or all numbers get the faster key tables. Any others compare as json does. */
function keyType(partitions: Partitions<unknown, unknown>): Type {
  const kinds = new Set<string>();
  for (const pairs of partitions) for (const pair of pairs) kinds.add(typeof pair[0]);
  if (kinds.has('function') || kinds.has('symbol')) {
    throw new BykeyError('type', 'Keys compare by value, which a function or a symbol cannot. Key by its name.');
  }
  if (kinds.size > 1) return JSON_TYPE;
  return kinds.has('string') ? TEXT : kinds.has('number') ? NUMBER : JSON_TYPE;
}
