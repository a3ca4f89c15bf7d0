import { formatTimestamp } from '../data/time';
import { Digits } from '../data/types/decimal';
import { isList, jsonText } from '../data/values';

/** A cell other than NULL, with every digit. */
export function cellText(cell: unknown): string {
  if (typeof cell !== 'object' || cell instanceof Digits) return String(cell);
  return cell instanceof Date ? dateText(cell) : cellJson(cell);
}

/** JSON has no NaN or infinity, and `null` would hide them, so they are written as text. */
export function cellJson(cell: unknown): string {
  if (cell instanceof Digits) return String(cell);
  return jsonText(isList(cell) ? Array.from(cell, spelled) : spelled(cell));
}

function spelled(value: unknown): unknown {
  if (value instanceof Date) return dateText(value);
  return typeof value === 'number' && !Number.isFinite(value) ? String(value) : value;
}

/** Inside a json cell nothing tells a date from a timestamp but its time. */
function dateText(date: Date): string {
  return formatTimestamp(date.getTime() * 1000).replace(/ 00:00:00$/, '');
}
