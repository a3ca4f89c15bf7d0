import { cellEnd, cellStart, locate } from './cell';
import { byteAt, MISSES, setWord, TEXT, VALUES } from './memory';

const ZERO = 48;
const POINT = 46;
const SPACE = 32;
const T = 84;
const Z = 90;
const COLON = 58;
const DATE_BYTES = 10;
const TIMESTAMP_BYTES = 19;

const DAYS_IN_MONTH = memory.data<u8>([0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]);

function pair(at: i32): i32 {
  return (byteAt(at) - ZERO) * 10 + byteAt(at + 1) - ZERO;
}

/** Days since 1970, or `i32.MIN_VALUE` for February 29, a day that there is not, or a year that a double cannot time. */
function daysAt(start: i32): i32 {
  const year = pair(start) * 100 + pair(start + 2);
  const month = pair(start + 5);
  const day = pair(start + 8);
  if (year < 1700 || year > 2250 || <u32>(month - 1) > 11) return i32.MIN_VALUE;
  if (day < 1 || day > <i32>load<u8>(DAYS_IN_MONTH + month)) return i32.MIN_VALUE;
  const years = <u32>(year - <i32>(month < 3));
  const months = <u32>(month + (month < 3 ? 9 : -3));
  return <i32>(years * 365 + years / 4 - years / 100 + years / 400 + (153 * months + 2) / 5) + day - 719_469;
}

/** The microseconds of `05:06:07`, `05:06:07.25` or either with a Z; or -1. The first five bytes are checked already. */
function microsAt(start: i32, end: i32): i64 {
  if (byteAt(start + 5) !== COLON || <u32>(byteAt(start + 6) - ZERO) > 5 || <u32>(byteAt(start + 7) - ZERO) > 9)
    return -1;
  if (pair(start) > 23 || pair(start + 3) > 59) return -1;
  let micros = <i64>((pair(start) * 60 + pair(start + 3)) * 60 + pair(start + 6)) * 1_000_000;
  const last = end - <i32>(byteAt(end - 1) === Z);
  if (last === start + 8) return micros;
  if (byteAt(start + 8) !== POINT || last === start + 9) return -1;
  for (let at = start + 9, unit: u32 = 100_000; at < last; at++, unit /= 10) {
    if (<u32>(byteAt(at) - ZERO) > 9) return -1;
    micros += (byteAt(at) - ZERO) * unit;
  }
  return micros;
}

/**
 * Reads the cells of a column that are ISO dates as days, or with `timestamps`, those that are ISO timestamps with no
 * offset as microseconds. They go to `VALUES`. It lists the other rows in `MISSES`, and returns how many they are.
 */
export function readTimes(column: i32, count: i32, timestamps: bool): i32 {
  const lowest = i8x16(48, 48, 48, 48, 45, 48, 48, 45, 48, 48, 0, 48, 48, 58, 48, 48);
  const ranges = i8x16(9, 9, 9, 9, 0, 9, 9, 0, 9, 9, -1, 9, 9, 0, 9, 9);
  let misses = 0;
  for (let row = 0; row < count; row++) {
    inline.always(locate(row, column, true));
    const start = cellStart;
    const length = cellEnd - start;
    const wrong = i8x16.bitmask(i8x16.gt_u(i8x16.sub(v128.load(start, TEXT), lowest), ranges));
    const between = byteAt(start + DATE_BYTES);
    const fits = timestamps
      ? length >= TIMESTAMP_BYTES && wrong === 0 && (between === T || between === SPACE)
      : length === DATE_BYTES && (wrong & ((1 << DATE_BYTES) - 1)) === 0;
    const days = fits ? inline.always(daysAt(start)) : i32.MIN_VALUE;
    const micros = fits && timestamps ? inline.always(microsAt(start + DATE_BYTES + 1, start + length)) : 0;
    if (days === i32.MIN_VALUE || micros < 0) setWord(MISSES, misses++, row);
    else store<f64>(row << 3, timestamps ? <f64>(<i64>days * 86_400 * 1_000_000 + micros) : <f64>days, VALUES);
  }
  return misses;
}
