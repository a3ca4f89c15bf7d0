import { cellEnd, cellStart, locate, QUOTE } from './cell';
import { ANSWERS, byteAt, CODES, MISSES, setWord, TEXT, VALUES } from './memory';

const SPACE = 32;

/** As `mix` in src/data/arrays.ts. */
function mix(hash: u32, word: u32): u32 {
  const product = (hash ^ word) * 0x9e3779b1;
  return product ^ (product >>> 15);
}

/**
 * Copies the cells of a column as the entries of a plain dictionary: `VALUES` gets its words, `CODES` its starts and
 * `ANSWERS` its hashes, and row n has the code n + 1. One more start tells where the words end. It lists in `MISSES`
 * the cells that may mean other text: those of at most `short` bytes, and those with a space at an end, a byte that is
 * not ASCII, or the byte `special`. Returns how many they are. If `special` is a quote, cells lose their quotes.
 */
export function copyTexts(column: i32, count: i32, special: i32, short: i32): i32 {
  const specials = i8x16.splat(<i8>special);
  let misses = 0;
  let used = 2;
  store<i64>(VALUES, 0);
  setWord(CODES, 0, 0);
  setWord(ANSWERS, 0, 0);
  for (let row = 0; row < count; row++) {
    inline.always(locate(row, column, special === QUOTE));
    const start = cellStart;
    const length = max(0, cellEnd - start);
    const entry = VALUES + ((<usize>used) << 2);
    let unusual = <i32>(length <= short) | <i32>(byteAt(start) <= SPACE) | <i32>(byteAt(start + length - 1) <= SPACE);
    for (let done = 0; done < length; done += 16) {
      const bytes = v128.load(start + done, TEXT);
      v128.store(entry + done, bytes, 4);
      unusual |= i8x16.bitmask(v128.or(bytes, i8x16.eq(bytes, specials))) & ((1 << min(16, length - done)) - 1);
    }
    store<i32>(entry, length);
    const whole = length & ~3;
    const last = load<u32>(start + whole, TEXT) & ((1 << ((length & 3) << 3)) - 1);
    store<u32>(entry + whole, last, 4);
    let hash = <u32>length;
    for (let done = 0; done < whole; done += 4) hash = inline.always(mix(hash, load<u32>(start + done, TEXT)));
    hash = inline.always(mix(hash, last)) * 0x85ebca6b;
    setWord(CODES, row + 1, used);
    setWord(ANSWERS, row + 1, hash ^ (hash >>> 16));
    setWord(MISSES, misses, row);
    misses += <i32>(unusual !== 0);
    used += (length >> 2) + 2;
  }
  setWord(CODES, count + 1, used);
  return misses;
}
