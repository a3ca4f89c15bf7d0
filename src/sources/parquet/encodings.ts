import { alpDecode } from 'hyparquet/src/alp.js';
import { deltaByteArray, deltaLengthByteArray } from 'hyparquet/src/delta.js';
import { readVarInt } from 'hyparquet/src/thrift.js';
import type { DataReader, Encoding } from 'hyparquet/src/types.js';
import { unpackDeltas } from './deltas';
import type { Leaf } from './fields';

export function viewOf({ buffer, byteOffset, byteLength }: ArrayBufferView): DataView {
  return new DataView(buffer, byteOffset, byteLength);
}

/** Where the value whose length is stored at `at` ends. */
export function endOf(view: DataView, at: number, limit: number): number {
  const end = at + 4 + view.getUint32(at, true);
  if (end > limit) throw new Error('a page ends inside a value');
  return end;
}

function bytesOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}

/** Reads `count` integers of `width` bits, all below `limit`, from the runs in which levels and indexes are stored. */
export function readRuns(bytes: Uint8Array, width: number, count: number, limit: number): Int32Array {
  if (width > 32) throw new Error('a page has an impossible bit width');
  const integers = new Int32Array(count);
  const reader: DataReader = { view: viewOf(bytes), offset: 0 };
  let highest = 0;
  for (let done = 0; done < count && width > 0; ) {
    const header = readVarInt(reader);
    const packed = (header & 1) === 1;
    const end = Math.min(count, done + (header >>> 1) * (packed ? 8 : 1));
    if (packed) {
      highest = Math.max(highest, unpack(bytes, reader, width, integers, done, end));
      reader.offset += (header >>> 1) * width;
    } else {
      let value = 0;
      for (let shift = 0; shift < width; shift += 8) value |= reader.view.getUint8(reader.offset++) << shift;
      integers.fill(value, done, end);
      highest = Math.max(highest, value >>> 0);
    }
    done = end;
  }
  if (count > 0 && highest >= limit) throw new Error('a page has an index or a level that is out of range');
  return integers;
}

/** Whether the first run holds `count` times one level, as it does on most pages, which have no NULL. */
export function isOneRun(bytes: Uint8Array, level: number, count: number): boolean {
  if (count === 0) return true;
  const reader: DataReader = { view: viewOf(bytes), offset: 0 };
  return readVarInt(reader) === count * 2 && bytes[reader.offset] === level;
}

/** Returns the highest of the integers. */
function unpack(
  bytes: Uint8Array,
  reader: DataReader,
  width: number,
  out: Int32Array,
  from: number,
  to: number,
): number {
  const { view, offset } = reader;
  if (offset + Math.ceil(((to - from) * width) / 8) > bytes.length) throw new Error('a page ends inside a run');
  const mask = -1 >>> (32 - width);
  // One load holds a whole value of up to 25 bits, wherever in a byte it starts.
  const loaded = width > 25 ? from : Math.min(to, from + Math.floor(((bytes.length - offset - 4) * 8) / width));
  let highest = 0;
  let bit = 0;
  let i = from;
  for (; i < loaded; i++, bit += width) {
    const value = (view.getInt32(offset + (bit >>> 3), true) >> (bit & 7)) & mask;
    out[i] = value;
    if (value > highest) highest = value;
  }
  for (; i < to; i++) {
    for (let place = 0; place < width; place++, bit++)
      out[i] |= ((bytes[offset + (bit >>> 3)] >> (bit & 7)) & 1) << place;
    highest = Math.max(highest, out[i] >>> 0);
  }
  return highest;
}

/**
 * The `count` values of a page as the PLAIN encoding lays them out, but with a byte to each boolean. So every type
 * is converted from one layout, whatever its encoding.
 */
export function plainBytes(bytes: Uint8Array, encoding: Encoding, leaf: Leaf, count: number): Uint8Array {
  if (count === 0) return bytes;
  const reader: DataReader = { view: viewOf(bytes), offset: 0 };
  if (leaf.physical === 'BOOLEAN') {
    const bits = encoding === 'RLE' ? readRuns(bytes.subarray(4), 1, count, 2) : new Int32Array(count);
    if (encoding !== 'RLE') unpack(bytes, reader, 1, bits, 0, count);
    return new Uint8Array(bits);
  }
  switch (encoding) {
    case 'PLAIN':
      return bytes;
    case 'BYTE_STREAM_SPLIT':
      return interleave(bytes, leaf.width, count);
    case 'ALP':
      return bytesOf(alpDecode(reader, count, leaf.physical) as Float32Array | Float64Array);
    case 'DELTA_BINARY_PACKED':
      return bytesOf(unpackDeltas(reader, count, leaf.width === 4 ? 1 : 2));
    case 'DELTA_LENGTH_BYTE_ARRAY':
    case 'DELTA_BYTE_ARRAY': {
      const values: Uint8Array[] = [];
      (encoding === 'DELTA_BYTE_ARRAY' ? deltaByteArray : deltaLengthByteArray)(reader, count, values);
      if (reader.offset > bytes.length) throw new Error('a page ends inside a value');
      return joined(values, leaf.width === 0 ? 4 : 0);
    }
    default:
      throw new Error(`a page has the unknown encoding ${encoding}`);
  }
}

function interleave(streams: Uint8Array, width: number, count: number): Uint8Array {
  if (streams.length < width * count) throw new Error('a page has too few values');
  const bytes = new Uint8Array(width * count);
  for (let stream = 0; stream < width; stream++) {
    for (let i = 0; i < count; i++) bytes[i * width + stream] = streams[stream * count + i];
  }
  return bytes;
}

function joined(values: readonly Uint8Array[], lengthBytes: number): Uint8Array {
  const bytes = new Uint8Array(values.reduce((sum, { length }) => sum + lengthBytes + length, 0));
  const view = viewOf(bytes);
  let at = 0;
  for (const value of values) {
    if (lengthBytes > 0) view.setInt32(at, value.length, true);
    bytes.set(value, at + lengthBytes);
    at += lengthBytes + value.length;
  }
  return bytes;
}
