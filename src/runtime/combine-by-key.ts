import type { BufferPool } from '../data/buffer-pool';
import type { Flow, Task } from '../data/flow';
import { drain } from '../data/flow';
import type { Aggregator, ShuffleBlock } from './combine/aggregator';
import { MapSideCombiners } from './combine/map-side';
import type { Merged } from './combine/reduce-side';
import { isMerged, mergeCombiners, writeStates } from './combine/reduce-side';
import { exchange, ShuffleWriter, seedBlocks } from './combine/shuffle';
import type { Store } from './memory/store';

/** The steps of one `combineByKey`. Each works on one partition, so each may run on another thread or machine. */
export interface CombineByKey {
  readonly aggregator: Aggregator;
  /** Combines the rows of one input partition, and gives what must cross the shuffle. */
  mapSide(input: Flow, store: Store, bufferPool?: BufferPool): Task<ShuffleBlock[]>;
  /** Gathers the blocks of all input partitions, given in input order, so that equal keys meet. */
  shuffle(blocks: readonly ShuffleBlock[], store: Store): ShuffleBlock[][];
  /** Gives the result rows of one partition of the shuffle, whose blocks it uses up. */
  reduceSide(blocks: ShuffleBlock[], store: Store): Flow;
  /** Stops short of `reduceSide`: gives one partial state for each key, as blocks that can be shuffled with more. */
  partialStates(blocks: ShuffleBlock[], store: Store): Task<ShuffleBlock[]>;
}

/** Spark's primitive, on batches of columns. GROUP BY, DISTINCT, windows and the by-key methods of an RDD all run it. */
export function combineByKey(aggregator: Aggregator): CombineByKey {
  return {
    aggregator,

    *mapSide(input, store, bufferPool) {
      // 1. Create combiners: a key gets one when it is first seen.
      const combiners = new MapSideCombiners(aggregator, store, bufferPool);
      // 2. Merge values into them.
      yield* drain(input, (batch) => combiners.mergeValues(batch));
      return combiners.toBlocks();
    },

    // 3. Shuffle.
    shuffle: (blocks, store) => exchange(aggregator, blocks.concat(seedBlocks(aggregator, store)), store),

    *reduceSide(blocks, store) {
      // 4. Merge the combiners of each key.
      for (const merged of mergeCombiners(aggregator, blocks, store)) {
        // 5. Finish.
        if (isMerged(merged)) yield* finish(aggregator, merged, store);
        else yield merged;
      }
    },

    *partialStates(blocks, store) {
      const writer = new ShuffleWriter(aggregator, store);
      for (const merged of mergeCombiners(aggregator, blocks, store)) {
        if (isMerged(merged)) yield* writeStates(merged, writer);
        else yield merged;
      }
      return writer.finish();
    },
  };
}

function finish(aggregator: Aggregator, { combiners, values, largeValues }: Merged, store: Store): Flow {
  const groups = combiners.finish();
  return largeValues && aggregator.finishLarge
    ? aggregator.finishLarge(groups, largeValues, store)
    : aggregator.finish(groups, values, store);
}
