// The words of Spark SQL. Whatever a user wrote enters a statement through `string` or `identifier`, and no other way.

import { BykeyError } from '../../data/errors';
import type { SimpleType, Type, Value } from '../../data/types/type';
import type { Field } from '../../planner/plan';
import { cellOf, wellFormed } from '../cells';
import type { SparkType } from '../connect/protocol';

/** Spark never looks inside these, which it holds as text. */
export function isOpaque({ kind }: Type): boolean {
  return kind === 'json' || kind === 'interval';
}

/** A decimal has at most 38 digits on Spark, and a result with more is an error there. */
export function sqlType(type: Type): string {
  return type.kind === 'decimal' ? `DECIMAL(${Math.min(type.precision, 38)}, ${type.scale})` : SQL_TYPES[type.kind];
}

export const SQL_TYPES: Readonly<Record<SimpleType['kind'], string>> = {
  time: 'DOUBLE',
  interval: 'STRING',
  number: 'DOUBLE',
  bigint: 'DECIMAL(38, 0)',
  text: 'STRING',
  boolean: 'BOOLEAN',
  date: 'DATE',
  timestamp: 'TIMESTAMP',
  json: 'STRING',
  null: 'STRING',
};

/** Below this size, a double holds every integer. */
export const SAFE = '9007199254740992D';
const INFINITY = "double('Infinity')";

export function string(text: string): string {
  const unit = (c: string): string => `\\u${c.charCodeAt(0).toString(16).padStart(4, '0')}`;
  // A dollar sign could start a variable, which Spark fills in even between quotes.
  const escaped = wellFormed(text).replace(/[^ -~]|\$(?=\{)|['\\]/g, (c) => (`'\\`.includes(c) ? `\\${c}` : unit(c)));
  return `'${escaped}'`;
}

export function identifier(name: string): string {
  return `\`${name.replaceAll('`', '``')}\``;
}

/** Columns are named by their ids. Those that the translation adds have negative ones. */
export function nameOf({ id }: Pick<Field, 'id'>): string {
  return id < 0 ? `h${-id}` : `c${id}`;
}

export function literal(value: Value, type: Type): string {
  const cell = cellOf(value, type);
  if (cell === null) return `CAST(NULL AS ${sqlType(type)})`;
  if (type.kind === 'boolean') return String(value !== 0);
  if (type.kind === 'number' && Number.isFinite(value)) return cell.startsWith('-') ? `(${cell}D)` : `${cell}D`;
  if (type.kind === 'bigint' && cell.replace('-', '').length > 38) {
    throw new BykeyError('limit', 'A bigint on Spark has at most 38 digits. Cast larger ones to DOUBLE.');
  }
  return fromText(string(cell), type);
}

/** A value as the text that cells.ts reads. */
export function textOf(sql: string, type: Type): string {
  if (sqlType(type) === 'STRING') return sql;
  const number = { boolean: 'int', date: 'unix_date', timestamp: 'unix_micros' }[type.kind as string];
  return `string(${number ? `${number}(${sql})` : sql})`;
}

export function fromText(sql: string, type: Type): string {
  if (type.kind === 'date') return `date_from_unix_date(int(${sql}))`;
  if (type.kind === 'timestamp') return `timestamp_micros(bigint(${sql}))`;
  return sqlType(type) === 'STRING' ? sql : `CAST(${sql} AS ${sqlType(type)})`;
}

/** Values as one line of text: a JSON array of cells. */
export function lineOf(values: readonly { readonly sql: string; readonly type: Type }[]): string {
  return values.length === 0
    ? "'[]'"
    : `to_json(array(${values.map(({ sql, type }) => textOf(sql, type)).join(', ')}))`;
}

/** One of Spark's own values as json. */
export function jsonOf(sql: string, type: SparkType): string {
  const format = `"yyyy-MM-dd'T'HH:mm:ss.SSSSSS'Z'"`;
  const options = `map('timestampFormat', ${format}, 'timestampNTZFormat', ${format}, 'ignoreNullFields', 'false')`;
  const write = (value: string): string => `to_json(array(${value}), ${options})`;
  const described = (value: string): string => `concat(${string(`[${JSON.stringify(type)},`)}, ${write(value)}, ']')`;
  return once(sql, (value) => when(`${value} IS NOT NULL`, described(value)));
}

export function when(condition: string, result: string, otherwise?: string): string {
  return `CASE WHEN ${condition} THEN ${result}${otherwise === undefined ? '' : ` ELSE ${otherwise}`} END`;
}

/** Gives an expression a name, so that it is written and computed once. */
export function once(sql: string, body: (name: string) => string, name = 'it'): string {
  return /^\w+$/.test(sql) ? body(sql) : `transform(array(${sql}), ${name} -> ${body(name)})[0]`;
}

export function finite(sql: string): string {
  return `abs(${sql}) < ${INFINITY}`;
}
