import { isScreen, type Paint, paintFor, widthOf } from '../terminal';
import type { Draft } from './draft';
import { type Layout, layOut, type ScreenRow } from './layout';

/** Asks the terminal to mark where a paste starts and ends. */
const [MARK_PASTES, UNMARK_PASTES] = ['\x1b[?2004h', '\x1b[?2004l'];

/** The rows of the terminal that the prompt takes. They are drawn again in place whenever the draft changes. */
export class Screen {
  /** Prompts stay on the terminal when results are sent elsewhere. */
  readonly output = process.stdout.isTTY ? process.stdout : process.stderr;
  readonly paint: Paint = paintFor(this.output);
  /** What is on the screen, if the cursor stands at its end. */
  #drawn: string | undefined = '';
  /** How many rows the cursor is below the first that was drawn. */
  #depth = 0;
  /** The first row that is shown of a draft that is taller than the screen. */
  #top = 0;

  constructor() {
    process.on('exit', () => this.#control(UNMARK_PASTES));
  }

  get width(): number {
    return Math.min(widthOf(this.output), 1000);
  }

  get height(): number {
    return this.output.rows || 24;
  }

  /** Starts afresh, at the start of the row where the cursor is. */
  open(): void {
    [this.#drawn, this.#depth, this.#top] = ['', 0, 0];
    this.#control(MARK_PASTES);
  }

  /** `notes` go under the draft. Each must fit in a row. */
  draw({ text, cursor: at }: Draft, notes: readonly string[] = []): void {
    const { rows, cursor } = layOut(text, at, this.width, this.paint);
    const room = Math.max(1, this.height - notes.length);
    this.#top = Math.max(0, cursor.row - room + 1, Math.min(this.#top, cursor.row, rows.length - room));
    const below = notes.map((note) => ({ text: note, width: -1, continues: false }));
    this.#show({
      rows: [...rows.slice(this.#top, this.#top + room), ...below],
      cursor: { ...cursor, row: cursor.row - this.#top },
    });
  }

  /** Leaves the whole draft on the screen, and goes to the row after it. */
  close({ text }: Draft, mark = ''): void {
    this.#show(layOut(text + mark, text.length + mark.length, this.width, this.paint));
    this.#control(UNMARK_PASTES);
    this.output.write('\r\n');
  }

  clear(): void {
    this.#control('\x1b[H\x1b[2J');
    this.open();
  }

  /** A terminal wraps its rows anew when its width changes, which moves the cursor. */
  resized({ text, cursor }: Draft): void {
    this.#depth = Math.max(0, layOut(text, cursor, this.width, this.paint).cursor.row - this.#top);
    this.#drawn = undefined;
  }

  #show({ rows, cursor }: Layout): void {
    const text = rows.map((row, i) => (i === 0 ? '' : this.#between(rows[i - 1], row)) + row.text).join('');
    const up = rows.length - 1 - cursor.row;
    const isAtEnd = up === 0 && cursor.column === rows[cursor.row].width;
    // Most keys only add to the end, and need no more than an echo.
    const update =
      this.#drawn !== undefined && text.startsWith(this.#drawn)
        ? text.slice(this.#drawn.length)
        : `${move(this.#depth, 'A')}\r\x1b[J${text}`;
    this.output.write(isAtEnd ? update : `${update}${move(up, 'A')}\r${move(cursor.column, 'C')}`);
    [this.#drawn, this.#depth] = [isAtEnd ? text : undefined, cursor.row];
  }

  /** A long line is left for the terminal to wrap, so that it is still one line when it is copied. */
  #between(above: ScreenRow, row: ScreenRow): string {
    return row.continues && row.width > 0 ? ' '.repeat(this.width - above.width) : '\r\n';
  }

  #control(sequence: string): void {
    if (isScreen(this.output)) this.output.write(sequence);
  }
}

function move(cells: number, direction: 'A' | 'C'): string {
  return cells > 0 ? `\x1b[${cells}${direction}` : '';
}
