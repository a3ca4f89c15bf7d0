import { columnLetters } from '../../data/cell-address';
import type { Disk } from '../disk';
import type { Bytes } from '../files/bytes';
import { Damaged } from '../files/bytes';
import { unzip } from '../zip/entry';
import { SharedStrings } from './shared-strings';
import { type SheetRow, SheetRows } from './sheet-rows';
import type { Sheet } from './workbook';
import { beyondReason, parseXml } from './xml';

/** So many rows settle which columns a table has, unless a range says. */
const SAMPLE_ROWS = 1000;
const PIECE_LENGTH = 1 << 16;
/** What may be held of rows that have not been passed on. */
const MOST_HELD_BYTES = 1 << 27;

/** A sheet as CSV, with a line for each row, so that titles, headers and types are found just as they are in CSV. */
export async function* sheetAsCsv(
  archive: Bytes,
  sheet: Sheet,
  disk: Disk | undefined,
  warn: (fault: string) => void,
): AsyncGenerator<Uint8Array> {
  const shared = new SharedStrings(sheet.strings && unzip(archive, sheet.strings, disk));
  const parsed = new SheetRows(sheet);
  const encoder = new TextEncoder();
  let span: readonly [left: number, right: number] | undefined;
  let [lines, held] = [0, 0];

  async function* counted(): AsyncGenerator<Uint8Array> {
    for await (const chunk of unzip(archive, sheet.cells, disk)) {
      held += chunk.length;
      if (held > MOST_HELD_BYTES) throw beyondReason();
      yield chunk;
    }
  }

  async function* flush(): AsyncGenerator<Uint8Array> {
    await shared.readUpTo(parsed.lastShared);
    const rows = parsed.rows.splice(0);
    for (const { cells } of rows) {
      for (let i = 0; i < cells.length; i++)
        if (typeof cells[i] === 'number' && shared.isEmpty(cells[i] as number)) cells[i] = undefined;
    }
    span ??= spanOf(rows, sheet);
    let text = '';
    for (const row of rows) {
      text += '\n'.repeat(row.index - lines) + lineOf(row, span, shared);
      lines = row.index + 1;
      if (text.length < PIECE_LENGTH) continue;
      yield encoder.encode(text);
      text = '';
    }
    yield encoder.encode(text);
  }

  try {
    let row = -1;
    for await (const _ of parseXml(counted(), parsed)) {
      if (parsed.uncomputed) warn(uncomputed(parsed.uncomputed));
      if (span || parsed.rows.length >= SAMPLE_ROWS || (parsed.rows.length > 0 && held > MOST_HELD_BYTES / 4))
        yield* flush();
      if (parsed.rows.length === 0 && parsed.row > row) held = 0;
      row = parsed.row;
    }
    yield* flush();
    await shared.check();
  } finally {
    await shared.close();
  }
}

function spanOf(rows: readonly SheetRow[], { range }: Sheet): [left: number, right: number] {
  let [left, right] = [Infinity, 0];
  for (const { cells } of rows) {
    cells.forEach((cell, column) => {
      if (cell !== undefined) [left, right] = [Math.min(left, column), Math.max(right, column)];
    });
  }
  return range && range.right < Infinity ? [range.left, range.right] : [Math.min(left, right), right];
}

function lineOf({ index, cells }: SheetRow, [left, right]: readonly [number, number], shared: SharedStrings): string {
  let line = '';
  for (let column = 0; column <= right || column < cells.length; column++) {
    const cell = cells[column];
    if (column > left && column <= right) line += ',';
    if (cell === undefined) continue;
    if (column < left || column > right) {
      const fault = `cell ${columnLetters(column)}${index + 1} lies beside the table`;
      throw new Damaged(
        'input',
        `${fault}. Name the table's cells with the range option (--range), such as ${columnLetters(left)}:${columnLetters(right)}.`,
      );
    }
    const text = typeof cell === 'number' ? shared.at(cell) : cell;
    line += /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  }
  return `${line}\n`;
}

function uncomputed(address: string): string {
  return `formulas such as that in ${address} have no saved result, and were read as NULL. Open the workbook in a spreadsheet, and save it.`;
}
