import type { Batch } from '../../data/batch';
import type { BufferPool } from '../../data/buffer-pool';
import { drain, type Flow, type Task } from '../../data/flow';
import type { Store } from '../memory/store';
import {
  type Aggregator,
  type Content,
  columnRange,
  type GroupingSets,
  keyWidth,
  type ShuffleBlock,
} from './aggregator';
import { Combiner } from './combiner';
import { ShuffleWriter } from './shuffle';

const ARGS: Content = { kind: 'args' };
const VALUES: Content = { kind: 'values' };

/** Aggregator is given up when, after this many rows, nearly every one has made a new group. */
const TRIAL_ROWS = 65_536;
const NEARLY_ALL = 0.97;

/** Combines one input partition by key, as far as that pays and memory allows, and writes it to the shuffle. */
export function* mapSide(
  aggregator: Aggregator,
  input: Flow,
  store: Store,
  bufferPool?: BufferPool,
): Task<ShuffleBlock[]> {
  const { keyCount, argCount, combined, sets, buffers } = aggregator;
  const writer = new ShuffleWriter(aggregator, store);
  const inEverySet = (batch: Batch): Iterable<Batch> => (sets ? expand(batch, keyCount, sets) : [batch]);
  const mergesSubtotals = sets?.mergeSubtotals === true;
  const fresh = (): Combiner => new Combiner(combined, mergesSubtotals ? keyCount : keyWidth(aggregator));
  let combiner = aggregator.mapSideCombine ? fresh() : undefined;
  let rows = 0;
  // A combiner copies what it needs of a batch, but the shuffle keeps the batch itself.
  if (bufferPool) bufferPool.on = combiner !== undefined && !buffers;

  function flush(full: Combiner): void {
    if (full.table.size === 0) return;
    const { content, batch } = full.states();
    if (!mergesSubtotals) writer.write(content, batch);
    for (const finer of mergesSubtotals ? inEverySet(batch) : []) {
      const subtotals = new Combiner(combined, keyWidth(aggregator));
      subtotals.absorb(content, finer, true);
      writer.write(content, subtotals.states().batch);
    }
  }

  function combine(args: Batch): void {
    if (!combiner) {
      for (const batch of mergesSubtotals ? inEverySet(args) : [args]) writer.write(ARGS, batch);
      return;
    }
    combiner.absorb(ARGS, args);
    rows += args.length;
    if (aggregator.partitioner) return;
    const futile = rows >= TRIAL_ROWS && combiner.table.size > NEARLY_ALL * rows && !mergesSubtotals;
    if (!futile && combiner.bytes <= store.budget.working) return;
    const reduced = combiner.table.size < NEARLY_ALL * rows || mergesSubtotals;
    flush(combiner);
    [combiner, rows] = [reduced ? fresh() : undefined, 0];
    if (bufferPool && !combiner) bufferPool.on = false;
  }

  yield* drain(input, ({ length, columns }) => {
    if (combined.length > 0 || !buffers) {
      const args = columnRange({ length, columns }, 0, keyCount + argCount);
      for (const batch of mergesSubtotals ? [args] : inEverySet(args)) combine(batch);
    }
    if (!buffers) return;
    const values = { length, columns: columns.toSpliced(keyCount, argCount) };
    for (const batch of inEverySet(values)) writer.write(VALUES, batch);
  });
  if (combiner) flush(combiner);
  return writer.finish();
}

/** The batch once for each grouping set, with the keys outside the set blanked and the set's index as one more key. */
function* expand({ length, columns }: Batch, keyCount: number, sets: GroupingSets): Generator<Batch, void, void> {
  for (const [set, kept] of sets.kept.entries()) {
    const keys = sets.blank(set, length);
    for (const key of kept) keys[key] = columns[key];
    yield { length, columns: keys.concat(columns.slice(keyCount)) };
  }
}
