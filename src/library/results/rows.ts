import type { Batch } from '../../data/batch';
import { type Column, valueAt } from '../../data/column';
import { BykeyError, counted } from '../../data/errors';
import { drain, type Flow, type Task } from '../../data/flow';
import { columnBytes } from '../../data/size';
import { toJs, toText } from '../../data/types/definitions';
import type { Type } from '../../data/types/type';
import { isTemporal } from '../../data/types/type';
import type { Field } from '../../planner/plan';
import { columnInfos } from '../loaded-table';
import type { ColumnInfo } from '../options';
import type { Session } from '../session';

/** A row of a result, unless the caller names its type. */
export type ResultRow = Record<string, unknown>;

/** The rows of a result. `columns` is not enumerable, and is there even when there are no rows. */
export type Rows<Row = ResultRow> = Row[] & { readonly columns: readonly ColumnInfo[] };

/** A result of this size is returned under any `memoryLimit`, as a small limit is meant to make the engine spill. */
export const ALWAYS_RETURNED = 128 * 2 ** 20;

export function objectsOf({ length, columns }: Batch, fields: readonly Field[]): ResultRow[] {
  // Copies of one object all have its shape, and have `__proto__` as a property like any other.
  const blank: ResultRow = Object.fromEntries(fields.map(({ name }) => [name, null]));
  const rows: ResultRow[] = new Array(length);
  for (let row = 0; row < length; row++) rows[row] = { ...blank };
  fields.forEach(({ name, type }, i) => {
    for (let row = 0; row < length; row++) rows[row][name] = toJs(valueAt(columns[i], row), type);
  });
  return rows;
}

/** Rows as arrays. Dates and timestamps are text, since a `Date` would lose their microseconds. */
export function cellsOf({ length, columns }: Batch, fields: readonly Field[]): unknown[][] {
  const cell = (column: Column, row: number, type: Type): unknown => {
    const value = valueAt(column, row);
    return value !== null && isTemporal(type) ? toText(value, type) : toJs(value, type);
  };
  return Array.from({ length }, (_, row) => fields.map(({ type }, i) => cell(columns[i], row, type)));
}

export function* allRows(fields: readonly Field[], flow: Flow, { memoryLimit, host }: Session): Task<Rows> {
  const most = Math.min(Math.max(memoryLimit, ALWAYS_RETURNED), host.machine().heap / 2);
  const rows: ResultRow[] = [];
  let bytes = 0;
  yield* drain(flow, (batch) => {
    bytes += heapBytesOf(batch, fields);
    if (bytes > most) {
      const size = `${Math.round(most / 2 ** 20)} MB after ${counted(rows.length, 'row')}`;
      throw new BykeyError(
        'limit',
        `The result is too large to return as an array: it passed ${size}. Use stream(), or add a LIMIT.`,
      );
    }
    for (const row of objectsOf(batch, fields)) rows.push(row);
  });
  return Object.defineProperty(rows, 'columns', { value: columnInfos(fields) }) as Rows;
}

/** Roughly what a batch takes as objects. */
function heapBytesOf({ length, columns }: Batch, fields: readonly Field[]): number {
  return columns.reduce((sum, column, i) => {
    if (column.kind === 'boxed') return sum + columnBytes(column);
    if (column.kind === 'numbers') return sum + length * (isTemporal(fields[i].type) ? 104 : 16);
    const { size, data } = column.dictionary;
    return sum + length * 8 + Math.min(length, size) * (16 + data.words.byteLength / size);
  }, length * 48);
}
