import type { ParquetType, SchemaElement, SchemaTree } from 'hyparquet';
import type { Type } from '../../data/types/type';
import { decimal, JSON_TYPE, NUMBER, TEXT, TIMESTAMP, typeNamed } from '../../data/types/type';

/** What the stored values of a leaf stand for. */
export type Meaning =
  | { readonly kind: 'boolean' | 'float' | 'date' | 'int96' | 'interval' | 'null' }
  | { readonly kind: 'string' | 'binary' | 'uuid' | 'json' | 'geometry' | 'bytes' }
  /** A decimal is an integer with a scale and a precision. */
  | { readonly kind: 'integer'; readonly signed: boolean; readonly scale: number; readonly precision?: number }
  /** A `local` one is what some clock showed, and no instant. */
  | { readonly kind: 'time' | 'timestamp'; readonly perSecond: number; readonly local?: boolean };

interface Node {
  readonly name: string;
  readonly repeated: boolean;
  /** The definition level at which it is present. */
  readonly definition: number;
  /** The repetition level of the innermost list around its values. */
  readonly repetition: number;
}

/** A field whose values are stored, in one column chunk of each row group. */
export interface Leaf extends Node {
  readonly shape: 'leaf';
  /** Its place among the chunks of a row group. */
  readonly index: number;
  readonly physical: ParquetType;
  /** Bytes to a value, or 0 where each has its own length. */
  readonly width: number;
  readonly meaning: Meaning;
  /** The digits of a DECIMAL. */
  readonly precision?: number;
}

export interface Group extends Node {
  /** A wrapper stands for its only child, as the outer levels of a list do. A map's only child is its entries. */
  readonly shape: 'struct' | 'wrapper' | 'map' | 'variant';
  readonly children: readonly Field[];
}

export type Field = Leaf | Group;

const WIDTHS = { BOOLEAN: 1, INT32: 4, INT64: 8, INT96: 12, FLOAT: 4, DOUBLE: 8, BYTE_ARRAY: 0 };
const PER_SECOND = { MILLIS: 1e3, MICROS: 1e6, NANOS: 1e9 };

/** The columns of a file, as plain data. */
export function fieldsOf(root: SchemaTree): Field[] {
  let leaves = 0;
  const fieldOf = (tree: SchemaTree, parent: Node, above: SchemaTree, inVariant: boolean): Field => {
    const { name, repetition_type, type: physical, type_length = 0 } = tree.element;
    const repeated = repetition_type === 'REPEATED';
    const definition = parent.definition + Number(repeated || repetition_type === 'OPTIONAL');
    const node = { name: String(name), repeated, definition, repetition: parent.repetition + Number(repeated) };
    if (tree.children.length > 0) {
      const shape = shapeOf(tree, above);
      const children = tree.children.map((child) => fieldOf(child, node, tree, inVariant || shape === 'variant'));
      return { ...node, shape, children };
    }
    if (!physical) throw new Error('a column has no type');
    const width = physical === 'FIXED_LEN_BYTE_ARRAY' ? type_length : WIDTHS[physical];
    if (physical !== 'BYTE_ARRAY' && !(width > 0)) throw new Error('a column has no width');
    const meaning = meaningOf(tree.element, inVariant);
    const { logical_type: logical } = tree.element;
    const digits = logical?.type === 'DECIMAL' ? logical.precision : tree.element.precision;
    const precision = annotationOf(tree.element) === 'DECIMAL' ? digits : undefined;
    return { ...node, shape: 'leaf', index: leaves++, physical, width, meaning, precision };
  };
  const top = { name: '', repeated: false, definition: 0, repetition: 0 };
  return root.children.map((child) => fieldOf(child, top, root, false));
}

export function leavesOf(field: Field): Leaf[] {
  return field.shape === 'leaf' ? [field] : field.children.flatMap(leavesOf);
}

/** Whether it has exactly one stored value or NULL to a row. */
export function isFlat(field: Field): field is Leaf {
  return field.shape === 'leaf' && !field.repeated;
}

/** The type of a field, as long as none of its integers is past 2^53. */
export function typeOfField(field: Field): Type {
  return isFlat(field) ? typeOfMeaning(field.meaning) : JSON_TYPE;
}

export function typeOfMeaning(meaning: Meaning): Type {
  const { kind } = meaning;
  switch (kind) {
    case 'integer':
      return meaning.scale > 0 ? decimal(Math.max(meaning.precision ?? 38, meaning.scale), meaning.scale) : NUMBER;
    case 'float':
      return NUMBER;
    case 'int96':
      return TIMESTAMP;
    case 'string':
    case 'binary':
    case 'uuid':
    case 'time':
      return TEXT;
    case 'interval':
    case 'geometry':
    case 'bytes':
      return JSON_TYPE;
    default:
      return typeNamed(kind);
  }
}

function annotationOf({ logical_type, converted_type }: SchemaElement): string | undefined {
  return logical_type?.type ?? converted_type;
}

function shapeOf(tree: SchemaTree, above: SchemaTree): Group['shape'] {
  const annotation = annotationOf(tree.element);
  if (annotation === 'VARIANT') return 'variant';
  if (tree.children.length > 1) return 'struct';
  const [child] = tree.children;
  if (child.element.repetition_type === 'REPEATED') {
    if (annotation === 'LIST') return 'wrapper';
    const isMap = annotation === 'MAP' || annotation === 'MAP_KEY_VALUE';
    return isMap && child.children.length > 0 ? 'map' : 'struct';
  }
  // Old writers left out a list's middle level, and marked that by these names.
  const isItem = tree.element.name === 'array' || tree.element.name === `${above.element.name}_tuple`;
  const inList = annotationOf(above.element) === 'LIST' && tree.element.repetition_type === 'REPEATED';
  return inList && !isItem ? 'wrapper' : 'struct';
}

/** An annotation that is unknown, or does not suit the stored type, is passed over. */
function meaningOf(element: SchemaElement, inVariant: boolean): Meaning {
  const { type, type_length, logical_type: logical, converted_type: converted = '' } = element;
  const annotation = annotationOf(element) ?? '';
  if (annotation === 'NULL') return { kind: 'null' };
  if (type === 'BOOLEAN') return { kind: 'boolean' };
  if (type === 'INT96') return { kind: 'int96' };
  if (type === 'FLOAT' || type === 'DOUBLE') return { kind: 'float' };
  if (annotation === 'DECIMAL') {
    const { scale = 0, precision } = logical?.type === 'DECIMAL' ? logical : element;
    return { kind: 'integer', signed: true, scale, precision };
  }
  if (type === 'INT32' || type === 'INT64') {
    if (annotation === 'DATE' && type === 'INT32') return { kind: 'date' };
    if (annotation.startsWith('TIME')) {
      const unit = logical && 'unit' in logical ? logical.unit : converted.endsWith('MILLIS') ? 'MILLIS' : 'MICROS';
      return {
        kind: annotation.startsWith('TIMESTAMP') ? 'timestamp' : 'time',
        perSecond: PER_SECOND[unit],
        local: logical?.type === 'TIMESTAMP' && !logical.isAdjustedToUTC,
      };
    }
    const signed = logical?.type === 'INTEGER' ? logical.isSigned : !converted.startsWith('UINT');
    return { kind: 'integer', signed, scale: 0 };
  }
  if (annotation === 'STRING' || annotation === 'UTF8' || annotation === 'ENUM') return { kind: 'string' };
  if (annotation === 'JSON') return { kind: 'json' };
  if (annotation === 'GEOMETRY' || annotation === 'GEOGRAPHY') return { kind: 'geometry' };
  if (annotation === 'UUID' && type_length === 16) return { kind: 'uuid' };
  if (annotation === 'INTERVAL' && type_length === 12) return { kind: 'interval' };
  if (annotation === 'FLOAT16' && type_length === 2) return { kind: 'float' };
  return { kind: inVariant ? 'bytes' : 'binary' };
}
