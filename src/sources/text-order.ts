// Text such as "9" and "10", or "9:30" and "12:05", sorts without an error, but not as its writer meant.

import type { Column } from '../data/column';
import { lengthOf, valueAt } from '../data/column';
import { quoted } from '../data/errors';
import { parseClock } from '../data/time';
import { textToInterval } from '../data/types/interval';
import { compareText } from '../data/utf8';
import { COMPARED_AS } from '../data/values';
import { bareAmount, isNullWord, plainNumber } from './files/cell';
import { dateFormatsOf, readDate } from './files/date-text';

/** How many different values of each partition are looked at. */
const SAMPLE_VALUES = 64;

/** Adds some values of a batch's column to `sample`, from all over the batch. */
export function sampleText(column: Column, sample: string[]): void {
  const length = lengthOf(column);
  const step = Math.max(1, Math.floor(length / SAMPLE_VALUES));
  for (let row = 0; row < length && sample.length < 4 * SAMPLE_VALUES; row += step) {
    const value = valueAt(column, row);
    if (typeof value === 'string' && !sample.includes(value)) sample.push(value);
  }
}

interface Look {
  readonly what: string;
  /** The type that would read such text. */
  readonly type: string;
  readonly dateFormat?: string;
  value(text: string): number | undefined;
}

const amount =
  (decimal: '.' | ',') =>
  (text: string): number | undefined => {
    const plain = plainNumber(bareAmount(text), decimal);
    return plain === undefined || (/^\d+(\.\d+){2}/.test(text) && !/^\d{1,3}(\.\d{3})+,/.test(text))
      ? undefined
      : Number(plain);
  };

function looksOf(first: string): Look[] {
  const formats =
    dateFormatsOf(first)
      ?.split(' or ')
      .map((format) => format.slice(1, -1)) ?? [];
  const duration = (text: string): number | undefined =>
    /:|\d ?[a-z]/i.test(text) ? textToInterval(text)?.[COMPARED_AS] : undefined;
  return [
    { what: 'numbers', type: 'number', value: amount('.') },
    { what: 'numbers', type: 'number', value: amount(',') },
    { what: 'clock times', type: 'time', value: parseClock },
    { what: 'durations', type: 'interval', value: duration },
    ...(['day first', 'month first'] as const).map((order) => ({
      what: 'dates',
      type: first.includes(':') ? 'timestamp' : 'date',
      value: (text: string) => readDate(text, order)?.timestamp,
    })),
    ...formats.map((dateFormat) => ({
      what: 'dates',
      type: 'date',
      dateFormat,
      value: (text: string) => readDate(text, undefined, dateFormat)?.timestamp,
    })),
  ];
}

/** A warning, if all of a column's `sample` looks like values of another type, whose order is not that of the text. */
export function orderWarning(
  name: string,
  sample: readonly string[],
  constants: readonly string[],
  isFile: boolean,
): string | undefined {
  const own = sample.filter((text) => !isNullWord(text.trim()));
  if (own.length === 0 || !own.every((text) => text.length < 100 && /\d/.test(text))) return undefined;
  const look = looksOf(own[0]).find(({ value }) => own.every((text) => value(text.trim()) !== undefined));
  if (!look) return undefined;
  const texts = [...own, ...constants.filter((text) => look.value(text) !== undefined)].sort(compareText);
  const values = texts.map((text) => Number(look.value(text.trim())));
  const at = values.findIndex((value, i) => i > 0 && value < values[i - 1]);
  if (at < 0) return undefined;
  const fault = `Column ${quoted(name)} is text, so ${quoted(texts[at - 1])} comes before ${quoted(texts[at])}.`;
  const { what, type, dateFormat } = look;
  const option = isFile
    ? `set the dateFormat option (--date-format) to "${dateFormat}"`
    : `read it with STRPTIME(x, '${dateFormat}')`;
  return `${fault} To order it as ${what}, ${dateFormat ? option : `give it the type ${type} with the types option (--types)`}.`;
}
