import { quoted } from '../../data/errors';
import { distinctNames } from '../../data/names';

/** The type ids of the Arrow format, which apache-arrow and flechette both use. */
const KINDS = [
  ...(['dictionary', undefined, 'null', 'int', 'float', 'binary', 'utf8', 'bool', 'decimal', 'date', 'time'] as const),
  ...(['timestamp', 'interval', 'list', 'struct', 'union', 'fixedBinary', 'fixedList', 'map', 'duration'] as const),
  ...(['binary', 'utf8', 'list', 'runs', 'binaryView', 'utf8View', 'listView', 'listView'] as const),
];
/** The ids of the types whose offsets have 64 bits. */
const LARGE = [19, 20, 21, 26];

/** An Arrow type as plain data, which can cross threads. Each kind uses only some of its members. */
export interface ArrowType {
  readonly kind: NonNullable<(typeof KINDS)[number]>;
  /** The width of a number, of an offset, or of an index into a dictionary. */
  readonly bits: number;
  readonly signed: boolean;
  readonly unit: number;
  readonly precision: number;
  readonly scale: number;
  /** The bytes of a fixed binary value, or the items of a fixed list. */
  readonly size: number;
  /** A dictionary's only child describes its values. */
  readonly children: readonly ArrowField[];
  readonly dictionaryId: number;
  /** By child of a union, the tag that chooses it. */
  readonly tags: readonly number[];
  readonly dense: boolean;
  readonly extension: string | undefined;
  /** Whether it is a timestamp with no zone: what some clock showed, and no instant. */
  readonly local: boolean;
}

export interface ArrowField {
  readonly name: string;
  readonly type: ArrowType;
}

/** The buffers of one column in one record batch. */
export interface ArrowArray {
  readonly length: number;
  /** The bit at which the first row lies in `validity`, and in the values of a boolean. */
  readonly firstBit: number;
  /** Absent if no row is NULL. */
  readonly validity?: Uint8Array;
  readonly values?: ArrayBufferView;
  readonly offsets?: ArrayBufferView;
  readonly sizes?: ArrayBufferView;
  readonly tags?: ArrayBufferView;
  /** The buffers into which views point. */
  readonly variadic?: readonly Uint8Array[];
  readonly children: readonly ArrowArray[];
  readonly dictionary?: readonly ArrowArray[];
}

/** A field as apache-arrow or flechette describes it. They name a few things differently. */
export interface LibraryField {
  readonly name: string;
  readonly metadata?: ReadonlyMap<string, string> | null;
  readonly type: LibraryType;
}

interface LibraryType {
  readonly typeId: number;
  readonly bitWidth?: number;
  readonly signed?: boolean;
  readonly isSigned?: boolean;
  readonly unit?: number;
  readonly precision?: number;
  readonly scale?: number;
  readonly stride?: number;
  readonly byteWidth?: number;
  readonly listSize?: number;
  readonly children?: readonly LibraryField[] | null;
  readonly id?: number;
  readonly indices?: LibraryType;
  readonly dictionary?: LibraryType;
  readonly typeIds?: ArrayLike<number>;
  readonly mode?: number;
  readonly timezone?: string | null;
}

function fieldFrom({ name, type, metadata }: LibraryField): ArrowField {
  const kind = KINDS[type.typeId + 1];
  if (!kind) throw new Error(`the column ${quoted(name)} has the unknown type ${type.typeId}`);
  const stored = type.indices ?? type;
  const children = type.dictionary ? [{ name, type: type.dictionary, metadata }] : (type.children ?? []);
  return {
    name: name ?? '',
    type: {
      kind,
      bits: stored.bitWidth ?? (LARGE.includes(type.typeId) ? 64 : kind === 'decimal' ? 128 : 32),
      signed: stored.signed ?? stored.isSigned ?? true,
      unit: type.unit ?? 0,
      precision: type.precision ?? 0,
      scale: type.scale ?? 0,
      size: type.stride ?? type.byteWidth ?? type.listSize ?? 0,
      children: children.map(fieldFrom),
      dictionaryId: type.id ?? 0,
      tags: Array.from(type.typeIds ?? []),
      dense: type.mode === 1,
      local: kind === 'timestamp' && !type.timezone,
      extension: metadata?.get('ARROW:extension:name'),
    },
  };
}

/** Repeated and empty names are mended as they are in CSV. */
export function fieldsFrom(fields: readonly LibraryField[]): ArrowField[] {
  const names = distinctNames(fields.map(({ name }, i) => name || `column${i}`));
  return fields.map((field, i) => ({ ...fieldFrom(field), name: names[i] }));
}

interface TypedArrayClass<T> {
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): T;
  readonly BYTES_PER_ELEMENT: number;
}

/** Items `from` to `to` of a buffer. They are copied only if the buffer is not aligned. */
export function itemsOf<T>(
  Items: TypedArrayClass<T>,
  view: ArrayBufferView = new Uint8Array(0),
  from: number,
  to: number,
): T {
  const size = Items.BYTES_PER_ELEMENT;
  if (!(from >= 0 && from <= to && to * size <= view.byteLength)) throw new Error('a buffer is too short');
  const start = view.byteOffset + from * size;
  if (start % size === 0) return new Items(view.buffer, start, to - from);
  return new Items(view.buffer.slice(start, start + (to - from) * size), 0, to - from);
}

const INTEGERS: Readonly<Record<number, readonly TypedArrayClass<ArrayLike<number>>[]>> = {
  8: [Uint8Array, Int8Array],
  16: [Uint16Array, Int16Array],
  32: [Uint32Array, Int32Array],
};
const WORD = 2 ** 32;

/** Integers of any width. One that is past 2^53 is rounded, and stays past it. */
export function integersOf(
  view: ArrayBufferView | undefined,
  { bits, signed }: Pick<ArrowType, 'bits' | 'signed'>,
  from: number,
  to: number,
): ArrayLike<number> {
  if (bits <= 32) return itemsOf(INTEGERS[bits][Number(signed)], view, from, to);
  const width = bits / 32;
  const words = itemsOf(Int32Array, view, from * width, to * width);
  const values = new Float64Array(to - from);
  for (let i = 0; i < values.length; i++) {
    let at = (i + 1) * width - 1;
    let value = signed ? words[at] : words[at] >>> 0;
    while (at > i * width) value = value * WORD + (words[--at] >>> 0);
    values[i] = value;
  }
  return values;
}

/** One integer with all its digits. */
export function bigIntegerAt(
  view: ArrayBufferView | undefined,
  { bits, signed }: Pick<ArrowType, 'bits' | 'signed'>,
  row: number,
): bigint {
  const words = itemsOf(Uint32Array, view, (row * bits) / 32, ((row + 1) * bits) / 32);
  const value = words.reduceRight((sum, word) => (sum << 32n) | BigInt(word), 0n);
  return signed ? BigInt.asIntN(bits, value) : value;
}

/** A byte for each bit, which is 1 where the bit equals `wanted`. */
export function bitsOf(view: ArrayBufferView | undefined, from: number, to: number, wanted: 0 | 1): Uint8Array {
  const bitmap = itemsOf(Uint8Array, view, 0, Math.ceil(to / 8));
  const bytes = new Uint8Array(to - from);
  for (let bit = from; bit < to; bit++) bytes[bit - from] = ((bitmap[bit >> 3] >> (bit & 7)) & 1) ^ wanted ^ 1;
  return bytes;
}

export function nullsIn({ validity, firstBit }: ArrowArray, from: number, to: number): Uint8Array | undefined {
  return validity && bitsOf(validity, firstBit + from, firstBit + to, 0);
}
