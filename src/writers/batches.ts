import type { Batch } from '../data/batch';
import { concatBatches } from '../data/batch';
import type { Column } from '../data/column';
import { boxedColumn, valuesOf } from '../data/column';
import { BykeyError, quoted } from '../data/errors';
import { columnBytes } from '../data/size';
import { millisOf } from '../data/time';
import type { Type } from '../data/types/type';
import type { TextOptions } from './text';

/** A result on its way out with its types. */
export interface TypedResult {
  readonly fields: readonly { readonly name: string; readonly type: Type }[];
  readonly batches: AsyncIterable<Batch>;
}

/** Turns a result into pieces of a file. It reads on only when a piece is taken, which gives backpressure. */
export type BinaryWriter = (result: TypedResult, options: Pick<TextOptions, 'note'>) => AsyncIterable<Uint8Array>;

const GROUP_BYTES = 8 * 2 ** 20;

/** Joins batches until they have about `rows` rows, or fewer if the rows are long. */
export async function* grouped(batches: AsyncIterable<Batch>, rows: number): AsyncGenerator<Batch> {
  let held: Batch[] = [];
  let [length, bytes] = [0, 0];
  for await (const batch of batches) {
    held.push(batch);
    length += batch.length;
    for (const column of batch.columns) bytes += writtenBytes(column);
    if (length < rows && bytes < GROUP_BYTES) continue;
    yield concatBatches(held);
    [held, length, bytes] = [[], 0, 0];
  }
  if (length > 0) yield concatBatches(held);
}

/** Text counts once for each row that has it. */
function writtenBytes(column: Column): number {
  if (column.kind !== 'text') return columnBytes(column);
  const { words, starts } = column.dictionary;
  return column.codes.reduce((sum, code) => sum + 4 + words[starts[code]], 0);
}

/** A whole number for a column of 64-bit integers, which is the widest that other programs read. */
export function int64(value: number | bigint, column: string): bigint {
  const integer = BigInt(value);
  if (BigInt.asIntN(64, integer) === integer) return integer;
  const hint = 'Cast the column to DECIMAL(38, 0), DOUBLE or TEXT';
  throw new BykeyError('limit', `${integer} in column ${quoted(column)} does not fit in 64 bits. ${hint}.`);
}

export function joinBytes(pieces: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(pieces.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const piece of pieces) {
    bytes.set(piece, at);
    at += piece.length;
  }
  return bytes;
}

/** Timestamps as whole microseconds. Far from 1970 a double holds only the milliseconds truly. */
export function exactMicros(column: Column): Column {
  const exact = (micros: number): bigint =>
    Number.isSafeInteger(micros) ? BigInt(micros) : BigInt(millisOf(micros)) * 1000n;
  return boxedColumn(valuesOf(column).map((micros) => (micros === null ? null : exact(micros as number))));
}
