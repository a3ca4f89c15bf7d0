import { decodeBlocks } from '@uwdata/flechette/src/decode/block.js';
import { decodeDictionaryBatch } from '@uwdata/flechette/src/decode/dictionary-batch.js';
import { decodeRecordBatch } from '@uwdata/flechette/src/decode/record-batch.js';
import { decodeSchema } from '@uwdata/flechette/src/decode/schema.js';
import { readInt16, readInt32, readInt64, readObject, readOffset, readUint8 } from '@uwdata/flechette/src/util/read.js';
import type { Task } from '../../data/flow';
import { decodeText } from '../../data/utf8';
import type { Input } from '../files/input';
import { type ArrowField, fieldsFrom, type LibraryField } from './layout';

export type BatchHeader = ReturnType<typeof decodeRecordBatch>;

/** One message of the IPC format. Its body is read only as far as a query needs it. */
export interface Message {
  readonly body: number;
  readonly end: number;
  readonly fields?: ArrowField[];
  readonly batch?: BatchHeader;
  /** Set if `batch` holds the values of a dictionary. */
  readonly dictionary?: { readonly id: number; readonly isDelta: boolean };
}

/** The places of the messages of a file. */
export interface Footer {
  readonly fields: ArrowField[];
  readonly dictionaries: readonly number[];
  readonly batches: readonly number[];
}

export const MAGIC = 'ARROW1';
const [SCHEMA, DICTIONARY, RECORD_BATCH] = [1, 2, 3];
const CONTINUATION = -1;
const MOST_METADATA_BYTES = 1 << 27;
const CUT_OFF = 'it is cut off';

export function* readBytes(input: Input, at: number, length: number): Task<Uint8Array> {
  if (!(at >= 0 && length >= 0 && at + length <= (input.size ?? Infinity))) throw new Error(CUT_OFF);
  const bytes = new Uint8Array(length);
  if ((yield* fill(input, bytes, at)) < length) throw new Error(CUT_OFF);
  return bytes;
}

/** A slow stream may give less than is asked for, without having ended. */
function* fill(input: Input, bytes: Uint8Array, at: number): Task<number> {
  let done = 0;
  for (let count = 1; count > 0 && done < bytes.length; done += count)
    count = yield* input.read(bytes.subarray(done), at + done);
  return done;
}

/** The message at `at`, or `end` for the end marker, or nothing where the bytes end without one. */
export function* readMessage(input: Input, at: number): Task<Message | 'end' | undefined> {
  const prefix = new Uint8Array(4);
  const found = yield* fill(input, prefix, at);
  if (found === 0) return undefined;
  if (found < 4) throw new Error(CUT_OFF);
  // Before version 0.15 the length came first.
  const continues = readInt32(prefix, 0) === CONTINUATION;
  const length = readInt32(continues ? yield* readBytes(input, at + 4, 4) : prefix, 0);
  if (length === 0) return 'end';
  if (length > MOST_METADATA_BYTES) throw new Error('it is in another format');
  const body = at + (continues ? 8 : 4) + length;
  const head = yield* readBytes(input, body - length, length);
  const get = readObject(head, 0);
  const [version, header] = [get(4, readInt16, 0) as 4, get(8, readOffset, 0)];
  const place = { body, end: body + Math.max(0, get(10, readInt64, 0)) };
  switch (get(6, readUint8, 0)) {
    case SCHEMA:
      return { ...place, fields: schemaAt(head, header) };
    case DICTIONARY: {
      const { id, isDelta, data } = decodeDictionaryBatch(head, header, version);
      return { ...place, batch: data, dictionary: { id, isDelta } };
    }
    case RECORD_BATCH:
      return { ...place, batch: decodeRecordBatch(head, header, version) };
    default:
      throw new Error('it holds a message that is not part of a table');
  }
}

export function* readFooter(input: Input, size: number): Task<Footer> {
  const tailAt = size - 4 - MAGIC.length;
  const tail = yield* readBytes(input, tailAt, size - tailAt);
  if (decodeText(tail, 4, tail.length) !== MAGIC) throw new Error(CUT_OFF);
  const length = readInt32(tail, 0);
  const get = readObject(yield* readBytes(input, tailAt - length, length), 0);
  const places = (slot: number): number[] => get(slot, decodeBlocks, []).map(({ offset }) => offset);
  return { fields: get(6, schemaAt, []), dictionaries: places(8), batches: places(10) };
}

function schemaAt(bytes: Uint8Array, at: number): ArrowField[] {
  const { fields, endianness } = decodeSchema(bytes, at, 4);
  if (endianness) throw new Error('it is big-endian');
  return fieldsFrom(fields as LibraryField[]);
}
