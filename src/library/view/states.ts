import type { Batch } from '../../data/batch';
import { boxedColumn } from '../../data/column';
import type { Task } from '../../data/flow';
import { copyTree } from '../../functions/copy';
import type { Content, ShuffleBlock } from '../../runtime/combine/aggregator';
import type { SpillFile } from '../../runtime/memory/spill-file';
import { Store } from '../../runtime/memory/store';
import type { Shape, ShapeOf } from './shape';

/** So few records are not worth merging before they are read. */
const FEW_RECORDS = 16_384;
/** A spill file that is smaller than this is not worth writing anew. */
const SMALL_FILE_BYTES = 64 << 20;

/** The partial states of a view: what the map side of its `combineByKey` gave, held back before the shuffle. It never changes. */
export class States {
  private constructor(
    readonly of: ShapeOf,
    readonly blocks: readonly ShuffleBlock[],
    /** How many records there were when they were last merged. */
    private readonly mergedRecords: number,
    private readonly records: number,
    /** Of the blocks that are in memory. */
    private readonly bytes: number,
  ) {}

  static empty(of: ShapeOf): States {
    return new States(of, [], 0, 0, 0);
  }

  /** The same states under a later plan, converted if its types are wider. */
  *under(of: ShapeOf, store: Store): Task<States> {
    const { shape } = this.of;
    // Rows that are not combined yet lie as the plan laid out their arguments.
    const layout = (own: ShapeOf): string => JSON.stringify([own.shape, own.operator.exprs.map(({ type }) => type)]);
    if (layout(this.of) === layout(of))
      return new States(of, this.blocks, this.mergedRecords, this.records, this.bytes);
    if (this.blocks.length === 0) return States.empty(of);
    return yield* States.empty(of).plusSaved(shape, (yield* this.merged(store)).saved(store), store);
  }

  /** It costs only the new blocks, but for merging all whenever they have doubled, so that they grow with the groups alone. */
  *plus(blocks: Iterable<OpenBlock>, store: Store): Task<States> {
    const more = yield* this.keeping(blocks, store);
    return more.records > 2 * more.mergedRecords + FEW_RECORDS ? yield* more.merged(store) : more;
  }

  *plusSaved(shape: Shape, batches: Iterable<SavedBatch>, store: Store): Task<States> {
    const { of } = this;
    of.check(shape);
    function* restored(): Iterable<OpenBlock> {
      for (const { kind, batch } of batches) yield of.restored(shape, kind, batch);
    }
    return yield* this.plus(restored(), store);
  }

  /** One state for each key. With `unless`, not if few records have come since they last were. */
  *merged(store: Store, unless?: 'few'): Task<States> {
    const fresh = this.records - this.mergedRecords;
    if (fresh === 0 || (unless && fresh < this.mergedRecords / 4)) return this;
    const { shuffle, partialStates } = this.of.operator;
    let merged = States.empty(this.of);
    for (const blocks of shuffle(this.blocks, store)) {
      const own = yield* partialStates(blocks, new Store(store.budget, store.file));
      merged = yield* merged.keeping(readBlocks(own, store), store);
    }
    return new States(this.of, merged.blocks, merged.records, merged.records, merged.bytes);
  }

  /** The states, and then the values that are kept, in the saved layouts. They must have been merged. */
  *saved(store: Store): Iterable<SavedBatch> {
    for (const kind of ['states', 'values'] as const) {
      for (const { content, stored } of this.blocks) {
        if (content.kind === kind)
          yield { kind, batch: kind === 'states' ? this.of.saved(store.read(stored)) : store.read(stored) };
      }
    }
  }

  /** Whether most of their spill file is what was left behind by merging, and by calls that have ended. */
  wastes(file: SpillFile): boolean {
    const used = this.blocks.reduce((sum, { stored }) => sum + (stored.form === 'spilled' ? stored.bytes : 0), 0);
    return file.bytes > 3 * used + SMALL_FILE_BYTES;
  }

  movedTo(file: SpillFile, from: SpillFile): States {
    const blocks = this.blocks.map((block) =>
      block.stored.form === 'spilled'
        ? { ...block, stored: { ...block.stored, ...file.write(from.read(block.stored)) } }
        : block,
    );
    return new States(this.of, blocks, this.mergedRecords, this.records, this.bytes);
  }

  /** Takes copies that hold on to nothing of a caller's or a reader's. */
  private *keeping(blocks: Iterable<OpenBlock>, { budget, file }: Store): Task<States> {
    const store = new Store({ ...budget, threads: 1, keeping: Math.max(0, budget.keeping - this.bytes) }, file);
    const all = [...this.blocks];
    let { records, bytes } = this;
    for (const { content, batch, partition = 0, of = 1 } of blocks) {
      const columns = batch.columns.map((column) =>
        column.kind === 'boxed' && !column.owner ? boxedColumn(column.values.map(copyTree)) : column,
      );
      const stored = store.keepPart({ length: batch.length, columns });
      all.push({ content, stored, partition, of });
      records += batch.length;
      bytes += stored.form === 'packed' ? stored.bytes : 0;
      yield;
    }
    return new States(this.of, all, this.mergedRecords, records, bytes);
  }
}

/** A block with its batch read. Without a partition, it may hold any key. */
type OpenBlock = { readonly content: Content; readonly batch: Batch } & Partial<ShuffleBlock>;

export interface SavedBatch {
  readonly kind: 'states' | 'values';
  readonly batch: Batch;
}

export function* readBlocks(blocks: readonly ShuffleBlock[], store: Store): Iterable<OpenBlock> {
  for (const block of blocks) yield { ...block, batch: store.read(block.stored) };
}
