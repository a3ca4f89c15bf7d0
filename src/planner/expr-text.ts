import { counted } from '../data/errors';
import { toText } from '../data/types/definitions';
import type { Type, Value } from '../data/types/type';
import { isTemporal, sameType, typeName } from '../data/types/type';
import type { Catalog } from '../functions/catalog';
import type { Call, Expr, SortKey } from './plan';

const LIST_ITEMS = 12;
const ITEM_LENGTH = 200;
/** Deeper parts would be cut from the text anyway. */
const MAX_DEPTH = 40;

/** A list as a plan shows it: on one line, with long items and a long tail cut. */
export function listText<T>(items: readonly T[], show: (item: T, index: number) => string, separator = ', '): string {
  const shown = items.slice(0, LIST_ITEMS).map((item, i) => shortened(show(item, i)));
  if (items.length > LIST_ITEMS) shown.push(`… ${counted(items.length - LIST_ITEMS, 'other')}`);
  return shown.join(separator);
}

function shortened(text: string): string {
  return text.length > ITEM_LENGTH ? `${text.slice(0, ITEM_LENGTH).replace(/[\ud800-\udbff]$/, '')}…` : text;
}

/** SQL that was typed over several lines, on one. */
export function oneLine(sql: string): string {
  return sql.replace(/\s+/g, (space) => (/[\r\n]/.test(space) ? ' ' : space));
}

export function sortKeysText(keys: readonly SortKey[], catalog: Catalog): string {
  return listText(keys, ({ expr, descending, nullsFirst }) => {
    return `${exprText(expr, catalog)}${descending ? ' DESC' : ''}${nullsFirst ? ' NULLS FIRST' : ''}`;
  });
}

/** An expression as SQL, for people to read. */
export function exprText(expr: Expr, catalog: Catalog, depth = 0): string {
  if (depth > MAX_DEPTH) return '…';
  const text = (part: Expr): string => exprText(part, catalog, depth + 1);
  const operand = (part: Expr): string => (tightness(part) <= tightness(expr) ? `(${text(part)})` : text(part));
  switch (expr.kind) {
    case 'column':
      return oneLine(expr.name);
    case 'constant':
      return valueText(expr.value, expr.type);
    case 'call':
      return callText(expr, catalog, isOperator(expr) ? operand : text);
    case 'cast': {
      if (sameType(expr.arg.type, expr.type) && expr.places === undefined) return text(expr.arg);
      const type = expr.places === 0 ? 'INTEGER' : typeName(expr.type).toUpperCase();
      return `${expr.mode === 'lenient' ? 'TRY_CAST' : 'CAST'}(${text(expr.arg)} AS ${type})`;
    }
    case 'and':
    case 'or':
      return listText(expr.args, operand, ` ${expr.kind.toUpperCase()} `);
    case 'coalesce':
      return `COALESCE(${listText(expr.args, text)})`;
    case 'case': {
      const branches = listText(expr.branches, ({ when, result }) => `WHEN ${text(when)} THEN ${text(result)}`, ' ');
      return `CASE ${branches} ELSE ${text(expr.otherwise)} END`;
    }
    case 'in':
      return `${operand(expr.arg)} IN (${listText(expr.values, (value) => valueText(value, expr.arg.type))})`;
    case 'path':
      return text(expr.arg) + expr.keys.map((key) => (typeof key === 'number' ? `[${key}]` : `.${key}`)).join('');
    case 'second row':
      return 'error';
    case 'subquery':
      return expr.arg ? `${operand(expr.arg)} IN (subquery)` : `${expr.use === 'exists' ? 'EXISTS ' : ''}(subquery)`;
  }
}

/** From the loosest. */
const LEVELS = [
  ['or'],
  ['and'],
  ['not'],
  ['in', 'is null', 'is distinct from', '=', '<>', '<', '<=', '>', '>=', 'like', 'ilike'],
  ['||'],
  ['+', '-'],
  ['*', '/', '//', '%'],
  ['^'],
];

function tightness(expr: Expr): number {
  const name = expr.kind === 'call' ? expr.name : expr.kind === 'subquery' && expr.arg ? 'in' : expr.kind;
  const level = LEVELS.findIndex((names) => names.includes(name));
  if (level < 0) return Infinity;
  return expr.kind === 'call' && expr.args.length === 1 && (name === '-' || name === '+') ? LEVELS.length : level;
}

function isOperator(call: Call): boolean {
  return tightness(call) < Infinity;
}

function callText(call: Call, catalog: Catalog, show: (arg: Expr) => string): string {
  const name = call.name.toUpperCase();
  const parameters = catalog.get(call.name)?.signatures[call.signature].args ?? [];
  const args = call.args.map(show);
  const interval = parameters.indexOf('parts');
  if (interval >= 0) args.splice(interval, 3, intervalText(args.slice(interval, interval + 3)));
  if (!isOperator(call)) return `${name}(${listText(args, (arg) => arg)})`;
  if (call.name === 'is null') return `${args[0]} ${name}`;
  if (args.length === 1) return `${name}${call.name === 'not' ? ' ' : ''}${args[0]}`;
  return `${args[0]} ${name} ${args.slice(1).join(' ESCAPE ')}`;
}

function intervalText([months, days, micros]: readonly string[]): string {
  const time = Number.isNaN(Number(micros)) ? [micros, 'MICROSECOND'] : [String(Number(micros) / 1e6), 'SECOND'];
  const parts = [[months, 'MONTH'], [days, 'DAY'], time].filter(([amount]) => amount !== '0');
  return `INTERVAL ${parts.flat().join(' ') || '0 DAY'}`;
}

function valueText(value: Value, type: Type): string {
  if (value === null) return 'NULL';
  const text = shortened(toText(value, type));
  if (type.kind === 'text') return `'${text.replaceAll("'", "''")}'`;
  if (isTemporal(type) || type.kind === 'time' || type.kind === 'interval')
    return `${type.kind.toUpperCase()} '${text}'`;
  return type.kind === 'boolean' ? text.toUpperCase() : text;
}

/** Whether two pieces of SQL differ only in spaces, parentheses and case. */
export function isSameText(a: string, b: string): boolean {
  return a.replace(/[\s()]/g, '').toLowerCase() === b.replace(/[\s()]/g, '').toLowerCase();
}
