import { quoteName } from '../parser/suggest';
import { isTime } from './formats/axes';
import type { Row } from './formats/format';
import { cellWriter, isNumberColumn } from './formats/readable';
import { roleOfName, type ShownColumn } from './formats/roles';

const SAMPLE_ROWS = 200;
const MOST_VALUES = 6;
/** Names of amounts that it makes sense to add up. Any other number is averaged. */
const ADDS_UP = /amount|total|revenue|sales|cost|profit|spen[dt]|qty|quantity|units|count|bytes/i;

/** What a file is called as a table when the user gives no name: `logs/2024-sales.csv.gz` is `t_2024_sales`. */
export function tableNameOf(path: string): string {
  const stem = path
    .replace(/[/\\]+$/, '')
    .replace(/^.*[/\\]/s, '')
    .split('.')[0];
  const name = stem.replace(/[^\p{L}\p{N}]+/gu, '_').replace(/^_|_$/g, '');
  return name === '' ? 't' : name.replace(/^(?=\d)/, 't_');
}

/** The query for the rows that a first look at a table rests on. */
export function sampleQuery(table: string): string {
  return `SELECT * FROM ${quoteName(table)} LIMIT ${SAMPLE_ROWS}`;
}

/** A few different values of each column, as a reader sees them. */
export function exampleValues(columns: readonly ShownColumn[], rows: readonly Row[]): string[][] {
  return columns.map((column, i) => {
    const values = [...distinctValues(rows, i)];
    const { write } = cellWriter({ ...column, role: roleOfName(column.name) }, values, 'auto');
    return values.length === 0 && rows.length > 0
      ? [write(null)]
      : [...new Set(values.slice(0, MOST_VALUES).map(write))];
  });
}

/** The clauses of a query that suits the sample: an amount by a column that repeats, or else by month. */
export function suggestedQuery(table: string, columns: readonly ShownColumn[], rows: readonly Row[]): string[] {
  const described = columns.map((column, i) => ({ ...column, i, values: distinctValues(rows, i).size }));
  const repeating = described.filter(({ values }) => values > 1 && values <= Math.max(2, rows.length / 2));
  const labels = repeating.filter(
    ({ type, i }) => (type === 'text' && !isTime(columns, rows, i)) || type === 'boolean',
  );
  const label = labels.find(({ values }) => values <= 25) ?? labels[0];
  const time = described.find(({ type }) => type === 'date' || type === 'timestamp');
  const key =
    label ?? time ?? described.find(({ type }) => type === 'text') ?? repeating.find(({ type }) => type !== 'json');
  const amounts = described.filter((column) => column !== key && isNumberColumn(column) && !roleOfName(column.name));
  const amount =
    amounts.findLast(({ name }) => ADDS_UP.test(name)) ?? amounts.toSorted((a, b) => b.values - a.values)[0];

  const measures = ['COUNT(*)'];
  if (amount) measures.push(`${ADDS_UP.test(amount.name) ? 'SUM' : 'AVG'}(${quoteName(amount.name)})`);
  const from = `FROM ${quoteName(table)}`;
  if (!key) return [`SELECT ${measures.join(', ')}`, from];
  const name = quoteName(key.name);
  const [item, order] =
    key === time ? [`DATE_TRUNC('month', ${name}) AS month`, '1'] : [name, `${measures.length + 1} DESC`];
  return [`SELECT ${[item, ...measures].join(', ')}`, `${from} GROUP BY 1 ORDER BY ${order}`];
}

function distinctValues(rows: readonly Row[], column: number): Set<unknown> {
  return new Set(rows.map((row) => row[column]).filter((cell) => cell !== null));
}
