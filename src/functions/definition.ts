import type { Column } from '../data/column';
import type { DecimalType, Type, TypeKind, Value } from '../data/types/type';

/**
 * What an argument must be. The planner casts each to its parameter's type, so a kernel meets no other.
 * - `any` takes a column as it is.
 * - The `same` arguments of a call are cast to one common type.
 * - A `decimal` keeps its own precision and scale.
 * - `parts` takes an interval as three number columns: months, days and microseconds.
 */
export type Parameter = TypeKind | 'any' | 'same' | 'parts';

/**
 * One form of a function. The planner takes the form that needs the cheapest casts, and the first on a tie. It casts
 * NULL to anything, a date to a timestamp, a whole number to bigint, a bigint to a number, and ISO text to a
 * date or a timestamp; never text to a number, nor anything to text.
 */
export interface Signature {
  readonly args: readonly Parameter[];
  /** Any number of further arguments. */
  readonly rest?: Parameter;
  readonly returns: TypeKind | 'same';
  /** For a result that is a decimal: its precision and scale. Without this, the decimal arguments get one type, which is the result's. */
  readonly decimalResult?: (types: readonly DecimalType[], constants: CallSite['constants']) => DecimalType;
}

/** What is known of a call before any row is read. A factory that is given bad constants throws a `BykeyError`. */
export interface CallSite {
  readonly types: readonly Type[];
  /** By argument: its value if it is the same on every row, else `undefined`. */
  readonly constants: readonly (Value | undefined)[];
  readonly returns: Type;
  /** The query's time zone, unless that is UTC. */
  readonly zone?: string;
}

interface Documented {
  /** In lower case. */
  readonly name: string;
  readonly aliases?: readonly string[];
  /** How it is written: `ROUND(x [, places])`. */
  readonly usage: string;
  /** One sentence, for `.help` and the function reference. */
  readonly help: string;
  /** Where a function that the user supplied came from. Inline functions cannot leave the calling thread. */
  readonly origin?: 'inline' | 'plugin';
}

/** Computes a column from columns of `length` rows. One is made for each call in each partition, and may remember. */
export type Kernel = (args: readonly Column[], length: number) => Column;

export interface ScalarSignature extends Signature {
  readonly kernel: (site: CallSite) => Kernel;
  /** The positions of the arguments whose values can make it throw. The planner keeps such a call behind its guards. */
  readonly failsOn?: readonly number[] | 'any';
}

export interface ScalarFunction extends Documented {
  readonly kind: 'scalar';
  /** Its heading in the function reference. */
  readonly topic: 'operators' | 'numbers' | 'text' | 'dates' | 'conditions' | 'json';
  /** Equal arguments give equal results, so a call on constants may be computed while planning. */
  readonly deterministic: boolean;
  /** A text column may stand for a date or a timestamp among its arguments. */
  readonly parsesDates?: boolean;
  readonly signatures: readonly ScalarSignature[];
}

export type AggregateClass = 'distributive' | 'algebraic' | 'holistic';

/**
 * The states of one aggregate for many groups, which are numbered from 0. It meets the key table only through
 * `groups`, the group id of each row. Rows, and states to merge, arrive in input order.
 */
export interface Accumulator {
  /** The memory held now. It is asked for after every batch, so it must be cheap. */
  readonly bytes: number;
  /** Makes sure that groups below `count` exist. A new group has seen no rows. */
  grow(count: number): void;
  /** Adds one row to each of `groups`. Rows that the aggregate skips were taken out before. It may keep no array. */
  update(groups: Int32Array, args: readonly Column[]): void;
  /**
   * Adds one partial state, a row of what `states` gave, to each of `groups`. A state that has seen no rows changes
   * nothing. If `shared`, the states will be used again, so no part of them may be changed, now or later.
   */
  merge(groups: Int32Array, states: readonly Column[], shared: boolean): void;
  /** The partial states of the first `count` groups. They may be views: the accumulator is not changed after. */
  states(count: number): Column[];
  /** The results of the first `count` groups. The accumulator is not used after. */
  finish(count: number): Column;
}

/** An aggregate that needs all of a group's values. The runtime buffers them and applies DISTINCT and ORDER BY. */
export interface GroupFunction {
  /** Group g has rows `offsets[g]` to `offsets[g + 1]` of `args`, maybe none. The arrays are its own to reorder. */
  finish(args: readonly Column[], offsets: Int32Array): Column;
  /** The result for one group too large for memory, from its `count` (above 0) values in ascending order. */
  finishSorted?(values: Iterable<Column>, count: number): Value;
  /** In place of that, for a result that needs only the values at a few positions of that order, counted from 0. */
  readonly ranked?: { ranks(count: number): number[]; finish(values: readonly Value[], count: number): Value };
  /** The results over frames `starts[i]` to `ends[i]` of `args`, neither ever falling, without rereading each. */
  finishFrames?(args: readonly Column[], starts: Int32Array, ends: Int32Array): Column;
}

export type AggregateSignature = Signature & {
  /** How many of the last arguments must be constants, like a quantile's fraction. They are not passed as columns. */
  readonly settings?: number;
} & ({ readonly accumulator: (site: CallSite) => Accumulator } | { readonly group: (site: CallSite) => GroupFunction });

/** A form with a class of its own is defined apart, under its name and number of arguments: `max/2` is MAX(x, n). */
export interface AggregateFunction extends Documented {
  readonly kind: 'aggregate';
  /** The signatures of a holistic aggregate have `group`, and all others `accumulator`. */
  readonly class: AggregateClass;
  readonly signatures: readonly AggregateSignature[];
  /** A row is skipped when any argument is NULL, apart from the arguments at these positions. */
  readonly keepsNulls?: Pick<readonly number[], 'includes'>;
  /** The result depends on the order of the rows, so ORDER BY matters and subtotals cannot come from finer groups. */
  readonly ordered?: boolean;
  /** The position of the argument whose values it puts in order, as MAX does. */
  readonly orders?: number;
  /** It sorts its own values, in the direction that an ORDER BY gives. */
  readonly sorts?: 'quantile' | 'mode';
  /** Repeats change nothing, so DISTINCT can be dropped. */
  readonly idempotent?: boolean;
  /** A distributive aggregate that starts from a user's zero: it runs as `foldByKey`. */
  readonly folds?: boolean;
  /** The aggregate that estimates this one in bounded memory. */
  readonly sketch?: string;
}

/** Where each row of a sorted run stands. All are positions in the run, and every end is excluded. */
export interface WindowRows {
  /** The position of the first of these rows. */
  readonly first: number;
  readonly partitionStarts: Int32Array;
  readonly partitionEnds: Int32Array;
  /** Peers are the rows that tie in the window's ORDER BY. */
  readonly peerStarts: Int32Array;
  readonly peerEnds: Int32Array;
  /** How many sets of peers come before the row's own in its partition. */
  readonly peersBefore: Int32Array;
  readonly frameStarts: Int32Array;
  readonly frameEnds: Int32Array;
}

/**
 * The position of the n-th row from `from` on, or for a negative n, of the n-th before it. With IGNORE NULLS, only the
 * rows that have a value count. It may be outside the partition.
 */
export type Seek = (from: number, n: number) => number;

/** `args` are those of these rows; `fetch` gets an argument from any positions in the run, and NULL for -1. */
export type WindowKernel = (
  rows: WindowRows,
  args: readonly Column[],
  fetch: (argument: number, positions: Int32Array) => Column,
  seek: Seek,
) => Column;

/** A function that is only valid with OVER. */
export interface WindowFunction extends Documented {
  readonly kind: 'window';
  readonly signatures: readonly (Signature & { readonly kernel: (site: CallSite) => WindowKernel })[];
  /** Row k of a partition, and its peers, have a result of at most k; rows after them have more. */
  readonly ranks?: 'rows' | 'peers';
  /** It finds a row with `Seek`, and so can have IGNORE NULLS. */
  readonly seeks?: boolean;
}

export type SqlFunction = ScalarFunction | AggregateFunction | WindowFunction;
