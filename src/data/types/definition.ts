import type { ColumnType, Type, Value } from './type';

/**
 * The kind of column that holds a type's values. It also fixes their equality, hash and order, so that key tables,
 * shuffles and sorts have one loop for each storage, and none for each type.
 *
 * - `numbers` are doubles in numeric order. -0 equals 0. NaN equals NaN, and is above every number.
 * - `text` is UTF-8, equal and ordered byte by byte, which is by code point.
 * - `boxed` values are JavaScript's own, equal and hashed by `identityText`, and ordered by `compareValues`.
 */
export type StorageKind = 'numbers' | 'text' | 'boxed';

/** All that the engine knows of one type. `V` is how a cell of it is held. No method is ever given NULL. */
export interface TypeDefinition<V extends Value = Value, T extends Type = Type> {
  readonly storage: StorageKind | ((type: Type) => StorageKind);
  /** What `columns` reports to programs. */
  readonly publicType: ColumnType;
  /** A JavaScript value as a cell, or `undefined` if it is not of this type. */
  fromJs(value: unknown, type: T): V | undefined;
  /** A cell as a JavaScript value, for results and for users' functions. */
  toJs(cell: V, type: T): unknown;
  /** A cell as `CAST(… AS TEXT)` writes it, in the query's time zone if it has one. */
  toText(cell: V, type: T, zone?: string): string;
}
