import { counted, quoted } from '../../data/errors';
import type { Task } from '../../data/flow';
import { distinctNames } from '../../data/names';
import { decodeText } from '../../data/utf8';
import type { FileOptions } from '../files/file';
import { CR, type Input, LF } from '../files/input';
import { TextWindow } from '../files/window';
import { detectDelimiter, NO_DELIMITER } from './delimiter';
import { type HeadLine, headLines } from './head';
import { countTitles, headerVerdict, mayBeTitle, withoutLastBlank } from './header';
import { type Layout, UNCLOSED } from './rows';

/** How one file is written. */
export interface Dialect {
  readonly layout: Layout;
  readonly names: readonly string[];
  /** The byte at which the rows begin. */
  readonly start: number;
  /** Whether the names are those of the first row, and no option said that they were. */
  readonly guessedNames: boolean;
  /** The cells of the first few rows. */
  readonly firstRows: readonly (readonly string[])[];
  /** For DESCRIBE. */
  readonly details: readonly string[];
  readonly warnings: readonly string[];
}

export const SAMPLE_BYTES = 1 << 16;
const LEAST_LINES = 3;

export function* detectDialect(input: Input, options: FileOptions): Task<Dialect> {
  const { quote = true, trim = true, columns } = options;
  const [comment, escapeMark] = [options.comment, options.escape === '"' ? undefined : options.escape].map((mark) =>
    mark?.charCodeAt(0),
  );
  const style = { quote, trim, comment, escapeMark, pads: options.onBadRow === 'pad' };
  const window = new TextWindow(input, 0, SAMPLE_BYTES);
  yield* window.advance(0);
  yield* skipLines(window, options.skip ?? 0);
  const declared = /^"?sep=([^"\r\n])"?[,;\t]*[\r\n]/i.exec(decodeText(window.bytes, 0, Math.min(window.length, 200)));
  if (declared) yield* skipLines(window, 1);
  const given = (options.delimiter ?? declared?.[1])?.charCodeAt(0);
  const split = () =>
    given ? { delimiter: given, lines: headLines(window, given, style) } : detectDelimiter(window, style);
  let head = split();
  while (head.lines.length < LEAST_LINES && !window.ended && !(window.full && head.lines.length > 0)) {
    yield* window.advance(0);
    head = split();
  }

  const { delimiter } = head;
  const titles =
    options.skip === undefined && options.header !== false && !columns ? countAbove(head.lines, style.pads) : 0;
  const lines = head.lines.slice(titles);
  const details = [delimiter === NO_DELIMITER ? 'one column' : `delimiter ${quoted(String.fromCharCode(delimiter))}`];
  if (lines.length === 0) {
    const names = distinctNames(columns ?? []);
    const layout = { delimiter, width: names.length, trailing: false, ...style };
    const [start, warnings] = [window.offset + window.length, [`${input.label} is empty.`]];
    return { layout, names, start, guessedNames: false, firstRows: [], details, warnings };
  }

  const [first] = lines;
  const header =
    options.header ?? (columns ? columns.every((name, i) => name === first.cells[i]) : headerVerdict(lines) !== 'none');
  if (header && first.unclosed !== undefined)
    yield* input.fail(window.offset + first.unclosed, `${UNCLOSED}. Close or remove it.`);
  const { width, trailing } = widthOf(lines, header, columns?.length);
  const spelled = columns ?? (header ? first.cells.slice(0, width) : Array.from({ length: width }, () => ''));
  const names = distinctNames(spelled.map((name, i) => (trim ? name.trim() : name).normalize('NFC') || `column${i}`));

  const warnings: string[] = [];
  if (titles > 0) {
    details.push(`${counted(titles, 'title line')} skipped`);
    const skipped = `${counted(titles, 'line')} above the table, beginning ${quoted(head.lines[0].cells.find(Boolean) ?? '')}`;
    warnings.push(`${input.label}: skipped ${skipped}. The skip option (--skip) sets how many lines to skip.`);
  }
  const guessedNames = header && options.header === undefined && !columns;
  if (guessedNames && options.skip === undefined && mayBeTitle(lines)) {
    const hint = 'Give the number of lines above the header, even 0, with the skip option (--skip).';
    warnings.push(
      `${input.label}: the line ${quoted(first.cells.join(', '))} was taken as the header, but may be a title. ${hint}`,
    );
  }
  if (!header) details.push('no header');
  if (!header && options.header === undefined && !columns) {
    const hint =
      'Name them with the columns option (--columns), or set header (--header) if the first row holds names.';
    warnings.push(`${input.label} seems to have no header, so its columns are column0, column1 and so on. ${hint}`);
  }
  const start = window.offset + (header ? first.end : first.start);
  const layout = { delimiter, width, trailing, ...style };
  const firstRows = lines.slice(header ? 1 : 0).map(({ cells }) => cells);
  return { layout, names, start, guessedNames, firstRows, details, warnings };
}

/** The comments and titles above the header. Where rows may be short, a line's width does not make it a title. */
function countAbove(lines: readonly HeadLine[], pads: boolean): number {
  const first = lines.findIndex(({ cells }) => !/^(##|#\s(?!of ))/i.test(cells[0]) && cells.join() !== '#');
  const comments = first > 0 && headerVerdict(lines.slice(first)) !== 'none' ? first : 0;
  return comments + (pads ? 0 : countTitles(lines.slice(comments)));
}

/** A separator at the end of the header, or of most rows, does not begin another column. */
function widthOf(lines: readonly HeadLine[], header: boolean, named: number | undefined) {
  const { cells } = lines[0];
  const rows = lines.slice(header ? 1 : 0);
  const short = withoutLastBlank(cells);
  const isUnused = short < cells.length && rows.every((row) => (row.cells[short] ?? '').trim() === '');
  const width = named ?? (isUnused ? short : cells.length);
  const longer = rows.filter((row) => row.cells.length > width && withoutLastBlank(row.cells) === width);
  return { width, trailing: (isUnused && width === short) || longer.length * 2 > rows.length };
}

function* skipLines(window: TextWindow, count: number): Task<void> {
  for (let left = count; left > 0 && window.length > 0; ) {
    const { bytes, length, ended } = window;
    let at = 0;
    // The last byte waits for the next, in case the two are a CRLF.
    for (; left > 0 && at < (ended ? length : length - 1); at++) {
      if (bytes[at] === LF || (bytes[at] === CR && (at + 1 === length || bytes[at + 1] !== LF))) left--;
    }
    yield* window.advance(at);
  }
}
