import { type Batch, chunks, concatBatches, takeBatch } from '../../data/batch';
import { concatIntegers } from '../../data/concat';
import type { Flow, Pause, Task } from '../../data/flow';
import { drain } from '../../data/flow';
import { BatchBuffer } from '../memory/batch-buffer';
import { tooLarge } from '../memory/budget';
import type { Store, Stored } from '../memory/store';
import type { GroupValues } from './aggregator';
import { type Aggregator, columnRange, keyWidth, type ShuffleBlock } from './aggregator';
import { CombinerTable } from './combiner-table';
import { exchange, ShuffleWriter } from './shuffle';
import { UniqueKeyFilter } from './unique-key-filter';

/** Finishing copies the buffered values, and then arranges them. */
const COPIES = 3;
/** Only keys with equal hashes are still together after so many splits. */
const MOST_SPLITS = 24;

/** Groups that have all their input. */
export interface Merged {
  readonly combiners: CombinerTable;
  /** The values that were buffered. */
  readonly values?: GroupValues;
  /** In place of `values`, for a single group whose values do not fit in memory. It can be called again. */
  readonly largeValues?: () => Flow;
}

export function isMerged(item: Merged | Pause): item is Merged {
  return typeof item === 'object' && 'combiners' in item;
}

/**
 * Merges one hash partition, whose blocks it uses up. A partition that does not fit in memory is split again by
 * another hash, until it fits or is down to one key.
 */
export function* mergeCombiners(
  aggregator: Aggregator,
  blocks: ShuffleBlock[],
  store: Store,
  depth = 0,
): Generator<Merged | Pause, void, void> {
  for (const smaller of yield* merge(aggregator, blocks.reverse(), store, depth)) {
    yield* mergeCombiners(aggregator, smaller, store, depth + 1);
  }
}

/** Writes merged groups back to a shuffle, unfinished. */
export function* writeStates({ combiners, values, largeValues }: Merged, writer: ShuffleWriter): Task<void> {
  const keys = combiners.keys();
  const writeValues = ({ groups, columns }: GroupValues): void =>
    writer.write(
      { kind: 'values' },
      { length: groups.length, columns: takeBatch(keys, groups).columns.concat(columns) },
    );
  const { content, batch } = combiners.states();
  writer.write(content, batch);
  if (values) writeValues(values);
  yield* drain(largeValues?.() ?? [], ({ length, columns }) =>
    writeValues({ groups: new Int32Array(length), columns }),
  );
}

/** `rest` is a stack, with the next block last. Gives the merged groups, or else returns the partitions of a split. */
function* merge(
  aggregator: Aggregator,
  rest: ShuffleBlock[],
  store: Store,
  depth: number,
): Generator<Merged | Pause, ShuffleBlock[][], void> {
  const width = keyWidth(aggregator);
  const combiner = new CombinerTable(aggregator.combined, width);
  const values = new BatchBuffer();
  const groups: Int32Array[] = [];
  const mostValues = store.spills && depth < MOST_SPLITS ? (aggregator.mostValues?.() ?? Infinity) : Infinity;
  const filter = yield* UniqueKeyFilter.over(aggregator, rest, store);
  for (let block = rest.pop(); block; block = rest.pop()) {
    let batch = store.read(block.stored);
    const sifted = filter?.sift(block);
    if (sifted?.alone.length) {
      const alone = takeBatch(batch, sifted.alone);
      yield { combiners: new CombinerTable(aggregator.combined, width).absorbDistinct(block.content, alone) };
      batch = takeBatch(batch, sifted.others);
    }
    for (const chunk of chunks(batch)) {
      const found = combiner.absorb(block.content, chunk, aggregator.keepsStates);
      if (block.content.kind === 'values') groups.push(found.slice());
      yield;
    }
    if (block.content.kind === 'values') values.add(batch);
    const fits = combiner.bytes + COPIES * (values.bytes + 4 * values.rows) <= store.budget.working;
    if (fits && values.rows <= mostValues) continue;
    if (yield* hasOneKey(combiner, width, rest, store)) {
      yield yield* mergeOneKey(aggregator, combiner, values.take(), rest.reverse(), store);
      return [];
    }
    if (depth === MOST_SPLITS) throw tooLarge('A set of groups with one hash', 'Group by other keys', store.budget);
    return yield* split(aggregator, combiner, values, rest, store, depth + 1);
  }
  if (combiner.table.size === 0) return [];
  const held = values.take().map((batch) => columnRange(batch, width));
  const all = held.length > 0 ? { groups: concatIntegers(groups), columns: concatBatches(held).columns } : undefined;
  held.length = groups.length = 0;
  yield { combiners: combiner, values: all };
  return [];
}

function* hasOneKey(
  { table }: CombinerTable,
  width: number,
  rest: readonly ShuffleBlock[],
  store: Store,
): Task<boolean> {
  if (table.size > 1 || width === 0) return table.size === 1;
  for (const { stored } of rest) {
    if (table.groupsOf(columnRange(store.read(stored), 0, width), false).includes(-1)) return false;
    yield;
  }
  return true;
}

function* mergeOneKey(
  aggregator: Aggregator,
  combiner: CombinerTable,
  held: Batch[],
  rest: ShuffleBlock[],
  store: Store,
): Task<Merged> {
  const values: Stored[] = [];
  yield* drain(held.splice(0), (batch) => values.push(store.keep(batch)));
  combiner.checkStates(store.budget);
  for (const { content, stored } of rest) {
    if (content.kind === 'values') values.push(stored);
    else combiner.absorb(content, store.read(stored), aggregator.keepsStates);
    combiner.checkStates(store.budget);
    yield;
  }
  function* read(): Flow {
    for (const batch of store.readAll(values)) yield* chunks(columnRange(batch, keyWidth(aggregator)));
  }
  return { combiners: combiner, largeValues: values.length > 0 ? read : undefined };
}

/** Writes what was merged so far, and then the rest, to a shuffle of its own. */
function* split(
  aggregator: Aggregator,
  combiner: CombinerTable,
  values: BatchBuffer,
  rest: ShuffleBlock[],
  store: Store,
  depth: number,
): Task<ShuffleBlock[][]> {
  const writer = new ShuffleWriter(aggregator, store, depth);
  const { content, batch } = combiner.states();
  writer.write(content, batch);
  yield* drain(values.take(), (held) => writer.write({ kind: 'values' }, held));
  for (let block = rest.pop(); block; block = rest.pop()) {
    writer.write(block.content, store.read(block.stored));
    yield;
  }
  return exchange(aggregator, writer.finish(), store, depth);
}
