import { dayOf, parseTimestamp } from '../../data/time';
import type { Type, Value } from '../../data/types/type';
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

/** An amount as ledgers print it, such as `$5`, `5 €`, `(5)`, `5-` or `５`, as a plain `5` or `-5`. Other text stays. */
export function bareAmount(text: string): string {
  return text
    .replace(/[\uff01-\uff5e]/g, (wide) => wide.normalize('NFKC'))
    .replace(/^([-+−(]?)\p{Sc}\s*(?=[-(.\d])|(?<=\d)\s?\p{Sc}(?=\)?$)/u, '$1')
    .replace(/^\((\d[^()]*)\)$|^(\d[^-]*)-$/, '-$1$2');
}

/** A cell as a value of `type`, or `undefined` if it is not one. */
export function parseCell(text: string, type: Type, notation?: Notation, dateFormat?: string): Value | undefined {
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
    case 'date':
    case 'timestamp': {
      const iso = dateFormat ? undefined : parseTimestamp(text);
      if (iso !== undefined) return type.kind === 'date' ? dayOf(iso) : iso;
      const date = readDate(
        text,
        notation === 'day first' || notation === 'month first' ? notation : undefined,
        dateFormat,
      );
      return date && (type.kind === 'date' ? dayOf(date.timestamp) : date.timestamp);
    }
    case 'json':
      try {
        return parseJson(new TextEncoder().encode(text));
      } catch {
        return undefined;
      }
  }
}
