import { cellEnd, cellStart, locate } from './cell';
import { byteAt, MISSES, setWord, TEXT, VALUES } from './memory';

const MINUS = 45;
const ZERO = 48;

const POWERS_OF_TEN = memory.data<f64>([
  1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
]);

const EACH_BYTE: u64 = ((<u64>0x01010101) << 32) | 0x01010101;

/** Reads a row's cell if it is an integer of up to eight characters. This takes a third of the time of the general way. */
function readShortInteger(row: i32, start: i32, length: i32): bool {
  const bytes = load<u64>(start, TEXT);
  const negative = <i32>(<u8>bytes === MINUS);
  const count = length - negative;
  const unsigned = (bytes ^ (EACH_BYTE * ZERO)) >> <u64>(negative << 3);
  const digits = unsigned << (<u64>(64 - (count << 3)));
  const refused = <i32>(length > 8) | <i32>(count < 1) | (<i32>(<u8>unsigned === 0) & <i32>(count > 1));
  if ((((digits | (digits + EACH_BYTE * 0x76)) & (EACH_BYTE * 0x80)) | <u64>refused) !== 0) return false;
  const twos = ((digits * 0x0a01) >> 8) & (((<u64>0x00ff00ff) << 32) | 0x00ff00ff);
  const fours = ((twos * 0x64_0001) >> 16) & (((<u64>0xffff) << 32) | 0xffff);
  setValue(row, <f64>(<i32>((fours * (((<u64>10_000) << 32) | 1)) >> 32)), negative);
  return true;
}

function setValue(row: i32, size: f64, negative: i32): void {
  store<i64>(row << 3, reinterpret<i64>(size) | ((<i64>negative) << 63), VALUES);
}

/**
 * Reads the cells of a column that are numbers of up to 15 digits into `VALUES`, and lists the other rows in `MISSES`.
 * Returns how many those are. `point` is -1 to take no fractions; `threePlaces` takes only those like 1.234.
 * A cell's digits are handled all at once, as a loop over them would branch unpredictably on its length.
 */
export function readNumbers(column: i32, count: i32, point: i32, threePlaces: bool): i32 {
  const lanes = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  const points = i8x16.splat(<i8>point);
  const zeros = i8x16.splat(<i8>ZERO);
  const nines = i8x16.splat(9);
  const tensAndOnes = i16x8.splat(0x0a01);
  const hundreds = i32x4.splat(0x0001_0064);
  const myriads = i32x4.splat(0x0001_2710);
  let misses = 0;
  for (let row = 0; row < count; row++) {
    inline.always(locate(row, column, true));
    let start = cellStart;
    const end = cellEnd;
    if (point < 0 && inline.always(readShortInteger(row, start, end - start))) continue;

    const negative = <i32>(byteAt(start) === MINUS);
    start += negative;
    const length = end - start;
    const bytes = v128.load(start, TEXT);
    const whole = ctz(i8x16.bitmask(i8x16.eq(bytes, points)) | (1 << length));
    const hasPoint = <i32>(whole < length);
    const places = length - whole - hasPoint;
    // Moves the digits to the right edge and closes the gap of the point. Lanes with a negative source become zero.
    let sources = i8x16.add(lanes, i8x16.splat(<i8>(whole + places - 16)));
    sources = i8x16.sub(sources, i8x16.ge_s(sources, i8x16.splat(<i8>whole)));
    const digits = i8x16.swizzle(i8x16.sub(bytes, zeros), sources);

    const startsWithZero = <i32>(byteAt(start) === ZERO);
    const refused =
      <i32>(<u32>(length - hasPoint - 1) >= 15) |
      <i32>(whole === 0) |
      <i32>(places < hasPoint) |
      (startsWithZero & <i32>(whole > 1)) |
      <i32>v128.any_true(i8x16.sub_sat_u(digits, nines)) |
      (<i32>threePlaces & hasPoint & (<i32>(places !== 3) | <i32>(whole > 3) | startsWithZero));
    if (refused) {
      setWord(MISSES, misses++, row);
      continue;
    }
    const fours = i32x4.dot_i16x8_s(i16x8.shr_u(i16x8.mul(digits, tensAndOnes), 8), hundreds);
    const eights = i32x4.dot_i16x8_s(i16x8.narrow_i32x4_s(fours, fours), myriads);
    const integer = <i64>i32x4.extract_lane(eights, 0) * 100_000_000 + <i64>i32x4.extract_lane(eights, 1);
    // One division of two exact doubles rounds correctly.
    inline.always(setValue(row, <f64>integer / load<f64>(POWERS_OF_TEN + (places << 3)), negative));
  }
  return misses;
}
