import stringWidth from 'string-width';
import { escapeControls } from '../../data/errors';
import { type Colour, highlight } from '../../parser/highlight';
import type { Paint } from '../terminal';

const PROMPT = 'bykey> ';
const MORE = '  ...> ';
const TAB_STOP = 4;
const GRAPHEMES = new Intl.Segmenter();

const PAINTS: Readonly<Record<Colour, keyof Paint>> = {
  keyword: 'magenta',
  function: 'cyan',
  string: 'green',
  number: 'yellow',
  parameter: 'yellow',
  comment: 'dim',
};

/** A row of the screen. One that `continues` the row above is reached by the terminal's own wrapping. */
export interface ScreenRow {
  readonly text: string;
  readonly width: number;
  readonly continues: boolean;
}

export interface Layout {
  readonly rows: readonly ScreenRow[];
  readonly cursor: { readonly row: number; readonly column: number };
}

/** Lays SQL out after its prompts, in colour, on a screen that is `width` cells wide. */
export function layOut(text: string, cursorAt: number, width: number, paint: Paint): Layout {
  const paints = paintsOf(text);
  const rows: { runs: { text: string; paint: keyof Paint | undefined }[]; width: number; continues: boolean }[] = [];
  let cursor = { row: 0, column: 0 };

  const put = (shown: string, cells: number, at?: number): void => {
    let row = rows[rows.length - 1];
    // The cursor needs a cell to stand on.
    if (row.width + Math.max(cells, at === cursorAt ? 1 : 0) > width) {
      row = { runs: [], width: 0, continues: true };
      rows.push(row);
    }
    if (at === cursorAt) cursor = { row: rows.length - 1, column: row.width };
    const [run, own] = [row.runs.at(-1), at === undefined ? undefined : paints[at]];
    if (run && run.paint === own) run.text += shown;
    else row.runs.push({ text: shown, paint: own });
    row.width += cells;
  };

  let start = 0;
  for (const line of text.split('\n')) {
    rows.push({ runs: [], width: 0, continues: false });
    for (const character of start === 0 ? PROMPT : MORE) put(character, 1);
    let column = 0;
    for (const character of charactersOf(line)) {
      const shown = character === '\t' ? ' '.repeat(TAB_STOP - (column % TAB_STOP)) : escapeControls(character);
      for (const [i, piece] of (shown === character ? [shown] : [...shown]).entries()) {
        const cells = piece.length === 1 && piece < '\x7f' ? 1 : stringWidth(piece);
        put(piece, cells, i === 0 ? start : undefined);
        column += cells;
      }
      start += character.length;
    }
    put('', 0, start++);
  }
  const painted = rows.map(({ runs, width, continues }) => {
    return { text: runs.map((run) => (run.paint ? paint[run.paint](run.text) : run.text)).join(''), width, continues };
  });
  return { rows: painted, cursor };
}

/** By offset. A dot command is not SQL, and is left plain. */
function paintsOf(text: string): (keyof Paint | undefined)[] {
  const paints = new Array<keyof Paint | undefined>(text.length + 1);
  const sql = text.replace(/^[ \t]*\.[a-z].*$/gim, (command) => ' '.repeat(command.length));
  for (const { start, end, colour } of highlight(sql)) paints.fill(PAINTS[colour], start, end);
  return paints;
}

function charactersOf(line: string): Iterable<string> {
  return /^[ -~\t]*$/.test(line) ? line : Array.from(GRAPHEMES.segment(line), ({ segment }) => segment);
}
