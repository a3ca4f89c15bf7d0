import type { Column } from '../../data/column';
import { columnOf } from '../../data/column';
import type { Type, Value } from '../../data/types/type';
import { isTemporal } from '../../data/types/type';
import { decodeText } from '../../data/utf8';
import type { Evidence, Rules } from '../csv/evidence';
import { parseCell } from '../files/cell';
import { DeclaredCells, Misfit } from '../files/declared';
import type { Builder } from './builders';
import { putEach } from './builders';
import { Kind } from './kinds';
import { stringBetween } from './parse';
import type { SameShapeRows } from './same-shape-rows';
import type { Scanner } from './scanner';
import { Token } from './scanner';

/** A key that the `types` option names, and whose values are read as the cells of a CSV file are. */
export interface DeclaredKey {
  readonly rules: Rules;
  readonly evidence: Evidence;
  /** Whether the evidence is of the whole file. */
  readonly complete: boolean;
}

/** Whether JSON's own kinds will not do for a declared type. A decimal needs the digits as they are written. */
export function needsCells(type: Type, kinds: number): boolean {
  if (type.kind === 'text' || type.kind === 'json') return false;
  const dates = isTemporal(type) ? 0 : Kind.date | Kind.timestamp;
  return type.kind === 'decimal' || (kinds & (Kind.text | Kind.numeral | dates)) !== 0;
}

export class DeclaredBuilder implements Builder {
  readonly use = 'any';
  readonly cells: DeclaredCells;
  private readonly values: Value[];

  constructor(
    readonly name: string,
    private readonly type: Type,
    private readonly key: DeclaredKey,
    rows: number,
  ) {
    this.cells = new DeclaredCells(name, key.rules, key.evidence);
    this.values = new Array(rows).fill(null);
  }

  put(row: number, { bytes }: Scanner, start: number, end: number, token: Token): void {
    const isString = token === Token.simple || token === Token.string;
    const text = isString ? stringBetween(bytes, start, end) : decodeText(bytes, start, end);
    try {
      const plain = isString ? undefined : token === Token.null ? null : parseCell(text, this.type, this.key.rules);
      this.values[row] = plain === undefined ? this.cells.read(text, this.key.complete) : plain;
    } catch (error) {
      if (error instanceof Misfit) error.offset = start;
      throw error;
    }
  }

  putAll(rows: SameShapeRows, column: number): void {
    putEach(this, rows, column);
  }

  finish(rows: number): Column {
    const column = columnOf(this.type, this.values.slice(0, rows));
    this.values.fill(null, 0, rows);
    return column;
  }
}
