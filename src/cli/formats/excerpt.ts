import { counted } from '../../data/errors';
import type { Result, Row, Style } from './format';
import { cellWriter } from './readable';

/** The head and the tail of a result. */
export interface Excerpt {
  readonly rows: readonly Row[];
  /** The position in `rows` before which some were left out, or -1. */
  readonly gap: number;
  readonly total: number;
  /** The rows' cells as a reader sees them, by column. */
  readonly texts: readonly (readonly string[])[];
  /** By column: whether digits were left out. */
  readonly rounded: readonly boolean[];
}

/** Reads a result of any size, holding little more than `maxRows` of it. */
export async function excerptOf({ columns, batches }: Result, { maxRows, digits }: Style): Promise<Excerpt> {
  const head = Math.ceil(maxRows / 2);
  const rows: Row[] = [];
  let total = 0;
  for await (const batch of batches) {
    for (const row of batch) rows.push(row);
    total += batch.length;
    if (rows.length > maxRows) rows.splice(head, rows.length - maxRows);
  }
  const writers = columns.map((column, i) =>
    cellWriter(
      column,
      rows.map((row) => row[i]),
      digits,
    ),
  );
  const texts = writers.map(({ write }, i) => rows.map((row) => write(row[i])));
  return { rows, gap: total > rows.length ? head : -1, total, texts, rounded: writers.map(({ rounds }) => rounds) };
}

/** The lines under a display: how many rows there are, and how to see what was left out. */
export function footer(
  { rows, total, rounded }: Excerpt,
  style: Style,
  columns?: { shown: number; total: number },
): string {
  const facts = [counted(total, 'row')];
  if (rows.length < total) {
    facts[0] += `, ${rows.length} shown (${style.interactive ? '.maxrows' : '--max-rows'} 0 shows all)`;
  }
  if (columns && columns.shown < columns.total) {
    const hint = `${style.interactive ? '.mode' : '--format'} vertical shows all`;
    facts.push(`${counted(columns.total, 'column')}, ${columns.shown} shown (${hint})`);
  }
  if (rounded.includes(true)) facts.push(`rounded (${style.interactive ? '.' : '--'}digits all shows every digit)`);
  const line = facts.join('; ');
  return (line.length <= style.width ? [line] : facts).map((text) => `${style.paint.dim(text)}\n`).join('');
}

/** The gap is drawn as one more line among the rows' lines. */
export function withGap(lines: readonly string[], { gap }: Excerpt, line: string): readonly string[] {
  return gap < 0 ? lines : lines.toSpliced(gap, 0, line);
}
