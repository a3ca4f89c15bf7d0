import { foldName } from '../../data/names';
import type { Change } from '../table';
import { SchemaChanged } from '../table';
import type { Builder } from './builders';
import { CELL, RowScanner, UNWANTED } from './row';
import type { Taker, Wants } from './same-shape-rows';
import type { Scanner } from './scanner';
import { Byte, Token } from './scanner';

/** Stands for a key that the kernels must leave to plain code. */
export const UNUSUAL: Taker = {};

/** Gathers the values at some paths into the objects of one key, without making those objects. */
export class MemberReader implements Taker, Wants {
  readonly members = this;
  private readonly misfit: Change;
  private readonly keys: string[] = [];
  /** By position in `keys`. */
  private readonly takers: (Builder | MemberReader)[] = [];
  private readonly object = new RowScanner((key) => this.slotOf(key));
  /** The last row of the batch that had this key, to notice a key that comes twice. */
  private lastRow = -1;

  constructor(misfit: Change) {
    this.misfit = misfit;
  }

  add([key, ...deeper]: readonly string[], builder: Builder): void {
    if (!this.keys.includes(key))
      this.takers[this.keys.push(key) - 1] = deeper.length > 0 ? new MemberReader(this.misfit) : builder;
    const taker = this.takers[this.keys.indexOf(key)];
    if (taker instanceof MemberReader && deeper.length > 0) taker.add(deeper, builder);
    else if (taker !== builder) this.giveUp();
  }

  takerOf(key: string): Taker | undefined {
    const slot = this.slotOf(key);
    return slot === UNWANTED ? undefined : (this.takers[slot] ?? UNUSUAL);
  }

  put(row: number, scanner: Scanner, start: number, _end: number, token: Token): void {
    if (row === this.lastRow || (token !== Token.null && token !== Token.nested)) this.giveUp();
    this.lastRow = row;
    if (scanner.bytes[start] !== Byte.openObject) return;
    this.object.scan(scanner, start);
    const { cells, filled } = this.object;
    for (let i = 0; i < filled; i += CELL) {
      (this.takers[cells[i]] ?? this.giveUp()).put(row, scanner, cells[i + 1], cells[i + 2], cells[i + 3]);
    }
  }

  endBatch(): void {
    this.lastRow = -1;
    for (const taker of this.takers) if (taker instanceof MemberReader) taker.endBatch();
  }

  /** A key that differs from a wanted one only in case gets the slot after the last. */
  private slotOf(key: string): number {
    const isNear = this.keys.some((wanted) => wanted !== key && foldName(wanted) === foldName(key));
    return isNear ? this.keys.length : this.keys.indexOf(key);
  }

  private giveUp(): never {
    throw new SchemaChanged('', this.misfit);
  }
}
