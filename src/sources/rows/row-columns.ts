import { BATCH_ROWS, type Batch } from '../../data/batch';
import type { Column } from '../../data/column';
import { Dictionary } from '../../data/dictionary';
import { BykeyError, messageOf, quoted } from '../../data/errors';
import { foldName } from '../../data/names';
import type { DeclaredType } from '../../data/types/type';
import { type ReadContext, type ScanRequest, SchemaChanged, type Watch } from '../table';
import { propertyOf, propertyReader, type Row, type Target } from './property-reader';
import { RowColumn, type RowRange } from './row-column';

/** The `types` option for one table, and the zone of any text in it that is read as a time. */
export interface DeclaredTypes {
  readonly types?: Readonly<Record<string, DeclaredType>>;
  readonly zone?: string;
}

/** The columns of a table of JavaScript objects, as far as they are known. Rows may differ in their keys. */
export class RowColumns {
  readonly known = new Map<string, RowColumn>();
  private readonly table: string;
  private readonly declared: DeclaredTypes;

  /** The names come from `sample`, and from `declared`, where they may be those of columns that come later. */
  constructor(table: string, sample: RowRange, declared: DeclaredTypes = {}) {
    this.table = table;
    this.declared = declared;
    this.observe(sample, { columns: [], watch: 'all' });
    const folded = new Set(Array.from(this.known.keys(), foldName));
    for (const name in declared.types) if (!folded.has(foldName(name))) this.add(name);
  }

  /** Learns from some rows, about the requested columns and the watched ones, and returns those columns. */
  observe(range: RowRange, { columns, watch }: Pick<ScanRequest, 'columns' | 'watch'>): RowColumn[] {
    this.checkRows(range);
    this.findNew(range, watch, (name) => this.add(name));
    const observed = [...this.known.values()].filter(
      ({ name }) => watch === 'all' || columns.includes(name) || watch.includes(foldName(name)),
    );
    for (const column of observed) this.guarded(column, () => column.observe(range));
    return observed;
  }

  /** Converts rows to batches. It keeps dictionaries, so it serves one scan. */
  reader({ columns, watch }: ScanRequest, { dictionaryBytes, bufferPool }: ReadContext): (range: RowRange) => Batch {
    const wanted = columns.map((name) => this.known.get(name) ?? new RowColumn(this.table, name));
    const dictionaries = wanted.map(({ type }) => (type.kind === 'text' ? new Dictionary() : UNUSED));
    const properties = wanted.map(({ property }) => property);
    const copy = propertyReader(properties.filter((property) => property !== undefined));
    return (range) => {
      const length = range.to - range.from;
      const targets = wanted.map((column, i): Target => {
        const isText = column.type.kind === 'text';
        if (isText && dictionaries[i].bytes > dictionaryBytes) dictionaries[i] = new Dictionary();
        const out = isText
          ? bufferPool.array(column, Int32Array, length)
          : bufferPool.array(column, Float64Array, length);
        return { out, dictionary: dictionaries[i], left: [] };
      });
      const copied = copy?.(
        range.rows,
        range.from,
        length,
        targets.filter((_, i) => properties[i]),
      );
      this.checkRows(copied ? { ...range, to: Math.min(range.to, range.from + 1) } : range);
      this.findNew(range, watch, (name, at) => {
        const row = range.first + at - range.from;
        throw new SchemaChanged(new RowColumn(this.table, name).tooLate(propertyOf(range.rows[at], name), row));
      });
      const read = (column: RowColumn, i: number): Column =>
        this.guarded(column, () =>
          column.read(range, targets[i], copied && properties[i] ? targets[i].left : undefined),
        );
      return { length, columns: wanted.map(read) };
    };
  }

  warnings(): string[] {
    return [...this.known.values()].flatMap((column) => column.warnings());
  }

  /** A property may be a getter, which may throw. */
  private guarded<T>({ name }: RowColumn, read: () => T): T {
    try {
      return read();
    } catch (cause) {
      if (cause instanceof BykeyError || cause instanceof SchemaChanged) throw cause;
      const fault = `Reading the column ${quoted(name)} of ${quoted(this.table)} failed`;
      throw new BykeyError('input', `${fault}: ${messageOf(cause)}`, { cause });
    }
  }

  private add(name: string): void {
    const { types = {}, zone } = this.declared;
    const key = Object.hasOwn(types, name) ? name : Object.keys(types).find((key) => foldName(key) === foldName(name));
    this.known.set(name, new RowColumn(this.table, name, key === undefined ? undefined : types[key], zone));
  }

  private findNew({ rows, from, to }: RowRange, watch: Watch, found: (name: string, at: number) => void): void {
    if (watch !== 'all' && watch.length === 0) return;
    const check = (name: string, at: number): void => {
      if (!this.known.has(name) && (watch === 'all' || watch.includes(foldName(name)))) found(name, at);
    };
    // Rows nearly always repeat the keys of the row before, and comparing with those is far cheaper than a lookup.
    const usual: string[] = [];
    let prototype: unknown = Object.prototype;
    for (let at = from; at < to; at++) {
      let position = 0;
      for (const name in rows[at]) {
        if (usual[position] !== name) check(name, at);
        usual[position++] = name;
      }
      if (Object.getPrototypeOf(rows[at]) === prototype) continue;
      prototype = Object.getPrototypeOf(rows[at]);
      for (const name of gettersOf(prototype)) check(name, at);
    }
  }

  private checkRows({ rows, from, to, first }: RowRange): void {
    for (let at = from; at < to; at++) {
      const row: unknown = rows[at];
      if (typeof row === 'object' && row !== null) continue;
      const hint = 'Make each row an object, such as { value }; for bytes or text, use file()';
      this.refuse(first + at - from, row == null ? String(row) : `a ${typeof row}`, hint);
    }
    // Such a slip holds for a whole table, so one row is enough to find it.
    const slip = from < to ? NOT_ROWS.find(([type]) => rows[from] instanceof type) : undefined;
    if (slip) this.refuse(first, `a ${slip[0].name}`, slip[1]);
  }

  private refuse(row: number, what: string, hint: string): never {
    throw new BykeyError(
      'input',
      `Row ${row + 1} of ${quoted(this.table)} is ${what}, not an object of columns. ${hint}.`,
    );
  }
}

const UNUSED = new Dictionary();

/** Objects whose content is not in their properties, each with its fix. */
const NOT_ROWS = [
  [Promise, 'Await the rows first, with Promise.all'],
  [Map, 'Convert each with Object.fromEntries'],
  [Date, 'Make each row an object, such as { date }'],
] as const;

/** The getters of a class are columns of its instances. */
function gettersOf(prototype: unknown): string[] {
  if (typeof prototype !== 'object' || prototype === null || Object.getPrototypeOf(prototype) === null) return [];
  const own = Object.entries(Object.getOwnPropertyDescriptors(prototype)).flatMap(([name, { get }]) =>
    get ? name : [],
  );
  return [...own, ...gettersOf(Object.getPrototypeOf(prototype))];
}

/** Rows `from` to `to` of an array, a batch at a time. */
export function* rangesOf(rows: readonly Row[], from: number, to: number): Generator<RowRange, void, void> {
  for (let at = from; at < to; at += BATCH_ROWS) yield { rows, from: at, to: Math.min(at + BATCH_ROWS, to), first: at };
}
