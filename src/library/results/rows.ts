import type { Batch } from '../../data/batch';
import { chunks } from '../../data/batch';
import { type Column, valueAt, valuesOf } from '../../data/column';
import { BykeyError, counted } from '../../data/errors';
import type { Flow, Task } from '../../data/flow';
import { isBatch } from '../../data/flow';
import { generate } from '../../data/generate';
import { columnBytes } from '../../data/size';
import type { DecimalCell } from '../../data/types/decimal';
import { Digits, isNarrow, scaledInteger } from '../../data/types/decimal';
import { toJs, toText } from '../../data/types/definitions';
import type { Type, Value } from '../../data/types/type';
import { isTemporal } from '../../data/types/type';
import type { Field } from '../../planner/plan';
import { heapGuard } from '../heap-guard';
import { columnInfos } from '../loaded-table';
import type { ColumnInfo } from '../options';
import type { Session } from '../session';

/** A row of a result, unless the caller names its type. */
export type ResultRow = Record<string, unknown>;

/** The rows of a result. `columns` is not enumerable, and is there even when there are no rows. */
export type Rows<Row = ResultRow> = Row[] & { readonly columns: readonly ColumnInfo[] };

/** A result of this size is returned under any `memoryLimit`, as a small limit is meant to make the engine spill. */
export const ALWAYS_RETURNED = 128 * 2 ** 20;

/** V8 keeps an object with more properties than this as a hash table. */
const MOST_FAST_PROPERTIES = 1020;
/** Code is generated for so many rows or more, of up to so many columns. */
const [ROWS_WORTH_GENERATING, MOST_GENERATED] = [64, 100];
/** The most cells that become JavaScript values at once. */
const CHUNK_CELLS = 1 << 17;

/** A batch in parts that are quick to convert, however wide its rows are. */
export function convertibleParts(batch: Batch): Iterable<Batch> {
  const rows = Math.ceil(CHUNK_CELLS / batch.columns.length);
  return batch.length <= rows ? [batch] : chunks(batch, rows);
}

export function objectsOf({ length, columns }: Batch, fields: readonly Field[]): ResultRow[] {
  if (fields.length > MOST_FAST_PROPERTIES) {
    return Array.from({ length }, (_, row) => {
      // With no prototype it is a hash table from the start, which is several times as quick to fill.
      const object: ResultRow = Object.create(null);
      for (const [i, { name, type }] of fields.entries()) object[name] = toJs(valueAt(columns[i], row), type);
      return Object.setPrototypeOf(object, Object.prototype);
    });
  }
  const build = length >= ROWS_WORTH_GENERATING && fields.length <= MOST_GENERATED ? objectBuilder(fields) : undefined;
  if (build) return build(length, ...fields.map(({ type }, i) => jsValuesOf(columns[i], type)));
  // Copies of one object all have its shape, and have `__proto__` as a property like any other.
  const blank: ResultRow = Object.fromEntries(fields.map(({ name }) => [name, null]));
  const rows: ResultRow[] = new Array(length);
  for (let row = 0; row < length; row++) rows[row] = { ...blank };
  fields.forEach(({ name, type }, i) => {
    for (let row = 0; row < length; row++) rows[row][name] = toJs(valueAt(columns[i], row), type);
  });
  return rows;
}

/** A loop with an object literal makes rows several times as fast as one that sets `row[name]`. */
function objectBuilder(
  fields: readonly Field[],
): ((length: number, ...columns: ArrayLike<unknown>[]) => ResultRow[]) | undefined {
  const names = fields.map(({ name }) => JSON.stringify(name));
  // Without brackets, this one name would set the prototype.
  const property = (name: string, i: number): string => `${name === '"__proto__"' ? `[${name}]` : name}: c${i}[row]`;
  return generate(
    `build ${names}`,
    `length, ${names.map((_, i) => `c${i}`)}`,
    () => `const rows = new Array(length);
      for (let row = 0; row < length; row++) rows[row] = { ${names.map(property)} };
      return rows;`,
  );
}

function jsValuesOf(column: Column, type: Type): ArrayLike<unknown> {
  if (type.kind === 'number' && column.kind === 'numbers' && !column.nulls) {
    // Adding 0 turns -0 into 0.
    const numbers = column.values.slice();
    for (let row = 0; row < numbers.length; row++) numbers[row] += 0;
    return numbers;
  }
  const values: unknown[] = valuesOf(column);
  if (type.kind !== 'text')
    for (let row = 0; row < values.length; row++) values[row] = toJs(values[row] as Value, type);
  return values;
}

/** Rows as arrays. Dates and timestamps are text, since a `Date` would lose their microseconds. */
export function cellsOf({ length, columns }: Batch, fields: readonly Field[], zone?: string): unknown[][] {
  const cell = (column: Column, row: number, type: Type): unknown => {
    const value = valueAt(column, row);
    if (value !== null && isTemporal(type)) return toText(value, type, zone);
    const own = toJs(value, type);
    if (value === null || type.kind !== 'decimal' || isNarrow(type)) return own;
    const isShown = scaledInteger(String(own), type.scale) === BigInt(value as DecimalCell);
    return isShown ? own : new Digits(toText(value, type));
  };
  return Array.from({ length }, (_, row) => fields.map(({ type }, i) => cell(columns[i], row, type)));
}

export function* allRows(fields: readonly Field[], flow: Flow, { memoryLimit, host }: Session): Task<Rows> {
  const most = Math.max(memoryLimit, ALWAYS_RETURNED);
  const rows: ResultRow[] = [];
  const [rowBytes, fillsHeap] = [objectBytes(fields), heapGuard(host)];
  let bytes = 0;
  const check = (): void => {
    if (bytes <= most && !fillsHeap(bytes)) return;
    const size = `${Math.round(Math.min(bytes, most) / 2 ** 20)} MB after ${counted(rows.length, 'row')}`;
    const hint = 'Use stream(), or add a LIMIT.';
    throw new BykeyError('limit', `The result is too large to return as an array: it passed ${size}. ${hint}`);
  };
  for (const item of flow) {
    if (!isBatch(item)) {
      yield item;
      continue;
    }
    bytes += item.length * rowBytes + valueBytes(item, fields);
    for (const part of convertibleParts(item)) {
      check();
      for (const row of objectsOf(part, fields)) rows.push(row);
      yield;
    }
  }
  return Object.defineProperty(rows, 'columns', { value: columnInfos(fields) }) as Rows;
}

/** Roughly what a row takes as an object, beyond a word for each value. */
function objectBytes(fields: readonly Field[]): number {
  const table = fields.length > MOST_FAST_PROPERTIES ? 24 * 2 ** Math.ceil(Math.log2(1.5 * fields.length)) : 0;
  // A name such as "900" is an index, and the object gets an array of that length.
  const highest = fields.reduce(
    (most, { name }) => (/^\d{1,3}$|^10[0-2]\d$/.test(name) ? Math.max(most, +name) : most),
    0,
  );
  return 48 + table + 12 * highest;
}

/** Roughly what the values of a batch take in JavaScript. */
function valueBytes({ length, columns }: Batch, fields: readonly Field[]): number {
  return columns.reduce((sum, column, i) => {
    if (column.kind === 'boxed') return sum + columnBytes(column);
    if (column.kind === 'numbers') return sum + length * (isTemporal(fields[i].type) ? 104 : 16);
    const { size, data } = column.dictionary;
    return sum + length * 8 + Math.min(length, size) * (16 + data.words.byteLength / size);
  }, 0);
}
