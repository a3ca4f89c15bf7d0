import type { Batch } from '../../data/batch';
import type { Column } from '../../data/column';
import type { Flow } from '../../data/flow';
import type { Accumulator } from '../../functions/definition';
import type { Store, Stored } from '../memory/store';

/**
 * The settings of `combineByKey`.
 *
 * The columns of an input batch are the keys, then the arguments of the combined aggregates, then the values that
 * are buffered. `reduceByKey` and `aggregateByKey` buffer nothing; `groupByKey` does.
 */
export interface Aggregator {
  readonly keyCount: number;
  readonly argCount: number;
  readonly combined: readonly Combined[];
  /** If not, the arguments cross the shuffle row by row and are combined after it. */
  readonly mapSideCombine: boolean;
  /** Whether every row's values are kept until its group is finished. */
  readonly buffers: boolean;
  /** Whether the partial states will be merged again, so that merging must leave them as they are. */
  readonly keepsStates?: boolean;
  readonly sets?: GroupingSets;
  /** Keys whose groups exist even if no row has them, such as the grand total. */
  readonly seeds?: Batch;
  /** Chooses the partition of each key. As its user can see partitions, combining is then never given up. */
  readonly partitioner?: { readonly count: number; partitionsOf(keys: Batch): Int32Array };
  /** Turns the groups of one partition into rows. `values` is absent if none were buffered. */
  finish(groups: Groups, values: GroupValues | undefined, store: Store): Flow;
  /** The same for a single group whose values do not fit in memory. They can be read any number of times. */
  finishLarge?(group: Groups, values: () => Flow, store: Store): Flow;
  /** More values than this are treated as if they did not fit, because `finishLarge` pauses as it works. */
  mostValues?(): number;
}

/** An aggregate that has a combiner for each key. */
export interface Combined {
  /** What a new combiner is: the key's first value, a zero of the values' type, or a state of another type. */
  readonly startsFrom: 'value' | 'zero' | 'state';
  /** For messages. */
  readonly label: string;
  /** Its input is partial states, or its result is: the columns of those, in place of one. */
  readonly takesStates?: boolean;
  readonly givesStates?: boolean;
  accumulator(): Accumulator;
  /** Picks this aggregate's rows and columns from the arguments of all. */
  select(groups: Int32Array, args: readonly Column[]): GroupValues;
}

/** After the map side, every key has one more column: the index of its set. */
export interface GroupingSets {
  /** For each set, the positions of the keys that it keeps. */
  readonly kept: readonly (readonly number[])[];
  /** A NULL for each key, and the index of one set, as columns of `length` rows. */
  blank(set: number, length: number): Column[];
  /** Whether subtotals may be merged from finer groups, which disturbs the order of the rows. */
  readonly mergeSubtotals: boolean;
}

export interface Groups {
  readonly keys: Batch;
  /** Those of the combined aggregates. */
  readonly results: readonly Column[];
}

/** Rows in input order, each with its group id. */
export interface GroupValues {
  readonly groups: Int32Array;
  readonly columns: readonly Column[];
}

/** What follows the keys in a batch that crosses the shuffle. Bare `keys` only make their groups exist. */
export type Content =
  { readonly kind: 'keys' | 'args' | 'values' } | { readonly kind: 'states'; readonly widths: readonly number[] };

/** A batch on its way through a shuffle. */
export interface ShuffleBlock {
  readonly content: Content;
  readonly stored: Stored;
  /** It holds the keys of this partition, `of` so many. Partition p of n is partitions 2p and 2p + 1 of 2n. */
  readonly partition: number;
  readonly of: number;
}

/** How many columns of a shuffled batch are its key. */
export function keyWidth({ keyCount, sets }: Aggregator): number {
  return sets ? keyCount + 1 : keyCount;
}

export function columnRange({ length, columns }: Batch, from: number, to?: number): Batch {
  return { length, columns: columns.slice(from, to) };
}
