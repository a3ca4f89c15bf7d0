import type { Batch } from '../../data/batch';
import { concatBatches, sliceBatch } from '../../data/batch';
import { holdsInstance } from '../../data/instances';
import { columnBytes } from '../../data/size';
import type { ColumnData } from '../../data/transport';
import type { BatchBuffer } from './batch-buffer';
import { type Budget, tooLarge } from './budget';
import { asPacked, checkPortable, type Packed, pack, unpack } from './packed';
import type { SpillFile, SpillPlace } from './spill-file';

/** A batch that waits to be read, in memory or on disk. */
export type Stored =
  | { readonly form: 'live'; readonly length: number; readonly bytes: number; readonly batch: Batch }
  | Packed
  | { readonly form: 'range'; readonly length: number; readonly whole: Packed; readonly from: number }
  | ({ readonly form: 'spilled'; readonly length: number } & SpillPlace);

/** Where one partition of a stage puts batches aside: in memory while its allowance lasts, and then on disk. */
export class Store {
  readonly budget: Budget;
  spilledBytes = 0;
  readonly file: SpillFile | undefined;
  private allowance: number;

  constructor(budget: Budget, file?: SpillFile, partitions = 1) {
    this.budget = budget;
    this.file = file;
    this.allowance = budget.keeping / partitions;
  }

  get spills(): boolean {
    return this.file !== undefined;
  }

  keep(batch: Batch): Stored {
    let bytes = 0;
    for (const column of batch.columns) {
      bytes += columnBytes(column) + (column.kind === 'text' ? column.dictionary.bytes : 0);
    }
    if (bytes > this.allowance) return this.keepPart(batch);
    this.allowance -= bytes;
    return { form: 'live', length: batch.length, bytes, batch };
  }

  /** Keeps a copy of a slice, so that the batch which it is part of can be freed. */
  keepPart(batch: Batch): Stored {
    // The collector does not count shared memory, so what is about to be spilled and dropped stays out of it.
    const packed = pack(batch, this.budget.threads > 1 ? this.allowance : 0);
    // An instance of a class would come back from the disk without its methods, and so without its value.
    const isPinned = (): boolean =>
      batch.columns.some(
        (column) => column.kind === 'boxed' && !column.owner && column.values.some((value) => holdsInstance(value)),
      );
    if (packed.bytes <= this.allowance || isPinned()) {
      this.allowance -= packed.bytes;
      return packed;
    }
    if (!this.file) throw tooLarge('This query', 'A browser has no disk to spill to: use fewer groups', this.budget);
    checkPortable(packed);
    const place = this.file.write(packed.columns);
    this.spilledBytes += place.bytes;
    return { form: 'spilled', length: batch.length, ...place };
  }

  /** Keeps batches as one, rearranged by `places`, and gives the ranges between `offsets`. An empty range gives nothing. */
  keepRanges(buffer: BatchBuffer, places: Int32Array, offsets: Int32Array): (Stored | undefined)[] {
    const expected = buffer.bytes;
    const batches = buffer.take();
    const shares = this.budget.threads > 1 && expected < this.allowance;
    const all = concatBatches(batches, places, shares ? SharedArrayBuffer : ArrayBuffer);
    const whole = asPacked(all);
    const fits = whole.bytes <= this.allowance;
    if (fits) this.allowance -= whole.bytes;
    return Array.from(offsets.subarray(1), (to, i): Stored | undefined => {
      const from = offsets[i];
      if (from === to) return undefined;
      return fits ? { form: 'range', length: to - from, whole, from } : this.keepPart(sliceBatch(all, from, to));
    });
  }

  read(stored: Stored): Batch {
    if (stored.form === 'range') return readRange(stored);
    if (stored.form === 'live') return stored.batch;
    if (stored.form === 'packed') return unpack(stored);
    return unpack({ length: stored.length, columns: this.file?.read(stored) as Packed['columns'] });
  }

  *readAll(list: Iterable<Stored>): Generator<Batch, void, void> {
    for (const stored of list) yield this.read(stored);
  }
}

const unpacked = new WeakMap<Packed, Batch>();

function readRange({ whole, from, length }: Extract<Stored, { form: 'range' }>): Batch {
  const batch = unpacked.get(whole) ?? unpack(whole);
  unpacked.set(whole, batch);
  return sliceBatch(batch, from, from + length);
}

function isShared(column: ColumnData): boolean {
  return (
    column.kind !== 'boxed' && !((column.kind === 'text' ? column.codes : column.values).buffer instanceof ArrayBuffer)
  );
}

/** The form in which a stored batch goes to another thread. */
export function portable(stored: Stored): Stored {
  if (stored.form === 'spilled' || (stored.form === 'range' && stored.whole.columns.every(isShared))) return stored;
  const packed = stored.form === 'packed' ? stored : pack(stored.form === 'live' ? stored.batch : readRange(stored));
  checkPortable(packed);
  return packed;
}
