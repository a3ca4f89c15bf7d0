import type { BufferPool } from '../../data/buffer-pool';
import type { Kernels } from './kernels';

/** Rows whose fields are laid out in the kernels' memory, if they have any. */
interface Rows {
  readonly kernels: Kernels | undefined;
  readonly count: number;
}

/** Fewer rows than this do not repay a cache. */
const LEAST_ROWS = 128;
const FIRST_BITS = 10;
const MOST_BYTES = 16 << 20;
const WORD_BYTES = 4;
const LARGEST_SLOT = 128;

/** Remembers the codes of a column's fields in WebAssembly, so that JavaScript sees each distinct field about once. */
export class FieldCache {
  private kernels: Kernels | undefined;
  private table: { readonly address: number; readonly bits: number; readonly size: number } | undefined;
  private filled = 0;
  private canGrow = true;
  private readonly bufferPool: BufferPool;

  constructor(bufferPool: BufferPool) {
    this.bufferPool = bufferPool;
  }

  /** The codes of a column. `codesOf` gives those of the rows that it lists, or else of all. */
  codes(rows: Rows, column: number, codesOf: (missed?: Int32Array) => Int32Array): Int32Array {
    const { kernels, count } = rows;
    if (kernels && count >= LEAST_ROWS && this.canGrow && this.filled >= this.room() * 4)
      this.grow(kernels, count, column);
    if (!kernels || !this.table) return codesOf();
    const { address, bits, size } = this.table;
    const misses = kernels.run.lookUp(column, count, address, bits, size, this.room());
    if (misses > 0) {
      kernels.answers.set(codesOf(kernels.misses.subarray(0, misses)));
      this.filled += kernels.run.settle(count, misses);
    }
    const codes = this.bufferPool.copy(this, kernels.codes, count);
    // Text that hardly repeats is quicker without.
    if (!this.canGrow && this.room() === 0 && misses > count * 0.75) this.table = undefined;
    return codes;
  }

  /** Forgets every code, and gives back the memory. */
  clear(): void {
    this.kernels?.release(this);
    [this.table, this.filled, this.canGrow] = [undefined, 0, true];
  }

  private room(): number {
    return this.table ? (1 << (this.table.bits - 1)) - this.filled : 0;
  }

  /** A larger table starts empty, and fills again from the misses. */
  private grow(kernels: Kernels, count: number, column: number): void {
    let longest = 0;
    for (let row = 0; row < count; row++) longest = Math.max(longest, kernels.fieldLength(row, column));
    let size = 16;
    while (size < LARGEST_SLOT && size - WORD_BYTES < longest) size *= 2;
    const bits = Math.min(this.table ? this.table.bits + 4 : FIRST_BITS, Math.log2(MOST_BYTES / size));
    const address = bits > (this.table?.bits ?? 0) ? kernels.allocate(this, size << bits) : undefined;
    this.kernels = kernels;
    if (address === undefined) this.canGrow = false;
    else [this.table, this.filled] = [{ address, bits, size }, 0];
  }
}
