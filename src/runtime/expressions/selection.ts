import { grown, sequence } from '../../data/arrays';
import { BATCH_ROWS } from '../../data/batch';
import { asNumbers, type Column, nullsOf } from '../../data/column';
import { takeIntegers } from '../../data/rearrange';

/** Some rows of a batch, in ascending order, or `undefined` for all of them. */
export type Selection = Int32Array | undefined;

let scratch = new Int32Array(0);

/** Room to gather positions in, until the next call. Copying those few that pass out of it spares the collector. */
export function scratchPositions(length: number): Int32Array {
  if (length > BATCH_ROWS) return new Int32Array(length);
  scratch = grown(scratch, length);
  return scratch;
}

/** The positions at which a boolean column is true. */
export function whereTrue(column: Column): Int32Array {
  const { values, nulls } = asNumbers(column);
  const positions = scratchPositions(values.length);
  let count = 0;
  // Writing every position and counting only the true ones leaves no branch to mispredict.
  for (let i = 0; i < values.length; i++) {
    positions[count] = i;
    count += (values[i] | 0) & ~(nulls === undefined ? 0 : nulls[i]);
  }
  return positions.slice(0, count);
}

/** The positions at which `mask` is 0. */
export function whereZero(mask: Uint8Array): Int32Array {
  const positions = new Int32Array(mask.length);
  let count = 0;
  for (let i = 0; i < mask.length; i++) {
    positions[count] = i;
    count += mask[i] ^ 1;
  }
  return positions.subarray(0, count);
}

export function whereNotNull(column: Column, length: number): Int32Array {
  const nulls = nullsOf(column);
  return nulls ? whereZero(nulls) : sequence(length);
}

/** The positions below `length` that are not among `positions`. */
export function complement(positions: Int32Array, length: number): Int32Array {
  const taken = new Uint8Array(length);
  for (let i = 0; i < positions.length; i++) taken[positions[i]] = 1;
  return whereZero(taken);
}

/** The rows at these positions of a selection. */
export function narrowed(rows: Selection, positions: Int32Array): Int32Array {
  return rows ? takeIntegers(rows, positions) : positions;
}
