import { escapeControls } from '../../data/errors';
import type { ColumnType } from '../../data/types/type';
import { isNumeric, typeNamed } from '../../data/types/type';
import { excerptOf, footer, withGap } from './excerpt';
import type { Result, Style } from './format';
import { alignedOnPoint, isNumberColumn, NULL_TEXT } from './readable';
import { Ruler } from './ruler';

/** Text that is cut shorter than this says too little to be worth its column. */
const MIN_TEXT_WIDTH = 10;
const MIN_HEADING_WIDTH = 8;
/** A word of a heading is broken only if it is longer. */
const MAX_WORD_WIDTH = 12;
const MAX_HEADING_LINES = 4;
/** The rule before a column, and a space on each side. */
const FRAME = 3;

interface Column {
  readonly name: string;
  readonly cells: readonly string[];
  readonly align: 'left' | 'right';
  /** Widths: the least that is of use, what shows every cell whole, and what has the heading on one line too. */
  readonly least: number;
  readonly whole: number;
  readonly full: number;
}

export async function* table(result: Result, style: Style): AsyncIterable<string> {
  const excerpt = await excerptOf(result, style);
  const names = result.columns.map(({ name }) => escapeControls(name));
  const texts = excerpt.texts.map((cells, i) => (isNumberColumn(result.columns[i]) ? alignedOnPoint(cells) : cells));
  const ruler = await Ruler.for([...names, ...texts.flat()]);

  const all = result.columns.map(({ type }, i) => measured(names[i], type, texts[i], ruler));
  const [left, right] = thatFit(all, style.width);
  const count = left.length + right.length;
  const dots = excerpt.rows.map(() => '…');
  const ellipsis = measured('…', 'text', dots, ruler);
  const columns = count < all.length ? [...left, ellipsis, ...right] : all;
  const forCells = widened(
    columns.map(({ least }) => least),
    columns.map(({ whole }) => whole),
    style.width,
  );
  const widths = widened(
    forCells,
    columns.map(({ full }) => full),
    style.width,
  );

  const { bold, dim } = style.paint;
  const rule = (first: string, middle: string, last: string): string =>
    `${dim(first + widths.map((width) => '─'.repeat(width + 2)).join(middle) + last)}\n`;
  const line = (textOf: (column: Column, i: number) => string, paint?: (text: string) => string): string => {
    const cells = columns.map((column, i) => {
      const text = textOf(column, i);
      const fitted = ruler.fit(
        column.align === 'right' && text.length > widths[i] ? text.trimEnd() : text,
        widths[i],
        column.align,
      );
      return (paint ?? (text === NULL_TEXT ? dim : String))(fitted);
    });
    return `${dim('│')} ${cells.join(` ${dim('│')} `)} ${dim('│')}\n`;
  };

  const headings = columns.map(({ name }, i) => headingLines(name, widths[i], ruler));
  const height = headings.reduce((most, lines) => Math.max(most, lines.length), 1);
  const heading = Array.from({ length: height }, (_, row) => line((_, i) => headings[i][row] ?? '', bold));
  const body = excerpt.rows.map((_, row) => line(({ cells }) => cells[row]));
  const gap = line(() => '…', dim);
  yield [
    rule('┌', '┬', '┐'),
    ...heading,
    rule('├', '┼', '┤'),
    ...withGap(body, excerpt, gap),
    rule('└', '┴', '┘'),
    footer(excerpt, style, { shown: count, total: all.length }),
  ].join('');
}

function measured(name: string, type: ColumnType, cells: readonly string[], ruler: Ruler): Column {
  const [heading, widest] = [ruler.widthOf(name), ruler.widest(cells)];
  const forCells = type === 'text' || type === 'json' ? MIN_TEXT_WIDTH : ruler.widest(cells.map(essenceOf));
  const word = Math.min(MAX_WORD_WIDTH, ruler.widest(name.split(/ |(?<=[(_,/])/)));
  const least = Math.max(1, Math.min(widest, forCells), Math.min(heading, MIN_HEADING_WIDTH), word);
  const whole = Math.max(least, widest);
  return {
    name,
    cells,
    align: isNumeric(typeNamed(type)) ? 'right' : 'left',
    least,
    whole,
    full: Math.max(whole, heading),
  };
}

/** Half of a number or a date would mislead. Only the end of a long fraction can go. */
function essenceOf(cell: string): string {
  return cell.trimEnd().replace(/^(-?(?:0\.0*|[\d,]+\.)\d\d)\d+$/, '$1…');
}

function headingLines(name: string, width: number, ruler: Ruler): string[] {
  const lines = ruler.wrap(name, width);
  const last = lines.splice(MAX_HEADING_LINES - 1).join(' ');
  return [...lines, last].map((line) => line.trim()).filter((line) => line !== '');
}

/** Columns from both ends in turn, since a grouped result has its keys first and its measures last. */
function thatFit(columns: readonly Column[], width: number): [left: readonly Column[], right: readonly Column[]] {
  if (columns.length === 1 || tableWidth(columns.map(({ least }) => least)) <= width) return [columns, []];
  const left = [columns[0]];
  const right: Column[] = [];
  for (let used = tableWidth([columns[0].least, 1]); left.length + right.length < columns.length; ) {
    const fromLeft = left.length <= right.length;
    const next = columns[fromLeft ? left.length : columns.length - 1 - right.length];
    used += next.least + FRAME;
    if (used > width) break;
    if (fromLeft) left.push(next);
    else right.unshift(next);
  }
  return [left, right];
}

/** Grows `widths` towards `wanted` while the table fits. The widest wishes are the ones that go unmet. */
function widened(widths: readonly number[], wanted: readonly number[], room: number): number[] {
  const cappedAt = (cap: number): number[] => widths.map((width, i) => Math.max(width, Math.min(wanted[i], cap)));
  let cap = wanted.reduce((widest, width) => Math.max(widest, width), 0);
  while (cap > 0 && tableWidth(cappedAt(cap)) > room) cap--;
  let spare = room - tableWidth(cappedAt(cap));
  return cappedAt(cap).map((width, i) => (width < wanted[i] && spare-- > 0 ? width + 1 : width));
}

function tableWidth(widths: readonly number[]): number {
  return widths.reduce((sum, width) => sum + width + FRAME, 1);
}
