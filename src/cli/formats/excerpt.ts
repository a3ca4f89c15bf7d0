import { counted, escapeControls } from '../../data/errors';
import { cellText } from '../../writers/cells';
import type { Result, Row, Style } from './format';

/** No screen has room for more of one cell, and measuring all of a huge one would be slow. */
const MAX_CELL_LENGTH = 2000;

export const NULL_TEXT = 'NULL';

/** The head and the tail of a result. */
export interface Excerpt {
  readonly rows: readonly Row[];
  /** The position in `rows` before which some were left out, or -1. */
  readonly gap: number;
  readonly total: number;
}

/** Reads a result of any size, holding little more than `maxRows` of it. */
export async function excerptOf({ batches }: Result, maxRows: number): Promise<Excerpt> {
  const head = Math.ceil(maxRows / 2);
  const rows: Row[] = [];
  let total = 0;
  for await (const batch of batches) {
    for (const row of batch) rows.push(row);
    total += batch.length;
    if (rows.length > maxRows) rows.splice(head, rows.length - maxRows);
  }
  return { rows, gap: total > rows.length ? head : -1, total };
}

/** A cell as a reader sees it, on one line. Only NULL gives {@link NULL_TEXT}. */
export function shown(cell: unknown): string {
  if (cell === null) return NULL_TEXT;
  if (cell === NULL_TEXT) return `"${cell}"`;
  // Past 15 digits a fraction shows only rounding noise, but a whole number may be someone's id.
  if (typeof cell === 'number' && !Number.isSafeInteger(cell)) return rounded(cell);
  const text = cellText(cell);
  return escapeControls(text.length > MAX_CELL_LENGTH ? `${text.slice(0, MAX_CELL_LENGTH)}…` : text);
}

function rounded(number: number): string {
  const digits = number.toPrecision(15);
  return digits.includes('e') ? digits.replace(/\.?0*e/, 'e') : String(Number(digits));
}

/** The lines under a display: how many rows there are, and how to see what was left out. */
export function footer({ rows, total }: Excerpt, style: Style, columns?: { shown: number; total: number }): string {
  const facts = [counted(total, 'row')];
  if (rows.length < total) {
    facts[0] += `, ${rows.length} shown (${style.interactive ? '.maxrows' : '--max-rows'} 0 shows all)`;
  }
  if (columns && columns.shown < columns.total) {
    const hint = `${style.interactive ? '.mode' : '--format'} vertical shows all`;
    facts.push(`${counted(columns.total, 'column')}, ${columns.shown} shown (${hint})`);
  }
  const line = facts.join('; ');
  return (line.length <= style.width ? [line] : facts).map((text) => `${style.paint.dim(text)}\n`).join('');
}

/** The gap is drawn as one more line among the rows' lines. */
export function withGap(lines: readonly string[], { gap }: Excerpt, line: string): readonly string[] {
  return gap < 0 ? lines : lines.toSpliced(gap, 0, line);
}
