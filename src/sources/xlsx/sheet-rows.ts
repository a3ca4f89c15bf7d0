import { columnIndex, columnLetters } from '../../data/cell-address';
import { numberText } from './number-formats';
import type { Sheet } from './workbook';
import { type Attributes, RichText, type XmlHandler } from './xml';

/** A row that has a value. Its cells are by column: text, or the number of a shared string. */
export interface SheetRow {
  readonly index: number;
  readonly cells: (string | number | undefined)[];
}

const [MOST_ROWS, MOST_COLUMNS] = [2 ** 26, 16_384];

/** Gathers the rows of a sheet's XML that lie in its range. */
export class SheetRows implements XmlHandler {
  readonly rows: SheetRow[] = [];
  /** The row that is being read. */
  row = -1;
  /** The highest number of a shared string so far. */
  lastShared = -1;
  /** The address of the first formula that has no saved result. */
  uncomputed: string | undefined;
  private readonly content = new RichText();
  private cells: SheetRow['cells'] = [];

  private column = -1;
  private cell: Attributes = {};
  private hasFormula = false;

  constructor(private readonly sheet: Sheet) {}

  open(name: string, attributes: Attributes): void {
    if (name === 'c') {
      this.cell = attributes;
      this.hasFormula = false;
      this.column = attributes.r ? columnIndex(attributes.r) : this.column + 1;
      this.content.take();
    } else if (name === 'row') {
      const row = attributes.r ? Number(attributes.r) - 1 : this.row + 1;
      if (!(row > this.row && row < MOST_ROWS)) throw new Error('its rows are out of order');
      [this.row, this.column] = [row, -1];
    } else if (name === 'f') this.hasFormula = true;
    else this.content.open(name);
  }

  text(text: string): void {
    this.content.text(text);
  }

  close(name: string): void {
    this.content.close(name);
    if (name === 'c') this.addCell(this.content.take());
    else if (name === 'row' && this.cells.length > 0) {
      this.rows.push({ index: this.row, cells: this.cells });
      this.cells = [];
    }
  }

  private addCell(stored: string): void {
    const { row, column, cell, sheet } = this;
    const { range } = sheet;
    if (!(column >= 0 && column < MOST_COLUMNS)) throw new Error('a cell is outside the sheet');
    if (range && (row < range.top || row > range.bottom || column < range.left || column > range.right)) return;
    if (stored !== '') this.cells[column] = this.valueOf(stored);
    else if (this.hasFormula && cell.t !== 'str') this.uncomputed ??= `${columnLetters(column)}${row + 1}`;
  }

  private valueOf(stored: string): string | number {
    const { displays, from1904, decimalMark } = this.sheet;
    const { t: kind = 'n', s: style = 0 } = this.cell;
    if (kind === 'n') return numberText(stored.trim(), displays[Number(style)] ?? 'plain', from1904, decimalMark);
    if (kind === 'b') return /1|true/.test(stored) ? 'TRUE' : 'FALSE';
    if (kind === 'd' && displays[Number(style)] === 'date') return stored.replace(/T00:00:00(\.0+)?Z?$/, '');
    if (kind !== 's') return stored;
    if (!/^\s*\d+\s*$/.test(stored)) throw new Error('a shared string has no number');
    this.lastShared = Math.max(this.lastShared, Number(stored));
    return Number(stored);
  }
}
