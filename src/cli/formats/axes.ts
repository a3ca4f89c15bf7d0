import { BykeyError } from '../../data/errors';
import type { Row } from './format';
import { isNumberColumn } from './readable';
import type { ShownColumn } from './roles';

/** What a chart of a result shows, as positions among its columns. */
export interface Axes {
  readonly measure: number;
  readonly keys: readonly number[];
}

/**
 * The measure is the last number column that is not a key. The keys are the columns that are grouped by or are not
 * numbers, and then as many of the other numbers, from the left, as it takes to tell the rows apart.
 */
export function axesOf(columns: readonly ShownColumn[], rows: readonly Row[]): Axes {
  const numbers = columns.flatMap((column, i) => (isNumberColumn(column) ? i : []));
  const measure = numbers.findLast((i) => columns[i].role !== 'key') ?? numbers.at(-1);
  if (measure === undefined) {
    throw new BykeyError('type', 'A chart needs a number column. Add one, such as COUNT(*), or use another format.');
  }
  const keys = columns.flatMap((column, i) =>
    i !== measure && (column.role === 'key' || !isNumberColumn(column)) ? i : [],
  );
  for (const i of numbers) {
    if (i === measure || columns[i].role !== undefined) continue;
    const labels = new Set(rows.map((row) => keys.map((key) => String(row[key])).join('\0')));
    if (i === 0 || labels.size < rows.length) keys.push(i);
  }
  return { measure, keys: keys.sort((a, b) => a - b) };
}

const DATE_TEXT = /^\d{4}-\d\d(-\d\d([ T]\d\d:\d\d.*)?)?$/;

/** Whether a column holds points in time, as dates do, and text such as `2024-03`. */
export function isTime(columns: readonly ShownColumn[], rows: readonly Row[], i: number): boolean {
  const { type } = columns[i];
  if (type !== 'text') return type === 'date' || type === 'timestamp';
  return rows.every(({ [i]: cell }) => cell === null || (DATE_TEXT.test(String(cell)) && !Number.isNaN(timeOf(cell))));
}

/** Milliseconds since 1970. Text with no offset is taken as UTC, whatever the machine's zone. */
export function timeOf(cell: unknown): number {
  const text = String(cell)
    .replace(' ', 'T')
    .replace(/(T.*[+-]\d\d)$/, '$1:00');
  return Date.parse(/T[\d:.]+$/.test(text) ? `${text}Z` : text);
}

/** The key that runs along a line chart: the first that is a time, or else a number, or else the first of all. */
export function alongOf(columns: readonly ShownColumn[], rows: readonly Row[], { keys }: Axes): number | undefined {
  return keys.find((i) => isTime(columns, rows, i)) ?? keys.find((i) => isNumberColumn(columns[i])) ?? keys[0];
}
