/** The longest text that the kernels take: a window, and the line end that a file may lack. */
export const MOST_BYTES: i32 = (1 << 18) + 1;

/** Room for a word for each byte of text, and some to spare. Pages that are never touched cost nothing. */
const ARRAY: usize = (1 << 20) + 1024;

/** The text, after the compiler's static data. Kernels read a little way before and after it. */
export const TEXT: usize = 4096;
/** -1, then the place of each separator. */
export const ENDS: usize = TEXT + ARRAY;
/** 0, then for each line the index in `ENDS` of its end. So item n comes before the first field of line n. */
export const LINES: usize = ENDS + ARRAY;
/** By row, what a kernel made of a column. */
export const VALUES: usize = LINES + ARRAY;
export const CODES: usize = VALUES + 2 * ARRAY;
/** The rows that a kernel leaves to JavaScript. */
export const MISSES: usize = CODES + ARRAY;
/** For each miss of a cache: the slot that waits for its code, if any, and that code. */
export const WAITING: usize = MISSES + ARRAY;
export const ANSWERS: usize = WAITING + ARRAY;
/** For JSON, the text that rows repeat. */
export const LEADS: usize = ANSWERS + ARRAY;
/** For Parquet: a page as it is stored, and after it the page unpacked. */
export const PAGE: usize = LEADS + ARRAY;
export const PAGE_BYTES: i32 = 16 << 20;
export const CACHES: usize = PAGE + PAGE_BYTES + 1024;

export function wordAt(array: usize, index: i32): i32 {
  return load<i32>(array + ((<usize>index) << 2));
}

export function setWord(array: usize, index: i32, word: i32): void {
  store<i32>(array + ((<usize>index) << 2), word);
}

export function byteAt(at: i32): i32 {
  return <i32>load<u8>(TEXT + at);
}
