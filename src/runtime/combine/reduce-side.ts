import { type Batch, chunks, concatBatches, takeBatch } from '../../data/batch';
import type { Flow, Pause, Task } from '../../data/flow';
import { concatIntegers } from '../../data/rearrange';
import { BatchBuffer } from '../memory/batch-buffer';
import { tooLarge } from '../memory/budget';
import type { Store } from '../memory/store';
import { type Aggregator, columnRange, keyWidth, type ShuffleBlock } from './aggregator';
import { Combiner } from './combiner';
import { exchange, ShuffleWriter } from './shuffle';
import { UniqueKeyFilter } from './unique-key-filter';

/** Finishing copies the buffered values, and then arranges them. */
const COPIES = 3;
/** Only keys with equal hashes are still together after so many splits. */
const MOST_SPLITS = 24;

/**
 * Merges one hash partition, whose blocks it uses up, and finishes its groups. A partition that does not fit in
 * memory is split again by another hash, until it fits or is down to one key.
 */
export function* reduceSide(aggregator: Aggregator, blocks: ShuffleBlock[], store: Store, depth = 0): Flow {
  for (const smaller of yield* merge(aggregator, blocks.reverse(), store, depth)) {
    yield* reduceSide(aggregator, smaller, store, depth + 1);
  }
}

/** `rest` is a stack, with the next block last. Gives the finished rows, or else returns the partitions of a split. */
function* merge(
  aggregator: Aggregator,
  rest: ShuffleBlock[],
  store: Store,
  depth: number,
): Generator<Batch | Pause, ShuffleBlock[][], void> {
  const width = keyWidth(aggregator);
  const combiner = new Combiner(aggregator.combined, width);
  const values = new BatchBuffer();
  const groups: Int32Array[] = [];
  const filter = yield* UniqueKeyFilter.over(aggregator, rest, store);
  for (let block = rest.pop(); block; block = rest.pop()) {
    let batch = store.read(block.stored);
    const sifted = filter?.sift(block);
    if (sifted?.alone.length) {
      const alone = new Combiner(aggregator.combined, width).finishEach(block.content, takeBatch(batch, sifted.alone));
      yield* aggregator.finish(alone, undefined, store);
      batch = takeBatch(batch, sifted.others);
    }
    for (const chunk of chunks(batch)) {
      const found = combiner.absorb(block.content, chunk);
      if (block.content.kind === 'values') groups.push(found.slice());
      yield;
    }
    if (block.content.kind === 'values') values.add(batch);
    if (combiner.bytes + COPIES * (values.bytes + 4 * values.rows) <= store.budget.working) continue;
    if (yield* hasOneKey(combiner, width, rest, store)) {
      yield* finishOneKey(aggregator, combiner, values.take(), rest.reverse(), store);
      return [];
    }
    if (depth === MOST_SPLITS) throw tooLarge('A set of groups with one hash', 'Group by other keys', store.budget);
    return yield* split(aggregator, combiner, values, rest, store, depth + 1);
  }
  if (combiner.table.size === 0) return [];
  const held = values.take().map((batch) => columnRange(batch, width));
  const all = held.length > 0 ? { groups: concatIntegers(groups), columns: concatBatches(held).columns } : undefined;
  held.length = groups.length = 0;
  yield* aggregator.finish(combiner.finish(), all, store);
  return [];
}

function* hasOneKey({ table }: Combiner, width: number, rest: readonly ShuffleBlock[], store: Store): Task<boolean> {
  if (table.size > 1 || width === 0) return table.size === 1;
  for (const { stored } of rest) {
    if (table.groupsOf(columnRange(store.read(stored), 0, width), false).includes(-1)) return false;
    yield;
  }
  return true;
}

function* finishOneKey(
  aggregator: Aggregator,
  combiner: Combiner,
  held: Batch[],
  rest: ShuffleBlock[],
  store: Store,
): Flow {
  const values = held.splice(0).map((batch) => store.keep(batch));
  combiner.checkStates(store.budget);
  for (const { content, stored } of rest) {
    if (content.kind === 'values') values.push(stored);
    else combiner.absorb(content, store.read(stored));
    combiner.checkStates(store.budget);
    yield;
  }
  function* read(): Flow {
    for (const batch of store.readAll(values)) yield* chunks(columnRange(batch, keyWidth(aggregator)));
  }
  const group = combiner.finish();
  if (values.length > 0 && aggregator.finishLarge) yield* aggregator.finishLarge(group, read, store);
  else yield* aggregator.finish(group, undefined, store);
}

/** Writes what was merged so far, and then the rest, to a shuffle of its own. */
function* split(
  aggregator: Aggregator,
  combiner: Combiner,
  values: BatchBuffer,
  rest: ShuffleBlock[],
  store: Store,
  depth: number,
): Task<ShuffleBlock[][]> {
  const writer = new ShuffleWriter(aggregator, store, depth);
  const { content, batch } = combiner.states();
  writer.write(content, batch);
  for (const held of values.take()) writer.write({ kind: 'values' }, held);
  for (let block = rest.pop(); block; block = rest.pop()) {
    writer.write(block.content, store.read(block.stored));
    yield;
  }
  return exchange(aggregator, writer.finish(), store, depth);
}
