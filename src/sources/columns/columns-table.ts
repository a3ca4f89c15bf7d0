import { borders } from '../../data/arrays';
import { BATCH_ROWS } from '../../data/batch';
import type { BufferPool } from '../../data/buffer-pool';
import type { Column } from '../../data/column';
import { numberColumn } from '../../data/column';
import type { Dictionary } from '../../data/dictionary';
import { BykeyError, counted, quoted } from '../../data/errors';
import type { Flow, Task } from '../../data/flow';
import { immediately } from '../../data/flow';
import { foldName } from '../../data/names';
import { TextEncoding } from '../../data/text-encoding';
import { isList } from '../../data/values';
import type { Row } from '../rows/property-reader';
import type { RowRange } from '../rows/row-column';
import { RowColumn } from '../rows/row-column';
import type { DeclaredTypes } from '../rows/row-columns';
import type { ReadContext, ScanRequest, Schema, Slice, SourceColumn, Table } from '../table';

type Values = ArrayLike<unknown>;

/** Columns of equal length. Each is fetched when a query first needs it. */
interface Columns {
  readonly names: readonly string[];
  readonly length: number;
  valuesOf(name: string): Values;
}

interface ArqueroTable {
  columnNames(): string[];
  numRows(): number;
  isFiltered(): boolean;
  isOrdered(): boolean;
  column(name: string): unknown;
  array(name: string): Values;
}

/** The columns of an object of arrays or of an Arquero table, or nothing for any other object. */
export function columnsIn(label: string, value: object): Columns | undefined {
  if (isArquero(value)) {
    const valuesOf = (name: string): Values => {
      const stored = value.column(name);
      return isList(stored) && !value.isFiltered() && !value.isOrdered() ? stored : value.array(name);
    };
    return { names: value.columnNames(), length: value.numRows(), valuesOf };
  }
  if (Symbol.iterator in value || Symbol.asyncIterator in value) return undefined;
  const entries = Object.entries(value);
  if (entries.length === 0 || !entries.every(([, values]) => isList(values))) return undefined;
  const columns = new Map<string, Values>(entries);
  const [[first, { length }]] = columns;
  for (const [name, values] of columns) {
    if (values.length === length) continue;
    const fault = `${quoted(first)} has ${counted(length, 'value')}, and ${quoted(name)} has ${values.length}`;
    throw new BykeyError('input', `The columns of ${quoted(label)} must be equally long, but ${fault}.`);
  }
  return { names: [...columns.keys()], length, valuesOf: (name) => columns.get(name) ?? [] };
}

function isArquero(value: object): value is ArqueroTable {
  const methods = ['columnNames', 'numRows', 'isFiltered', 'isOrdered', 'column', 'array'] as const;
  return methods.every((name) => typeof (value as Partial<ArqueroTable>)[name] === 'function');
}

const SAMPLE_ROWS = 16;

/** A table that is given by column. Its values are typed, converted and refused just as those of rows are. */
export class ColumnsTable implements Table {
  schema: Schema;
  readonly worthThreads = false;
  private readonly columns = new Map<string, { readonly column: RowColumn; readonly values: Values }>();

  constructor(label: string, { names, length, valuesOf }: Columns, declared: DeclaredTypes = {}) {
    const types = new Map(Object.entries(declared.types ?? {}).map(([name, type]) => [foldName(name), type]));
    for (const name of names) {
      const [column, values] = [new RowColumn(label, name, types.get(foldName(name)), declared.zone), valuesOf(name)];
      column.observe(rangeOf(name, values, 0, Math.min(length, SAMPLE_ROWS)));
      column.fullyScanned = length <= SAMPLE_ROWS || ArrayBuffer.isView(values);
      this.columns.set(name, { column, values });
    }
    this.schema = { label, columns: this.describe(), open: false, rows: length, details: [] };
  }

  slices(request: ScanRequest, count: number): Task<Slice[]> {
    const ranges = borders(this.schema.rows, request.inferenceScan ? 1 : count);
    return immediately(
      ranges.map(([from, to]) => ({ reader: 'local', read: (_, context) => this.read(request, from, to, context) })),
    );
  }

  learn({ columns }: ScanRequest): void {
    for (const [name, { column }] of this.columns) column.fullyScanned ||= columns.includes(name);
    this.schema = { ...this.schema, columns: this.describe() };
  }

  warnings(): string[] {
    return [...this.columns.values()].flatMap(({ column }) => column.warnings());
  }

  private describe(): SourceColumn[] {
    return Array.from(this.columns.values(), ({ column }) => column.describe());
  }

  private *read({ columns, inferenceScan }: ScanRequest, start: number, end: number, context: ReadContext): Flow {
    const wanted = columns.flatMap((name) => this.columns.get(name) ?? []);
    const encodings = wanted.map(() => new TextEncoding(context.dictionaryBytes));
    for (let from = start; from < end; from += BATCH_ROWS) {
      const to = Math.min(end, from + BATCH_ROWS);
      if (inferenceScan)
        for (const { column, values } of wanted) column.observe(rangeOf(column.name, values, from, to));
      const read = ({ column, values }: (typeof wanted)[number], i: number): Column =>
        readColumn(column, values, from, to, encodings[i].next(to - from), context.bufferPool);
      yield inferenceScan ? undefined : { length: to - from, columns: wanted.map(read) };
    }
  }
}

/** Copies numbers and strings itself, and leaves any other value to `column`. Doubles are not copied at all. */
function readColumn(
  column: RowColumn,
  values: Values,
  from: number,
  to: number,
  dictionary: Dictionary,
  pool: BufferPool,
): Column {
  const { name, type } = column;
  if (type.kind === 'number' && values instanceof Float64Array) return numberColumn(values.subarray(from, to));
  const out =
    type.kind === 'text' ? pool.array(column, Int32Array, to - from) : pool.array(column, Float64Array, to - from);
  const usual = type.kind === 'text' ? 'string' : type.kind === 'number' ? 'number' : undefined;
  if (!usual) return column.read(rangeOf(name, values, from, to), { out, dictionary, left: [] });
  const left: number[] = [];
  const rows: Row[] = new Array(to - from);
  for (let i = 0; i < out.length; i++) {
    const value = values[from + i];
    if (typeof value === 'number' && usual === 'number') out[i] = value;
    else if (typeof value === 'string' && usual === 'string') out[i] = dictionary.codeOfString(value);
    else rows[left[left.push(i) - 1]] = { [name]: value };
  }
  return column.read({ rows, from: 0, to: out.length, first: from }, { out, dictionary, left }, left);
}

/** Some values of a column as rows of one property. */
function rangeOf(name: string, values: Values, from: number, to: number): RowRange {
  const rows = Array.from({ length: to - from }, (_, i) => ({ [name]: values[from + i] }));
  return { rows, from: 0, to: rows.length, first: from };
}
