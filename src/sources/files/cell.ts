import { parseClock } from '../../data/time';
import { parseDecimal } from '../../data/types/decimal';
import { textToInterval } from '../../data/types/interval';
import type { Type, Value } from '../../data/types/type';
import { dayInZone, parseInZone } from '../../data/zones';
import { parseJson } from '../json/parse';
import { type DateOrder, readDate } from './date-text';

/** How a cell is written: numbers by their decimal separator, and dates by their order. */
export type Notation = '.' | ',' | DateOrder;

const NULL_WORDS = /^(?:|na|n\/a|#n\/a|null|\\n)$/i;

/** Whether a cell is NULL where it stands among numbers, dates or booleans. */
export function isNullWord(text: string): boolean {
  return NULL_WORDS.test(text);
}

/** Thousands are set off by the other separator, a space or an apostrophe, in threes or as in India. */
const NUMBERS = {
  '.': /^([-+−]?)(\d*|[1-9]\d{0,2}([, '’\u00a0\u202f\u2009])\d{3}(?:\3\d{3})*|[1-9]\d?(?:,\d\d)+,\d{3})(\.\d*)?(e[-+]?\d+)?$/i,
  ',': /^([-+−]?)(\d*|[1-9]\d{0,2}([. '’\u00a0\u202f\u2009])\d{3}(?:\3\d{3})*)(,\d+)?(e[-+]?\d+)?$/i,
};

/** A number as `Number()` reads it, and `BigInt()` too if it is an integer. */
export function plainNumber(text: string, decimal: '.' | ','): string | undefined {
  const match = NUMBERS[decimal].exec(text);
  if (!match) {
    if (/^[-+]?nan$/i.test(text)) return 'NaN';
    return /^[-+]?inf(inity)?$/i.test(text) ? `${text[0] === '-' ? '-' : ''}Infinity` : undefined;
  }
  const [, sign, whole, grouped, fraction = '', exponent = ''] = match;
  if (whole === '' && fraction.length < 2) return undefined;
  const digits = grouped || whole.includes(',') ? whole.replace(/\D/g, '') : whole;
  return `${sign === '' || sign === '+' ? '' : '-'}${digits}${fraction.replace(',', '.')}${exponent}`;
}

/** A sign such as `€` or `R$`, a word such as `kr`, or three capitals that may be a code such as `CHF`. */
const CURRENCY = '[A-Z]{0,3}\\p{Sc}|[A-Z]{3}|(?:kr|Kč|zł|Ft|lei|Rs|Rp|Fr|руб)\\.?|円|元';
const BEFORE = new RegExp(`^([-+−(]?)(${CURRENCY})\\s*(?=[-(.\\d])`, 'u');
const AFTER = new RegExp(`(?<=[-\\d])()\\s*(${CURRENCY})(?=\\)?$)`, 'u');
let codes: ReadonlySet<string> | undefined;

/** The currency that an amount names. */
export function currencyOf(text: string): string | undefined {
  const currency = (BEFORE.exec(text) ?? AFTER.exec(text))?.[2];
  if (!currency || !/^[A-Z]{3}$/.test(currency)) return currency;
  codes ??= new Set(Intl.supportedValuesOf('currency'));
  return codes.has(currency) ? currency : undefined;
}

/** An amount as ledgers print it, such as `$5`, `5 CHF`, `(5)`, `5-`, `$-`, `5%` or `５`, as a plain number. Other text stays. */
export function bareAmount(text: string): string {
  const narrow = text.replace(/[\uff01-\uff5e]/g, (wide) => wide.normalize('NFKC'));
  const bare = currencyOf(narrow)
    ? narrow.replace(BEFORE.test(narrow) ? BEFORE : AFTER, '$1').replace(/^-$/, '0')
    : narrow;
  return bare.replace(/^\((\d[^()]*)\)$|^(\d[^-]*)-$/, '-$1$2').replace(/(?<=\d)\s?%$/, 'e-2');
}

/** How the cells of a column are written. */
export interface CellStyle {
  readonly notation?: Notation;
  readonly dateFormat?: string;
  /** For a time with no offset. */
  readonly zone?: string;
}

/** A cell as a value of `type`, or `undefined` if it is not one. */
export function parseCell(text: string, type: Type, { notation, dateFormat, zone }: CellStyle = {}): Value | undefined {
  switch (type.kind) {
    case 'text':
      return text;
    case 'null':
      return undefined;
    case 'boolean':
      return /^(true|t|yes|y|1)$/i.test(text) ? 1 : /^(false|f|no|n|0)$/i.test(text) ? 0 : undefined;
    case 'number':
    case 'bigint': {
      const plain = plainNumber(text, notation === ',' ? ',' : '.');
      if (plain === undefined || type.kind === 'number') return plain && Number(plain);
      if (/^-?\d+(\.0*)?$/.test(plain)) return BigInt(plain.split('.')[0]);
      return Number.isSafeInteger(Number(plain)) ? BigInt(Number(plain)) : undefined;
    }
    case 'decimal':
      return parseDecimal(plainNumber(text, notation === ',' ? ',' : '.') ?? '', type);
    case 'time':
      return parseClock(text);
    case 'interval':
      // A bare number could be of any unit.
      return /[:a-z]/i.test(text) ? textToInterval(text) : undefined;
    case 'date':
    case 'timestamp': {
      const order = notation === 'day first' || notation === 'month first' ? notation : undefined;
      const iso = dateFormat ? undefined : parseInZone(text.replace(/^\d{4}-\d\d$/, '$&-01'), zone);
      const timestamp = iso ?? readDate(text, order, dateFormat, zone)?.timestamp;
      return timestamp === undefined || type.kind === 'timestamp' ? timestamp : dayInZone(timestamp, zone);
    }
    case 'json':
      try {
        return parseJson(new TextEncoder().encode(text));
      } catch {
        return undefined;
      }
  }
}
