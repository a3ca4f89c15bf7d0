import { escapeControls } from '../../data/errors';
import { fixedText, scaledInteger } from '../../data/types/decimal';
import { cellText } from '../../writers/cells';
import type { ShownColumn } from './roles';

/** The places after the point: chosen for each column, every one, or so many. */
export type Places = 'auto' | 'all' | number;

export const NULL_TEXT = 'NULL';

/** No screen has room for more of one cell, and measuring all of a huge one would be slow. */
const MAX_CELL_LENGTH = 2000;

/** A column whose values all end within this many places is shown whole. */
const MOST_EXACT_PLACES = 4;
const MOST_PLACES = 6;
const SIGNIFICANT_DIGITS = 3;
const MIDNIGHT = / 00:00:00(?:[+-][\d:]+)?$/;

/** How to write the cells of one column for a reader. */
export interface CellWriter {
  /** A cell on one line. Only NULL gives {@link NULL_TEXT}. */
  write(cell: unknown): string;
  /** Whether some value loses more than the noise of floating point. */
  readonly rounds: boolean;
}

/** Chooses one way to write all of a column, from the cells that will be shown. */
export function cellWriter(column: ShownColumn, cells: readonly unknown[], digits: Places): CellWriter {
  const present = cells.filter((cell) => cell !== null);
  const { write, rounds } = digits === 'all' ? exactly(plainText) : writerOfValues(column, present, digits);
  return { rounds, write: (cell) => (cell === null ? NULL_TEXT : write(cell)) };
}

export function isNumberColumn({ type }: ShownColumn): boolean {
  return type === 'number' || type === 'bigint';
}

/** Pads numbers on the right, so that their points line up once they are aligned to the right. */
export function alignedOnPoint(texts: readonly string[]): string[] {
  const tails = texts.map((text) => /^-?[\d,]+(\.\d+)?$/.exec(text)?.map((part) => part?.length ?? 0)[1]);
  const longest = tails.reduce((most: number, tail) => Math.max(most, tail ?? 0), 0);
  return texts.map((text, i) => text + ' '.repeat(longest - (tails[i] ?? longest)));
}

function exactly(write: CellWriter['write']): CellWriter {
  return { write, rounds: false };
}

function plainText(cell: unknown): string {
  if (cell === NULL_TEXT) return `"${cell}"`;
  const text = cellText(cell);
  return escapeControls(text.length > MAX_CELL_LENGTH ? `${text.slice(0, MAX_CELL_LENGTH)}…` : text);
}

function writerOfValues(column: ShownColumn, values: readonly unknown[], digits: 'auto' | number): CellWriter {
  if (column.type === 'timestamp' && values.every((value) => MIDNIGHT.test(String(value)))) {
    return exactly((value) => String(value).replace(MIDNIGHT, ''));
  }
  if (column.isStatistic && column.type === 'text') {
    const write = (value: unknown): string => {
      if (!/^-?\d+\.\d{5,}$/.test(String(value))) return plainText(value);
      return writerOfValues({ name: '', type: 'number' }, [Number(value)], digits)
        .write(Number(value))
        .replaceAll(',', '');
    };
    return { write, rounds: values.some((value) => write(value) !== plainText(value)) };
  }
  if (!isNumberColumn(column)) return exactly(plainText);
  const isKey = column.role === 'key' || (column.role === undefined && values.every(couldBeYear));
  const separated = isKey ? String : withThousands;
  if (column.scale !== undefined) {
    const places = isKey || digits === 'auto' ? column.scale : Math.min(digits, column.scale);
    return { write: (value) => separated(withPlaces(cellText(value), places)), rounds: places < column.scale };
  }
  // Two keys that differ must not look the same.
  if (isKey) return exactly(plainText);

  const numbers = values.map(Number).filter(hasPlaces);
  const places = digits === 'auto' || numbers.every(Number.isInteger) ? placesFor(numbers) : digits;
  const textOf = (value: unknown): string => {
    const number = Number(value);
    if (!hasPlaces(number)) return typeof value === 'number' ? withoutNoise(value) : cellText(value);
    const isLost = digits === 'auto' && Math.abs(number) < 10 ** (1 - places) && !endsWithin(number, places);
    if (isLost) return String(Number(number.toPrecision(SIGNIFICANT_DIGITS)));
    return number.toFixed(places);
  };
  return { write: (value) => separated(textOf(value)), rounds: !numbers.every((n) => isNear(n, Number(textOf(n)))) };
}

function couldBeYear(value: unknown): boolean {
  return typeof value === 'number' && Number.isInteger(value) && value >= 1800 && value <= 2200;
}

/** Past this size a double has no digits left for a fraction. */
function hasPlaces(number: number): boolean {
  return Math.abs(number) < 1e15;
}

/** As few as show every value whole, or else enough for the digits that matter in a typical one. */
function placesFor(numbers: readonly number[]): number {
  for (let places = 0; places <= MOST_EXACT_PLACES; places++) {
    if (numbers.every((number) => endsWithin(number, places))) return places;
  }
  const sizes = Float64Array.from(numbers.filter(Boolean), Math.abs).sort();
  const wanted = SIGNIFICANT_DIGITS - 1 - Math.floor(Math.log10(sizes[sizes.length >> 1]));
  return Math.min(MOST_PLACES, Math.max(2, wanted));
}

function endsWithin(number: number, places: number): boolean {
  return isNear(number, Number(number.toFixed(places)));
}

/** Allows for the error that a long sum of doubles gathers. */
function isNear(number: number, rounded: number): boolean {
  return Math.abs(number - rounded) <= Math.min(1e-4, Math.abs(number) * 1e-11);
}

/** Past 15 digits a double shows only rounding noise, but a safe integer is exact. */
function withoutNoise(number: number): string {
  return Number.isSafeInteger(number) ? String(number) : number.toPrecision(15).replace(/\.?0*e/, 'e');
}

/** A decimal is rounded from its text, since a double may not hold all its digits. */
function withPlaces(text: string, places: number): string {
  const scaled = scaledInteger(text, places);
  return scaled === undefined ? text : fixedText(scaled, { kind: 'decimal', precision: Infinity, scale: places });
}

function withThousands(text: string): string {
  return text.replace(/\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ','));
}
