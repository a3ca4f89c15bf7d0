import { readVarInt, readZigZagBigInt } from 'hyparquet/src/thrift.js';
import type { DataReader } from 'hyparquet/src/types.js';

/**
 * Decodes DELTA_BINARY_PACKED into integers of one or two 32-bit words, the low word first. All sums are made in 64 bits
 * and wrap around, since some writers give the differences of 32-bit integers in 33 bits and others in 32.
 */
export function unpackDeltas(reader: DataReader, count: number, words: 1 | 2): Int32Array {
  const { view } = reader;
  const [blockSize, miniblocks, total] = [readVarInt(reader), readVarInt(reader), readVarInt(reader)];
  const miniblockSize = blockSize / miniblocks;
  if (!(miniblockSize > 0 && miniblockSize % 8 === 0 && total >= count))
    throw new Error('a page has impossible blocks');
  const integers = new Int32Array(count * words);
  let [low, high] = wordsOf(readZigZagBigInt(reader));
  integers.set([low, high].slice(0, words));
  for (let done = 1; done < count; ) {
    const [leastLow, leastHigh] = wordsOf(readZigZagBigInt(reader));
    const widths = reader.offset;
    reader.offset += miniblocks;
    for (let miniblock = 0; miniblock < miniblocks && done < count; miniblock++) {
      const width = view.getUint8(widths + miniblock);
      if (width > 64) throw new Error('a page has an impossible bit width');
      const end = Math.min(count, done + miniblockSize);
      for (let bit = 8 * reader.offset; done < end; done++, bit += width) {
        const sum = (low >>> 0) + (leastLow >>> 0) + bitsAt(view, bit, Math.min(width, 32));
        low = integers[done * words] = sum | 0;
        if (words === 1) continue;
        high = (high + leastHigh + bitsAt(view, bit + 32, width - 32) + Math.floor(sum / 2 ** 32)) | 0;
        integers[done * 2 + 1] = high;
      }
      reader.offset += (miniblockSize * width) / 8;
    }
  }
  return integers;
}

function wordsOf(integer: bigint): [low: number, high: number] {
  return [Number(BigInt.asIntN(32, integer)), Number(BigInt.asIntN(32, integer >> 32n))];
}

/** Up to 32 bits, unsigned. */
function bitsAt(view: DataView, bit: number, width: number): number {
  if (width <= 0) return 0;
  const [at, shift] = [Math.floor(bit / 8), bit & 7];
  let bits = view.getUint8(at) >>> shift;
  for (let have = 8 - shift, next = at + 1; have < width; have += 8) bits |= view.getUint8(next++) << have;
  return (bits & (-1 >>> (32 - width))) >>> 0;
}
