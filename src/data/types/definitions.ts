import { dateOf } from '../dates';
import { booleanDefinition } from './boolean';
import { decimalDefinition } from './decimal';
import type { StorageKind, TypeDefinition } from './definition';
import { intervalDefinition } from './interval';
import { jsonDefinition, jsonTypeOf } from './json';
import { bigintDefinition, numberDefinition } from './numeric';
import { dateDefinition, timeDefinition, timestampDefinition } from './temporal';
import { textDefinition } from './text';
import type { ColumnType, Type, TypeKind, Value } from './type';
import { BIGINT, BOOLEAN, NULL_TYPE, NUMBER, TEXT, TIMESTAMP } from './type';

const DEFINITIONS: Readonly<Record<TypeKind, TypeDefinition>> = {
  // No value fits a column of NULLs. As PostgreSQL does, we report it as text.
  null: { ...numberDefinition, publicType: 'text', fromJs: () => undefined },
  number: numberDefinition,
  bigint: bigintDefinition,
  text: textDefinition,
  boolean: booleanDefinition,
  date: dateDefinition,
  timestamp: timestampDefinition,
  time: timeDefinition,
  interval: intervalDefinition,
  decimal: decimalDefinition,
  json: jsonDefinition,
};

export function storageOf(type: Type): StorageKind {
  const { storage } = DEFINITIONS[type.kind];
  return typeof storage === 'string' ? storage : storage(type);
}

export function publicType(type: Type): ColumnType {
  return DEFINITIONS[type.kind].publicType;
}

/** The type of a JavaScript value, or nothing for a function or a symbol. An invalid `Date` is NULL. */
export function typeOfJs(value: unknown): Type | undefined {
  switch (typeof value) {
    case 'number':
      return NUMBER;
    case 'string':
      return TEXT;
    case 'boolean':
      return BOOLEAN;
    case 'bigint':
      return BIGINT;
    case 'undefined':
      return NULL_TYPE;
    case 'object':
      if (value instanceof Date) return Number.isNaN(value.getTime()) ? NULL_TYPE : TIMESTAMP;
      return value === null ? NULL_TYPE : jsonTypeOf(value);
    default:
      return undefined;
  }
}

/** A JavaScript value as a cell of `type`, or `undefined` if it is not of that type. */
export function fromJs(value: unknown, type: Type): Value | undefined {
  const own = typeOfJs(value);
  return own?.kind === 'null' ? null : own && DEFINITIONS[type.kind].fromJs(value, type);
}

/** A cell as a user's function gets it. */
export function toArgument(cell: Value, type: Type): unknown {
  return cell === null ? null : DEFINITIONS[type.kind].toJs(cell, type);
}

/** A cell as a result holds it: a bigint that is a safe integer becomes a number, and -0 becomes 0. */
export function toJs(cell: Value, type: Type): unknown {
  const value = toArgument(cell, type);
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : value;
  return value === 0 ? 0 : value;
}

/** A cell as an array or an object holds it. A timestamp keeps its microseconds. */
export function toMember(cell: Value, type: Type): unknown {
  return cell !== null && type.kind === 'timestamp' ? dateOf(cell as number) : toJs(cell, type);
}

/** A cell other than NULL as `CAST(… AS TEXT)` writes it. */
export function toText(cell: Value, type: Type, zone?: string): string {
  return DEFINITIONS[type.kind].toText(cell, type, zone);
}
