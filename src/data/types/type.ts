/** The type of a column, as programs see it. */
export type ColumnType = (typeof COLUMN_TYPES)[number];

export const COLUMN_TYPES = [
  'number',
  'bigint',
  'text',
  'boolean',
  'date',
  'timestamp',
  'time',
  'interval',
  'json',
] as const;

/** A type as the `types` option names it. Programs see a decimal as a `number`. */
export type DeclaredType = ColumnType | `${'decimal' | 'DECIMAL'}(${string})`;

/** A type without parameters. `null` is the type of a column that holds only NULLs, which fits any use. */
export interface SimpleType {
  readonly kind: ColumnType | 'null';
  /** For json whose values are instances of a class with `toJSON`: the type of what they stand for. */
  readonly standsFor?: Type;
}

/** An exact number of `precision` digits, `scale` of them after the point. */
export interface DecimalType {
  readonly kind: 'decimal';
  readonly precision: number;
  readonly scale: number;
  /** It comes from constants such as `0.5` alone, and so becomes a double when it meets a column of numbers. */
  readonly literal?: boolean;
}

/**
 * A type inside the engine: a tag, and any parameters beside it. It is plain data that is cloned along with a plan, so
 * test its `kind` or call `sameType`, and never compare two with `===`.
 */
export type Type = SimpleType | DecimalType;

export type TypeKind = Type['kind'];

export const NULL_TYPE: SimpleType = { kind: 'null' };
export const NUMBER: SimpleType = { kind: 'number' };
export const BIGINT: SimpleType = { kind: 'bigint' };
export const TEXT: SimpleType = { kind: 'text' };
export const BOOLEAN: SimpleType = { kind: 'boolean' };
export const DATE: SimpleType = { kind: 'date' };
export const TIMESTAMP: SimpleType = { kind: 'timestamp' };
export const TIME: SimpleType = { kind: 'time' };
export const INTERVAL: SimpleType = { kind: 'interval' };
export const JSON_TYPE: SimpleType = { kind: 'json' };

/** One cell as the engine holds it. The definition of its type says what it means. */
export type Value = number | bigint | string | object | boolean | null;

/** The type that a name in a signature, or in the `types` option, stands for. */
export function typeNamed(name: TypeKind | DeclaredType): Type {
  const [, precision, scale = 0] = DECIMAL_NAME.exec(name) ?? [];
  if (precision) return decimal(Number(precision), Number(scale));
  return name === 'decimal' ? WHOLE_DECIMAL : ({ kind: name } as SimpleType);
}

const DECIMAL_NAME = /^decimal ?\( ?([1-9]\d{0,2}) ?(?:, ?(\d{1,3}) ?)?\)$/i;

export function isDeclaredType(name: unknown): name is DeclaredType {
  const [, precision, scale = 0] = DECIMAL_NAME.exec(String(name)) ?? [];
  return precision ? Number(scale) <= Number(precision) : COLUMN_TYPES.some((known) => known === name);
}

/** For messages. */
export const DECLARED_TYPES = `${COLUMN_TYPES.join(', ')}, decimal(p,s)`;

export function decimal(precision: number, scale: number, literal?: boolean): DecimalType {
  return literal ? { kind: 'decimal', precision, scale, literal } : { kind: 'decimal', precision, scale };
}

/** Holds any whole number: only a cast that the user wrote checks a precision. */
export const WHOLE_DECIMAL = decimal(20, 0, true);

/** The type as messages and plans show it, with its parameters. */
export function typeName(type: Type): string {
  return type.kind === 'decimal' ? `decimal(${type.precision},${type.scale})` : type.kind;
}

export function sameType(a: Type | undefined, b: Type | undefined): boolean {
  return a === b || (a !== undefined && b !== undefined && typeName(a) === typeName(b));
}

/** The type that holds the values of both without turning either into text, if there is one. */
export function commonType(a: Type, b: Type): Type | undefined {
  if (a.kind === 'decimal' && b.kind === 'decimal') {
    const scale = Math.max(a.scale, b.scale);
    return decimal(Math.max(a.precision - a.scale, b.precision - b.scale) + scale, scale, a.literal && b.literal);
  }
  if (sameType(a, b) || b.kind === 'null') return a;
  if (a.kind === 'null') return b;
  if (b.kind === 'decimal') return commonType(b, a);
  if (a.kind === 'decimal')
    return b.kind === 'bigint' ? commonType(a, WHOLE_DECIMAL) : b.kind === 'number' ? b : undefined;
  if (isNumeric(a) && isNumeric(b)) return BIGINT;
  return isTemporal(a) && isTemporal(b) ? TIMESTAMP : undefined;
}

export function isNumeric({ kind }: Type): boolean {
  return kind === 'number' || kind === 'bigint' || kind === 'decimal';
}

export function isTemporal({ kind }: Type): boolean {
  return kind === 'date' || kind === 'timestamp';
}
