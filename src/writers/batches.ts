import type { Batch } from '../data/batch';
import { concatBatches } from '../data/batch';
import type { Column } from '../data/column';
import { boxedColumn, valuesOf } from '../data/column';
import { BykeyError, quoted } from '../data/errors';
import { columnBytes } from '../data/size';
import { millisOf } from '../data/time';
import type { DecimalCell } from '../data/types/decimal';
import { unscaledOf } from '../data/types/decimal';
import { toText } from '../data/types/definitions';
import type { DecimalType, Type, Value } from '../data/types/type';
import type { TextOptions } from './text';

/** A result on its way out with its types. */
export interface TypedResult {
  readonly fields: readonly { readonly name: string; readonly type: Type }[];
  readonly batches: AsyncIterable<Batch>;
  /** The query's time zone. With one, timestamps are written as instants, and otherwise as the time in UTC with no zone. */
  readonly zone: string | undefined;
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

/** Timestamps as whole microseconds. Far from 1970 a double holds only the milliseconds truly. */
export function exactMicros(column: Column): Column {
  const exact = (micros: number): bigint =>
    Number.isSafeInteger(micros) ? BigInt(micros) : BigInt(millisOf(micros)) * 1000n;
  return boxedColumn(valuesOf(column).map((micros) => (micros === null ? null : exact(micros as number))));
}

const MOST_DIGITS = 38;

/** The precision that a decimal is written with, and its unscaled integers, each checked against that. */
export function writtenDecimal(
  type: DecimalType,
  column: string,
): { precision: number; unscaled(cell: Value): bigint } {
  const precision = Math.min(MOST_DIGITS, type.precision);
  const limit = 10n ** BigInt(precision);
  const refuse = (what: string): never => {
    throw new BykeyError(
      'limit',
      `${what} column ${quoted(column)} has more than ${precision} digits. Cast it to a wider DECIMAL, DOUBLE or TEXT.`,
    );
  };
  if (type.scale > precision) refuse('The fraction of');
  return {
    precision,
    unscaled(cell) {
      const integer = unscaledOf(cell as DecimalCell, type);
      return integer < limit && -integer < limit ? integer : refuse(`${toText(cell, type)} in`);
    },
  };
}
