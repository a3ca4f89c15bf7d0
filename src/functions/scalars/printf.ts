import { BykeyError, quoted } from '../../data/errors';
import { padded } from '../../data/time';
import { toJs, toText } from '../../data/types/definitions';
import type { Type, Value } from '../../data/types/type';
import { isNumeric, typeName } from '../../data/types/type';
import { charactersOf, sliceCharacters } from './characters';
import { definer, lenient } from './lift';

const FIELD = /%(?:(\d+)\$)?([-+ 0,]*)(\d*)(?:\.(\d*))?(.?)/gsu;
const BASES: Readonly<Record<string, number>> = { d: 10, i: 10, x: 16, X: 16, o: 8, b: 2 };
const MAX_PRECISION = 1000;

/** `size` times ten to the `places`, rounded as C does: from the double's exact value, and a tie to even. */
function scaled(size: number, places: number): string {
  let [whole, divisor] = [size, 1n];
  for (; !Number.isInteger(whole); whole *= 2) divisor *= 2n;
  const power = 10n ** BigInt(Math.abs(places));
  const [top, bottom] = places < 0 ? [BigInt(whole), divisor * power] : [BigInt(whole) * power, divisor];
  const [quotient, twiceRest] = [top / bottom, 2n * (top % bottom)];
  return String(twiceRest > bottom || (twiceRest === bottom && quotient % 2n === 1n) ? quotient + 1n : quotient);
}

function fixed(size: number, places: number): string {
  // The built-in rounds a tie up, and only a number with so few binary places can be one.
  if (places <= 100 && !Number.isInteger(size * 2 ** (places + 1)) && size < 1e21) return size.toFixed(places);
  const digits = scaled(size, places).padStart(places + 1, '0');
  return places === 0 ? digits : `${digits.slice(0, -places)}.${digits.slice(-places)}`;
}

function scientific(size: number, places: number): string {
  let exponent = Number(size.toExponential(100).split('e')[1]);
  if (scaled(size, places - exponent).length > places + 1) exponent++;
  const digits = scaled(size, places - exponent).padEnd(places + 1, '0');
  return `${digits[0]}${places > 0 ? '.' : ''}${digits.slice(1)}e${exponent < 0 ? '-' : '+'}${padded(Math.abs(exponent), 2)}`;
}

/** So many significant digits, in the shorter of the two forms, without trailing zeros. */
function general(size: number, digits: number): string {
  const [mantissa, power] = scientific(size, digits - 1).split('e');
  const trimmed = (text: string): string => (text.includes('.') ? text.replace(/\.?0*$/, '') : text);
  return +power < -4 || +power >= digits ? `${trimmed(mantissa)}e${power}` : trimmed(fixed(size, digits - 1 - +power));
}

/** A number without its sign, or nothing if the conversion does not take it. */
function digitsOf(value: number | bigint, conversion: string, precision: number | undefined): string | undefined {
  if (conversion in BASES) {
    if (typeof value === 'number' && !Number.isInteger(value)) return undefined;
    return BigInt(value < 0 ? -value : value)
      .toString(BASES[conversion])
      .padStart(precision ?? 0, '0');
  }
  const size = Math.abs(Number(value));
  if (!Number.isFinite(size)) return size === Infinity ? 'inf' : 'nan';
  if (/f/i.test(conversion)) return fixed(size, precision ?? 6);
  return /e/i.test(conversion) ? scientific(size, precision ?? 6) : general(size, Math.max(1, precision ?? 6));
}

function printf([format, ...values]: Value[], [, ...types]: readonly Type[], zone?: string): Value {
  if (format === null || values.includes(null)) return null;
  let next = 0;
  return String(format).replace(FIELD, (field, position, flags: string, width, places, conversion: string) => {
    if (field === '%%') return '%';
    const refuse = (problem: string): never => {
      throw new BykeyError('input', `${quoted(field)} in the format ${quoted(String(format))} ${problem}`);
    };
    const precision = places === undefined ? undefined : Number(places);
    if (!/^[scdixXobfFeEgG]$/.test(conversion) || Number(precision) > MAX_PRECISION) {
      refuse('is not a field such as %s, %d or %.2f. Write %% for a percent sign.');
    }
    const i = position ? position - 1 : next++;
    const type = types[i] ?? refuse('has no argument. Add one.');
    const pad = (text: string): string => {
      const spaces = ' '.repeat(Math.max(0, width - charactersOf(text).length));
      return flags.includes('-') ? text + spaces : spaces + text;
    };
    if (conversion === 's') return pad(sliceCharacters(toText(values[i], type, zone), 0, precision));
    if (!isNumeric(type) && type.kind !== 'boolean')
      refuse(`needs a number, not ${typeName(type)}. Use %s, or a cast.`);
    const value = (type.kind === 'decimal' ? toJs(values[i], type) : values[i]) as number | bigint;
    if (conversion === 'c') return pad(String.fromCodePoint(Number(value)));
    let digits =
      digitsOf(value, conversion, precision) ?? refuse(`needs a whole number, not ${value}. Use ROUND, or %f.`);
    if (flags.includes(',')) digits = digits.replace(/^\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ','));
    if (/[XFEG]/.test(conversion)) digits = digits.toUpperCase();
    const sign = value < 0 ? '-' : flags.includes('+') ? '+' : flags.includes(' ') ? ' ' : '';
    const hasZeros = flags.includes('0') && !flags.includes('-') && Number.isFinite(Number(value));
    return pad(sign + (hasZeros ? digits.padStart(width - sign.length, '0') : digits));
  });
}

export const PRINTF = definer('text', { failsOn: { printf: 'any' } })(
  'printf',
  'PRINTF(format, x, …)',
  "Writes values as C's `printf` does, with `%s %d %f %e %g %x %o %b %c`, as in `'%-10s %,.2f'`. The flag `,` groups thousands.",
  lenient({ args: ['text'], rest: 'any', returns: 'text' }, printf),
);
