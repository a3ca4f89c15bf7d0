/** The type of a column, as programs see it. */
export type ColumnType = 'number' | 'bigint' | 'text' | 'boolean' | 'date' | 'timestamp' | 'json';

export const COLUMN_TYPES: readonly ColumnType[] = ['number', 'bigint', 'text', 'boolean', 'date', 'timestamp', 'json'];

/** A type without parameters. `null` is the type of a column that holds only NULLs, which fits any use. */
export interface SimpleType {
  readonly kind: ColumnType | 'null';
}

/**
 * A type inside the engine: a tag, and any parameters beside it. It is plain data that is cloned along with a plan, so
 * test its `kind` or call `sameType`, and never compare two with `===`.
 */
export type Type = SimpleType;

export type TypeKind = Type['kind'];

export const NULL_TYPE: SimpleType = { kind: 'null' };
export const NUMBER: SimpleType = { kind: 'number' };
export const BIGINT: SimpleType = { kind: 'bigint' };
export const TEXT: SimpleType = { kind: 'text' };
export const BOOLEAN: SimpleType = { kind: 'boolean' };
export const DATE: SimpleType = { kind: 'date' };
export const TIMESTAMP: SimpleType = { kind: 'timestamp' };
export const JSON_TYPE: SimpleType = { kind: 'json' };

/** One cell as the engine holds it. The definition of its type says what it means. */
export type Value = number | bigint | string | object | boolean | null;

/** The type that a name in a signature, or in the `types` option, stands for. */
export function typeNamed(name: SimpleType['kind']): Type {
  return { kind: name };
}

/** The type as messages and plans show it, with its parameters. */
export function typeName(type: Type): string {
  return type.kind;
}

export function sameType(a: Type | undefined, b: Type | undefined): boolean {
  return a === b || (a !== undefined && b !== undefined && typeName(a) === typeName(b));
}

/** The type that holds the values of both without turning either into text, if there is one. */
export function commonType(a: Type, b: Type): Type | undefined {
  if (sameType(a, b) || b.kind === 'null') return a;
  if (a.kind === 'null') return b;
  if (isNumeric(a) && isNumeric(b)) return BIGINT;
  return isTemporal(a) && isTemporal(b) ? TIMESTAMP : undefined;
}

export function isNumeric({ kind }: Type): boolean {
  return kind === 'number' || kind === 'bigint';
}

export function isTemporal({ kind }: Type): boolean {
  return kind === 'date' || kind === 'timestamp';
}
