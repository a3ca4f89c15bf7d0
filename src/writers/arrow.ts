import {
  bool,
  type DataType,
  dateDay,
  decimal128,
  field,
  float64,
  int64 as int64Type,
  interval,
  timeMicrosecond,
  timestamp,
  utf8,
} from '@uwdata/flechette';
import { Builder } from '@uwdata/flechette/src/encode/builder.js';
import { writeFooter } from '@uwdata/flechette/src/encode/footer.js';
import { writeMessage } from '@uwdata/flechette/src/encode/message.js';
import { encodeRecordBatch } from '@uwdata/flechette/src/encode/record-batch.js';
import { encodeSchema } from '@uwdata/flechette/src/encode/schema.js';
import { joinBytes } from '../data/arrays';
import type { Column } from '../data/column';
import { asNumbers, asText, columnOf, lengthOf, nullsOf, valuesOf } from '../data/column';
import { Dictionary } from '../data/dictionary';
import { toText } from '../data/types/definitions';
import type { IntervalCell } from '../data/types/interval';
import type { Value } from '../data/types/type';
import { TEXT } from '../data/types/type';
import { type BinaryWriter, exactMicros, grouped, int64, type TypedResult, writtenDecimal } from './batches';
import { cellJson } from './cells';

const [SCHEMA, RECORD_BATCH] = [1, 3] as const;
const [MICROSECONDS, MONTHS_DAYS_NANOSECONDS] = [2, 2] as const;
const BATCH_ROWS = 65_536;
const MAGIC = new TextEncoder().encode('ARROW1');
const END_MARKER = Uint8Array.of(255, 255, 255, 255, 0, 0, 0, 0);

/** How a column is written: its Arrow type, and its buffers after the bitmap of NULLs. */
interface Encoding {
  readonly type: DataType;
  readonly extension?: string;
  buffers(column: Column): ArrayBufferView[];
}

function encodingOf({ name, type }: TypedResult['fields'][number], zone: string | undefined): Encoding {
  const integers = (column: Column): BigInt64Array[] => [
    BigInt64Array.from(valuesOf(column), (value) => int64((value ?? 0) as number | bigint, name)),
  ];
  const spelled = (text: (value: Value) => string) => (column: Column) =>
    textBuffers(
      columnOf(
        TEXT,
        valuesOf(column).map((value) => (value === null ? null : text(value))),
        Dictionary.plain(),
      ),
    );
  switch (type.kind) {
    case 'number':
      return { type: float64(), buffers: (column) => [asNumbers(column).values.map((value) => value + 0)] };
    case 'bigint':
      return { type: int64Type(), buffers: integers };
    case 'boolean':
      return { type: bool(), buffers: (column) => [bitmapOf(asNumbers(column).values, 1)] };
    case 'date':
      return { type: dateDay(), buffers: (column) => [new Int32Array(asNumbers(column).values)] };
    case 'timestamp':
      return { type: timestamp(MICROSECONDS, zone), buffers: (column) => integers(exactMicros(column)) };
    case 'text':
      return { type: utf8(), buffers: textBuffers };
    case 'time':
      return { type: timeMicrosecond(), buffers: integers };
    case 'decimal': {
      const { precision, unscaled } = writtenDecimal(type, name);
      const halves = (value: Value): bigint[] => [unscaled(value), unscaled(value) >> 64n];
      return { type: decimal128(precision, type.scale), buffers: (column) => [pairs(column, halves)] };
    }
    case 'interval': {
      const halves = (value: Value): bigint[] => {
        const { months, days, micros } = value as IntervalCell;
        return [BigInt(months >>> 0) | (BigInt(days) << 32n), int64(BigInt(Math.round(micros)) * 1000n, name)];
      };
      return { type: interval(MONTHS_DAYS_NANOSECONDS), buffers: (column) => [pairs(column, halves)] };
    }
    case 'null':
      return { type: utf8(), buffers: spelled((value) => toText(value, type)) };
    case 'json':
      return { type: utf8(), extension: 'arrow.json', buffers: spelled(cellJson) };
  }
}

/** Values of 128 bits, each as its low and its high half. */
function pairs(column: Column, halves: (value: Value) => bigint[]): BigInt64Array {
  const words = new BigInt64Array(2 * lengthOf(column));
  for (const [row, value] of valuesOf(column).entries()) if (value !== null) words.set(halves(value), 2 * row);
  return words;
}

function textBuffers(column: Column): ArrayBufferView[] {
  const { codes, dictionary } = asText(column);
  const { words, starts } = dictionary;
  const offsets = new Int32Array(codes.length + 1);
  for (let row = 0; row < codes.length; row++) offsets[row + 1] = offsets[row] + words[starts[codes[row]]];
  const [source, bytes] = [dictionary.asBytes(), new Uint8Array(offsets[codes.length])];
  for (let row = 0; row < codes.length; row++) {
    for (let at = offsets[row], from = (starts[codes[row]] + 1) * 4; at < offsets[row + 1]; )
      bytes[at++] = source[from++];
  }
  // Half of a surrogate pair is not UTF-8. U+FFFD takes its three bytes, as it does in any other output.
  for (let at = bytes.indexOf(0xed); at >= 0; at = bytes.indexOf(0xed, at + 1)) {
    if (bytes[at + 1] >= 0xa0) bytes.set([0xef, 0xbf, 0xbd], at);
  }
  return [offsets, bytes];
}

function bitmapOf(flags: ArrayLike<number>, set: 0 | 1): Uint8Array {
  const bitmap = new Uint8Array(Math.ceil(flags.length / 8));
  for (let row = 0; row < flags.length; row++) if (flags[row] === set) bitmap[row >> 3] |= 1 << (row & 7);
  return bitmap;
}

export const arrowFile: BinaryWriter = (result) => encode(result, true);
export const arrowStream: BinaryWriter = (result) => encode(result, false);

/** A file is a stream between two marks, with a footer that lists its record batches. */
async function* encode({ fields, batches, zone }: TypedResult, isFile: boolean): AsyncGenerator<Uint8Array> {
  const encodings = fields.map((field) => encodingOf(field, zone));
  const schema = {
    fields: encodings.map(({ type, extension }, i) =>
      field(fields[i].name, type, true, extension ? new Map([['ARROW:extension:name', extension]]) : undefined),
    ),
  };
  const pieces: Uint8Array[] = [];
  const builder = new Builder({ write: (bytes) => void pieces.push(bytes), pad() {}, finish: () => null });
  const blocks: Parameters<typeof writeFooter>[3] = [];
  if (isFile) builder.addBuffer(MAGIC);
  writeMessage(builder, SCHEMA, encodeSchema(builder, schema), 0);
  for await (const { length, columns } of grouped(batches, BATCH_ROWS)) {
    const nulls = columns.map(nullsOf);
    const nodes = nulls.map((flags) => ({ length, nullCount: flags?.reduce((sum, flag) => sum + flag, 0) ?? 0 }));
    const buffers = columns.flatMap((column, i) => [bitmapOf(nulls[i] ?? [], 0), ...encodings[i].buffers(column)]);
    let bodyLength = 0;
    const regions = buffers.map(({ byteLength }) => {
      const offset = bodyLength;
      bodyLength += Math.ceil(byteLength / 8) * 8;
      return { offset, length: byteLength };
    });
    writeMessage(
      builder,
      RECORD_BATCH,
      encodeRecordBatch(builder, { nodes, regions, variadic: [] }, null),
      bodyLength,
      blocks,
    );
    for (const { buffer, byteOffset, byteLength } of buffers)
      builder.addBuffer(new Uint8Array(buffer, byteOffset, byteLength));
    yield joinBytes(pieces.splice(0));
  }
  builder.addBuffer(END_MARKER);
  if (isFile) writeFooter(builder, schema, [], blocks, null);
  yield joinBytes(pieces);
}
