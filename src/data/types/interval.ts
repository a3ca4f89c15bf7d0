import { parseInterval } from '../intervals';
import { formatClock, MICROS_PER_DAY } from '../time';
import { COMPARED_AS } from '../values';
import type { TypeDefinition } from './definition';

export interface IntervalCell {
  /** Microseconds, at 30 days to the month. Intervals are equal and ordered by this alone. */
  readonly [COMPARED_AS]: number;
  readonly months: number;
  readonly days: number;
  readonly micros: number;
}

export const intervalDefinition: TypeDefinition<IntervalCell> = {
  storage: 'boxed',
  publicType: 'interval',
  fromJs: (value) => (typeof value === 'string' ? textToInterval(value) : undefined),
  toJs: intervalText,
  toText: intervalText,
};

export function intervalCell(months: number, days: number, micros: number): IntervalCell {
  return { [COMPARED_AS]: (months * 30 + days) * MICROS_PER_DAY + micros, months, days, micros };
}

/** So many microseconds, as days and the rest. */
export function elapsedInterval(micros: number): IntervalCell {
  const days = Math.trunc(micros / MICROS_PER_DAY) + 0;
  return intervalCell(0, days, micros - days * MICROS_PER_DAY);
}

export function textToInterval(text: string): IntervalCell | undefined {
  const parts = parseInterval(text);
  return parts && intervalCell(...parts);
}

/** As PostgreSQL prints it: `1 year 2 mons 3 days 04:05:06`. */
function intervalText({ months, days, micros }: IntervalCell): string {
  const terms: string[] = [];
  const sign = (amount: number): string => (amount < 0 ? '-' : terms.at(-1)?.startsWith('-') ? '+' : '');
  for (const [amount, unit] of [
    [Math.trunc(months / 12), 'year'],
    [months % 12, 'mon'],
    [days, 'day'],
  ] as const) {
    if (amount !== 0) terms.push(`${sign(amount)}${Math.abs(amount)} ${unit}${amount === 1 ? '' : 's'}`);
  }
  if (micros !== 0 || terms.length === 0) terms.push(sign(micros) + formatClock(Math.abs(micros)));
  return terms.join(' ');
}

/** The interval that `{ months, days, milliseconds }` stands for, as Parquet's INTERVAL is read. */
export function intervalOfJson(value: unknown): ReturnType<typeof intervalCell> | undefined {
  const { months, days, milliseconds } = Object(value);
  return [months, days, milliseconds].every(Number.isInteger)
    ? intervalCell(months, days, milliseconds * 1000)
    : undefined;
}
