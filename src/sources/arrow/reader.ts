import { sequence } from '../../data/arrays';
import { BufferPool } from '../../data/buffer-pool';
import type { Column } from '../../data/column';
import { boxedColumn, columnOf, constantColumn, lengthOf, textColumn, valuesOf } from '../../data/column';
import { concat } from '../../data/concat';
import { NULL_CODE } from '../../data/dictionary';
import { take } from '../../data/rearrange';
import { TextEncoding } from '../../data/text-encoding';
import { toJs } from '../../data/types/definitions';
import type { Type, Value } from '../../data/types/type';
import {
  BIGINT,
  BOOLEAN,
  DATE,
  INTERVAL,
  JSON_TYPE,
  NULL_TYPE,
  NUMBER,
  TEXT,
  TIME,
  TIMESTAMP,
} from '../../data/types/type';
import { jsonText } from '../../data/values';
import type { FileColumn } from '../files/format';
import { parseJson } from '../json/parse';
import { type ArrowArray, type ArrowField, type ArrowType, integersOf, itemsOf, nullsIn } from './layout';
import { decimalOf, readNumbers } from './numbers';
import { piecesOf, readText } from './text';

const UNPOOLED = new BufferPool();

/** The type of a column, as long as none of its integers is past 2^53. */
function typeOf(type: ArrowType): Type {
  const { kind, children, extension } = type;
  switch (kind) {
    case 'dictionary':
    case 'runs':
      return typeOf(children[children.length - 1].type);
    case 'null':
      return NULL_TYPE;
    case 'bool':
      return BOOLEAN;
    case 'int':
    case 'float':
      return NUMBER;
    case 'decimal':
      return type.scale > 0 ? decimalOf(type) : NUMBER;
    case 'time':
      return TIME;
    case 'duration':
    case 'interval':
      return INTERVAL;
    case 'date':
      return DATE;
    case 'timestamp':
      return TIMESTAMP;
    case 'utf8':
    case 'utf8View':
    case 'binary':
    case 'binaryView':
    case 'fixedBinary':
      return extension === 'arrow.json' ? JSON_TYPE : TEXT;
    default:
      return JSON_TYPE;
  }
}

/** As in Parquet, a column of 64-bit integers is taken for numbers until a value says otherwise. */
export function describeField({ name, type }: ArrowField): FileColumn {
  const stored =
    type.kind === 'dictionary' || type.kind === 'runs' ? type.children[type.children.length - 1].type : type;
  const isWhole = stored.kind === 'int' || (stored.kind === 'decimal' && stored.scale === 0);
  return {
    name,
    type: typeOf(type),
    certain: !isWhole || stored.bits <= 32,
    fractions: stored.kind === 'float',
    local: stored.local,
  };
}

/** The columns after an inference scan of those `scanned`, which found the `big` ones to have integers past 2^53. */
export function confirmed(
  columns: readonly FileColumn[],
  scanned: readonly string[],
  big: readonly string[],
): FileColumn[] {
  return columns.map((column) => {
    if (column.certain || !scanned.includes(column.name)) return column;
    return { ...column, type: big.includes(column.name) ? BIGINT : NUMBER, certain: true };
  });
}

/** Turns the Arrow arrays of one field into columns. */
export class ArrowReader {
  private readonly sqlType: Type;
  private readonly encoding: TextEncoding;
  private readonly children: readonly ArrowReader[];
  /** Successive record batches usually share a dictionary, which is then converted once. */
  private entries: { readonly arrays: readonly ArrowArray[]; readonly column: Column } | undefined;

  private places: Int32Array = new Int32Array(0);

  constructor(
    private readonly type: ArrowType,
    dictionaryBytes: number,
  ) {
    this.sqlType = typeOf(type);
    this.encoding = new TextEncoding(dictionaryBytes);
    this.children = type.children.map((child) => new ArrowReader(child.type, dictionaryBytes));
  }

  read(array: ArrowArray, from: number, to: number, pool = UNPOOLED): Column {
    const { type, sqlType } = this;
    if (!(from >= 0 && to <= array.length)) throw new Error('it has too few rows');
    if (from === to || type.kind === 'null') return constantColumn(sqlType, null, to - from);
    if (type.kind === 'dictionary') return this.lookUp(array, from, to, pool);
    if (type.kind === 'runs') return this.expand(array, from, to);
    if (sqlType.kind === 'text') return readText(type, array, from, to, this.encoding.next(to - from));
    if (sqlType.kind === 'json') {
      const nulls = nullsIn(array, from, to);
      const nested = this.nested(array, from, to);
      return boxedColumn(Array.from({ length: to - from }, (_, i) => (nulls?.[i] ? null : nested(i))));
    }
    return readNumbers(type, array, from, to, (items) => {
      const values = pool.array(this, Float64Array, items.length);
      values.set(items);
      return values;
    });
  }

  /** The values as they stand inside a json value. */
  private values(array: ArrowArray, from: number, to: number): Value[] {
    return valuesOf(this.read(array, from, to)).map((cell) =>
      typeof cell === 'bigint' && this.sqlType.kind === 'number' ? toJs(cell, BIGINT) : toJs(cell, this.sqlType),
    ) as Value[];
  }

  /** A function from a row, counted from `from`, to its value. It is not called for NULLs. */
  private nested(array: ArrowArray, from: number, to: number): (i: number) => Value {
    const { type } = this;
    const child = (i: number, start: number, end: number): Value[] =>
      this.children[i].values(array.children[i], start, end);
    switch (type.kind) {
      case 'struct': {
        const members = type.children.map((_, i) => child(i, from, to));
        return (row) => Object.fromEntries(type.children.map(({ name }, i) => [name, members[i][row]]));
      }
      case 'fixedList': {
        const items = child(0, from * type.size, to * type.size);
        return (row) => items.slice(row * type.size, (row + 1) * type.size);
      }
      case 'list':
      case 'map': {
        const offsets = integersOf(array.offsets, type, from, to + 1);
        const items = child(0, offsets[0], offsets[to - from]);
        const list = (row: number): Value[] => items.slice(offsets[row] - offsets[0], offsets[row + 1] - offsets[0]);
        return type.kind === 'list' ? list : (row) => objectOf(list(row), type.children[0].type.children);
      }
      case 'listView': {
        const [starts, sizes] = [array.offsets, array.sizes].map((view) => integersOf(view, type, from, to));
        return (row) => child(0, starts[row], starts[row] + sizes[row]);
      }
      case 'union': {
        const tags = itemsOf(Int8Array, array.tags, from, to);
        const places = type.dense ? itemsOf(Int32Array, array.offsets, from, to) : undefined;
        return (row) => {
          const place = places?.[row] ?? from + row;
          return child(type.tags.indexOf(tags[row]), place, place + 1)[0];
        };
      }
      default: {
        const pieces = piecesOf(type, array, from, to);
        return (row) => parseJson(pieces[row] ?? new Uint8Array(0));
      }
    }
  }

  private lookUp(array: ArrowArray, from: number, to: number, pool: BufferPool): Column {
    const entries = this.entriesOf(array.dictionary ?? []);
    const indexes = integersOf(array.values, this.type, from, to);
    const nulls = nullsIn(array, from, to);
    const found = pool.array(this, Int32Array, to - from);
    if (entries.kind === 'text')
      return textColumn(translate(indexes, nulls, entries.codes, NULL_CODE, found), entries.dictionary);
    this.places = this.places.length === lengthOf(entries) ? this.places : sequence(lengthOf(entries));
    return take(entries, translate(indexes, nulls, this.places, -1, found));
  }

  private entriesOf(arrays: readonly ArrowArray[]): Column {
    const known = this.entries;
    const extendsKnown = known?.arrays.every((array, i) => array === arrays[i]);
    if (known && extendsKnown && known.arrays.length === arrays.length) return known.column;
    const added = arrays.slice(extendsKnown ? known?.arrays.length : 0);
    let parts = added.map((array) => this.children[0].read(array, 0, array.length));
    if (known && extendsKnown) parts.unshift(known.column);
    if (this.sqlType.kind === 'number' && parts.some(({ kind }) => kind === 'boxed')) parts = parts.map(asBigints);
    this.entries = { arrays, column: parts.length > 0 ? concat(parts) : columnOf(this.sqlType, []) };
    return this.entries.column;
  }

  /** Repeats each value of a run-end encoded array to the end of its run. */
  private expand({ children: [ends, values] }: ArrowArray, from: number, to: number): Column {
    const runEnds = integersOf(ends.values, this.type.children[0].type, 0, ends.length);
    let first = 0;
    while (runEnds[first] <= from) first++;
    let run = first;
    const runs = new Int32Array(to - from).map((_, i) => {
      while (runEnds[run] <= from + i) run++;
      return run - first;
    });
    return take(this.children[1].read(values, first, run + 1), runs);
  }
}

function translate(
  indexes: ArrayLike<number>,
  nulls: Uint8Array | undefined,
  table: Int32Array,
  forNull: number,
  out: Int32Array,
): Int32Array {
  const [rows, size] = [out.length, table.length];
  for (let row = 0; row < rows; row++) {
    const index = indexes[row];
    if (nulls !== undefined && nulls[row] === 1) out[row] = forNull;
    else if (index >= 0 && index < size) out[row] = table[index];
    else throw new Error('an index is outside its dictionary');
  }
  return out;
}

/** A map is an object, so its keys become strings. */
function objectOf(entries: readonly Value[], [key, value]: readonly ArrowField[]): Value {
  const keyText = (cell: Value): string => (typeof cell === 'string' ? cell : jsonText(cell).replace(/^"(.*)"$/, '$1'));
  return Object.fromEntries(
    (entries as Record<string, Value>[]).map((entry) => [keyText(entry[key.name]), entry[value.name]]),
  );
}

export function asBigints(column: Column): Column {
  if (column.kind === 'boxed') return column;
  return boxedColumn(valuesOf(column).map((value) => (typeof value === 'number' ? BigInt(value) : null)));
}
