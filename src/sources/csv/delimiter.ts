import type { TextWindow } from '../files/window';
import { type HeadLine, headLines, type LineStyle, usualWidth } from './head';
import { kindOfCell } from './header';

/** In order of preference: text holds commas more often than it holds the others. */
const CANDIDATES = ['\t', ';', ',', '|'];

/** A byte that UTF-8 never holds, for a file of one column in which a comma is part of a number. */
export const NO_DELIMITER = 0xff;

/** The delimiter that best makes a table of the first lines, and those lines as it splits them. */
export function detectDelimiter(window: TextWindow, style: LineStyle): { delimiter: number; lines: HeadLine[] } {
  const text = window.bytes.subarray(0, window.length);
  const split = (delimiter: number) => ({ delimiter, lines: headLines(window, delimiter, style) });
  const tables = CANDIDATES.map((candidate) => candidate.charCodeAt(0))
    .filter((delimiter) => text.includes(delimiter))
    .map(split)
    .filter(({ lines }) => isTable(lines));
  const scores = tables.map(({ lines }) => (tables.length > 1 ? score(lines) : 0));
  const best = tables[scores.indexOf(Math.max(...scores))] ?? split(44);
  if (best.lines[0]?.cells.length !== 1) return best;
  const single = split(NO_DELIMITER);
  const numbers = single.lines.slice(1).every(({ cells }) => (kindOfCell(cells[0]) ?? 'number') === 'number');
  return numbers && single.lines.length > 1 ? single : best;
}

/** The lines from the first that has a delimiter. */
function body(lines: readonly HeadLine[]): readonly HeadLine[] {
  const first = lines.findIndex(({ cells }) => cells.length > 1);
  return first < 0 ? [] : lines.slice(first);
}

function isTable(lines: readonly HeadLine[]): boolean {
  const rows = body(lines);
  return rows.length > 0 && (rows.length === lines.length || (rows.length > 1 && usualWidth(rows) > 1));
}

/** Rows should be equally wide, and cells, above all the header's, should not look like several. */
function score(lines: readonly HeadLine[]): number {
  const width = Math.max(2, usualWidth(body(lines)));
  const rows = lines.filter(({ cells, unclosed }) => cells.length === width && unclosed === undefined);
  if (rows.length === 0) return 0;
  const tidiness = (cells: readonly string[]): number =>
    cells.filter((cell) => !/[,;\t|"]/.test(cell) || kindOfCell(cell) !== 'text').length / cells.length;
  const cells = rows.slice(0, 20).flatMap((row) => row.cells);
  return rows.length / lines.length + tidiness(rows[0].cells) / 2 + tidiness(cells) / 4 + Math.min(width, 20) / 200;
}
