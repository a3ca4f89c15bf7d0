// Every value goes to Spark and comes back as text, whether in an upload, a result or the pipe of a script.
// `textOf` and `fromText` in lower/sql.ts are Spark's side of this file.

import { deserialize, serialize } from 'node:v8';
import type { Batch } from '../data/batch';
import { columnOf, valuesOf } from '../data/column';
import type { Rests } from '../data/dates';
import { dateOf, restoreRests, restsIn } from '../data/dates';
import { BykeyError, messageOf, quoted } from '../data/errors';
import { holdsInstance, STAND_IN, standIn } from '../data/instances';
import { dayOf, MICROS_PER_DAY, timeOf, timestampOf } from '../data/time';
import { decimalCell, scaledInteger } from '../data/types/decimal';
import { toJs, toText } from '../data/types/definitions';
import type { Type, Value } from '../data/types/type';
import { NUMBER } from '../data/types/type';
import { identityText } from '../data/values';
import { parseJson } from '../functions/scalars/json-text';
import type { SparkType } from './connect/protocol';

export type Cell = string | null;

const DAY = BigInt(MICROS_PER_DAY);

export function cellOf(value: Value, type: Type): Cell {
  if (value === null) return null;
  if (type.kind === 'json' || type.kind === 'interval') return cloneOf(withoutClasses(value));
  if (type.kind === 'decimal') return toText(value, type);
  if (typeof value === 'string') return wellFormed(value);
  if (type.kind !== 'timestamp' || Number.isSafeInteger(value)) return Object.is(value, -0) ? '-0' : String(value);
  return String(BigInt(dayOf(Number(value))) * DAY + BigInt(timeOf(Number(value))));
}

export function valueIn(cell: Cell, type: Type): Value {
  if (cell === null || type.kind === 'text') return cell;
  if (type.kind === 'json')
    return cell.startsWith('[') ? revived(parseJson(cell) as Described) : fromClone<Value>(cell);
  if (type.kind === 'interval') return fromClone<Value>(cell);
  if (type.kind === 'decimal') return decimalCell(scaledInteger(cell, type.scale) ?? 0n, type);
  if (type.kind === 'bigint') return BigInt(cell);
  if (type.kind !== 'timestamp' || Number.isSafeInteger(Number(cell))) return Number(cell);
  const time = ((BigInt(cell) % DAY) + DAY) % DAY;
  return timestampOf(Number((BigInt(cell) - time) / DAY), Number(time));
}

/** The batch's cells, column by column. */
export function cellsOf({ columns }: Batch, types: readonly Type[]): Cell[][] {
  return types.map((type, i) => valuesOf(columns[i]).map((value) => cellOf(value, type)));
}

export function batchOf(length: number, types: readonly Type[], cell: (row: number, column: number) => Cell): Batch {
  const columns = types.map((type, column) => {
    const values: Value[] = new Array(length);
    for (let row = 0; row < length; row++) values[row] = valueIn(cell(row, column), type);
    return columnOf(type, values);
  });
  return { length, columns };
}

/** A clone would strip an instance of its `toJSON`, so what it stands for travels in its place. */
function withoutClasses(value: unknown): unknown {
  const own = standIn(value);
  if (own !== undefined) return { [STAND_IN]: own };
  if (typeof value !== 'object' || value === null || !holdsInstance(value)) return value;
  if (Array.isArray(value)) return value.map(withoutClasses);
  // Throws for an instance that shows no value.
  identityText(value);
  return Object.fromEntries(Object.entries(value).map(([key, member]) => [key, withoutClasses(member)]));
}

/** A structured clone, as text that Spark can carry without looking inside. */
export function cloneOf(value: unknown): string {
  try {
    return serialize([value, restsIn(value)]).toString('base64');
  } catch (cause) {
    throw new BykeyError('input', `A value cannot be sent to Spark: ${messageOf(cause)} Keep to plain data.`, {
      cause,
    });
  }
}

export function fromClone<T>(text: string): T {
  const [value, rests]: [T, Rests | undefined] = deserialize(Buffer.from(text, 'base64'));
  restoreRests(rests);
  return value;
}

/** Spark would turn half of a surrogate pair into a question mark, and so make different keys equal. */
export function wellFormed(text: string): string {
  if (!/\p{Surrogate}/u.test(text)) return text;
  const message = `The text ${quoted(text)} holds half of a surrogate pair, which Spark cannot store.`;
  throw new BykeyError('input', `${message} Mend it with toWellFormed().`);
}

/** A json value that Spark made: its type, which says what JSON alone cannot, and the value in an array. */
type Described = [SparkType, [unknown]];

function revived([type, [value]]: Described): Value {
  if (value === null || value === undefined) return null;
  const inner = (innerType: SparkType, item: unknown): Value => revived([innerType, [item]]);
  const members = value as Readonly<Record<string, unknown>>;
  switch (type.kind) {
    case 'array':
      return (value as unknown[]).map((item) => inner(type.item, item));
    case 'map':
      return Object.fromEntries(Object.entries(members).map(([key, item]) => [key, inner(type.item, item)]));
    case 'struct':
      return Object.fromEntries(type.fields.map((field) => [field.name, inner(field.type, members[field.name])]));
    case 'double':
      return toJs(Number(value), NUMBER) as number;
    case 'date':
    case 'timestamp': {
      // Spark writes a year past 9999 with five digits, where JavaScript wants six.
      const text = String(value).replace(/^([+-])(\d+)/, (_, sign, year) => sign + year.padStart(6, '0'));
      const date = new Date(text);
      const exact = date.getTime() * 1000 + Number(/\.\d{3}(\d{3})/.exec(text)?.[1] ?? 0);
      return Number.isSafeInteger(exact) ? dateOf(exact) : date;
    }
    default:
      return value as Value;
  }
}
