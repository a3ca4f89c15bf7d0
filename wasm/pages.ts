// The two loops that every byte of a Parquet page goes through.
import { CODES, setWord } from './memory';

/** Copies 16 bytes at a time, and so writes up to 15 too many. `to` must be at least 16 past `from`, or before it. */
function copyLoosely(to: usize, from: usize, length: u32): void {
  for (let done: u32 = 0; done < length; done += 16) v128.store(to + done, v128.load(from + done));
}

/** Unpacks the Snappy block from `start` to `end` into `size` bytes at `out`. Returns false if it is damaged. */
export function unsnappy(start: usize, end: usize, out: usize, size: u32): bool {
  const outEnd = out + size;
  let at = start;
  let to = out;
  while (at < end && load<u8>(at++) >= 0x80) {}
  while (at < end) {
    const tag = <u32>load<u8>(at++);
    let length = (tag >> 2) + 1;
    if ((tag & 3) === 0) {
      if (length > 60) {
        const lengthBytes = length - 60;
        length = (load<u32>(at) & (u32.MAX_VALUE >> (32 - 8 * lengthBytes))) + 1;
        at += lengthBytes;
      }
      if (at > end || length > <u32>(end - at) || length > <u32>(outEnd - to)) return false;
      inline.always(copyLoosely(to, at, length));
      at += length;
    } else {
      let distance = load<u32>(at);
      if ((tag & 3) === 1) {
        length = ((tag >> 2) & 7) + 4;
        distance = ((tag >> 5) << 8) | (distance & 0xff);
      } else if ((tag & 3) === 2) distance &= 0xffff;
      at += (tag & 3) === 3 ? 4 : tag & 3;
      if (distance === 0 || distance > <u32>(to - out) || length > <u32>(outEnd - to)) return false;
      if (distance >= 16) inline.always(copyLoosely(to, to - distance, length));
      else for (let i: u32 = 0; i < length; i++) store<u8>(to + i, load<u8>(to + i - distance));
    }
    to += length;
  }
  return at === end && to === outEnd;
}

/**
 * Reads `count` integers of `width` bits, from 1 to 24, into `CODES`, from the runs between `start` and `end`. Returns
 * the highest of them, or -1 if the runs are damaged.
 */
export function unpackRuns(start: usize, end: usize, width: i32, count: i32): i32 {
  const mask = (1 << width) - 1;
  let highest = 0;
  let at = start;
  for (let done = 0; done < count; ) {
    let header = 0;
    for (let shift = 0, more = true; more; shift += 7) {
      if (at >= end || shift > 21) return -1;
      header |= (<i32>load<u8>(at) & 0x7f) << shift;
      more = load<u8>(at++) >= 0x80;
    }
    const packed = (header & 1) === 1;
    const length = min(count - done, packed ? (header >> 1) * 8 : header >> 1);
    if (at + (((packed ? length * width : width) + 7) >> 3) > end) return -1;
    for (let i = 0, bit = 0, step = packed ? width : 0; i < length; i++, bit += step) {
      const value = (load<i32>(at + (bit >> 3)) >> (bit & 7)) & mask;
      setWord(CODES, done + i, value);
      highest = max(highest, value);
    }
    at += packed ? (length * width) >> 3 : (width + 7) >> 3;
    done += length;
  }
  return highest;
}
