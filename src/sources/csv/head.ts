import { decodeText } from '../../data/utf8';
import type { TextWindow } from '../files/window';
import { unescaped } from './cells';
import { isBlank, type Layout, splitWindow } from './rows';
import { SPACE } from './separators';

/** What options say of the cells, before the table is known. */
export type LineStyle = Pick<Layout, 'quote' | 'trim' | 'comment' | 'escapeMark'>;

/** One of the first lines of a file, as some delimiter splits it. */
export interface HeadLine {
  /** In the window. */
  readonly start: number;
  readonly end: number;
  readonly cells: readonly string[];
  readonly afterBlank: boolean;
  /** Whether a space follows each delimiter, as in a sentence. */
  readonly spaced: boolean;
  /** Where a quote opens that is never closed. */
  readonly unclosed: number | undefined;
}

const MOST_LINES = 200;
/** Far longer than any name, and enough to tell what kind of cell it is. */
const MOST_CELL_BYTES = 1 << 14;
const ENOUGH_CELLS = 300;
const ENOUGH_LINES = 40;

/** The first lines that are not blank. It goes further where they are narrow, as a long preamble's are. */
export function headLines(window: TextWindow, delimiter: number, style: LineStyle): HeadLine[] {
  const { quote, trim, escapeMark } = style;
  const { bytes } = window;
  const { count, ends, lines, unclosed } = splitWindow(window, { ...style, delimiter });
  const head: HeadLine[] = [];
  for (let line = 0; line < count && head.length < MOST_LINES; line++) {
    const [first, last] = [lines[line], lines[line + 1]];
    if (head.length >= ENOUGH_LINES && first >= ENOUGH_CELLS) break;
    const [start, end] = [ends[first] + 1, ends[last] + 1];
    if (isBlank(bytes, start, end, delimiter)) continue;
    const cells: string[] = [];
    for (let field = first; field < last; field++) {
      const text = decodeText(bytes, ends[field] + 1, Math.min(ends[field + 1], ends[field] + MOST_CELL_BYTES));
      const bare = text.trim();
      const quoted = quote && bare.length > 1 && bare.startsWith('"') && bare.endsWith('"');
      cells.push(quoted ? unescaped(bare.slice(1, -1), escapeMark) : trim ? bare : text.replace(/\r$/, ''));
    }
    const afterBlank = start !== (head.at(-1)?.end ?? start);
    const spaced = cells.length > 1 && ends.subarray(first + 1, last).every((at) => bytes[at + 1] === SPACE);
    head.push({ start, end: Math.min(end, window.length), cells, afterBlank, spaced, unclosed: unclosed.get(line) });
  }
  return head;
}

/** The number of fields that most lines have. On a tie, the later lines win, as titles come first. */
export function usualWidth(lines: readonly HeadLine[]): number {
  const counts = new Map<number, number>();
  let usual = 1;
  for (const { cells } of lines) {
    const count = (counts.get(cells.length) ?? 0) + 1;
    counts.set(cells.length, count);
    if (count >= (counts.get(usual) ?? 0)) usual = cells.length;
  }
  return usual;
}
