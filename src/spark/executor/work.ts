import { type Batch, chunks, takeBatch } from '../../data/batch';
import { drain, type Flow, mapBatches, type Task } from '../../data/flow';
import type { Catalog } from '../../functions/catalog';
import type { Aggregate, Expr, Field, Window } from '../../planner/plan';
import type { KeyedOperator } from '../../runtime/aggregate/aggregate';
import { type Content, columnRange, keyWidth, type ShuffleBlock } from '../../runtime/combine/aggregator';
import { Compiler } from '../../runtime/expressions/compile';
import { flatMap } from '../../runtime/flat-map';
import { bucketsOf } from '../../runtime/keys/buckets';
import { hashPartitions } from '../../runtime/keys/hash';
import { checkPortable, type Packed, pack, unpack } from '../../runtime/memory/packed';
import type { Store } from '../../runtime/memory/store';
import { keyedOperator } from '../../runtime/pipeline/stage-runner';
import { batchOf, type Cell, cellsOf, cloneOf, fromClone } from '../cells';
import { SEED_LINE, type Work } from './job';
import { readLines, writeLines } from './pipes';

/** The most tasks that can share the merging. */
const BUCKETS = 256;
/** Bounds the length of a line. */
const BLOCK_ROWS = 16_384;

/** A block as it crosses Spark's shuffle. */
type Shipped = Pick<Packed, 'length' | 'columns'> & { readonly bucket: number; readonly content: Content };

/** `newStore` gives a store with its whole allowance. */
export function perform(work: Work, catalog: Catalog, newStore: () => Store): Task<void> {
  const compute = (fields: readonly Field[], exprs: readonly Expr[], rows: Flow): Flow =>
    mapBatches(rows, new Compiler(fields, { catalog, subqueries: new Map() }).projection(exprs));
  if (work.kind === 'project') return writeRows(compute(work.input, work.exprs, readRows(work.input)), work.exprs);
  if (work.kind === 'flatMap') {
    const { input, fields } = work.node;
    return writeRows(flatMap(work.node, readRows(input.fields), { catalog, subqueries: new Map() }), fields);
  }
  const { node } = work;
  const operator = keyedOperator(node, catalog);
  if (work.kind === 'merge') return merge(node, operator, newStore);
  const { seeds } = operator.aggregator;
  const seed = (): void => seeds && writeBlock({ kind: 'keys' }, seeds, operator);
  return combine(compute(node.input.fields, operator.exprs, readRows(node.input.fields, seed)), operator, newStore());
}

function* readRows(fields: readonly Field[], seed?: () => void): Flow {
  const types = fields.map(({ type }) => type);
  for (const lines of readLines()) {
    const wanted = lines.filter((line) => line !== SEED_LINE);
    if (wanted.length < lines.length) seed?.();
    const rows: Cell[][] = JSON.parse(`[${wanted.join(',')}]`);
    yield* chunks(batchOf(rows.length, types, (row, column) => rows[row][column]));
  }
}

function writeRows(rows: Flow, fields: readonly Pick<Field, 'type'>[]): Task<void> {
  const types = fields.map(({ type }) => type);
  return drain(rows, (batch) => {
    const columns = cellsOf(batch, types);
    writeLines(Array.from({ length: batch.length }, (_, row) => JSON.stringify(columns.map((cells) => cells[row]))));
  });
}

function* combine(input: Flow, operator: KeyedOperator, store: Store): Task<void> {
  const thinned = operator.thin?.(input, store.budget.working) ?? input;
  for (const { content, stored } of yield* operator.mapSide(thinned, store)) {
    writeBlock(content, store.read(stored), operator);
  }
}

function writeBlock(content: Content, batch: Batch, { aggregator }: KeyedOperator): void {
  const { offsets, places } = bucketsOf(
    hashPartitions(columnRange(batch, 0, keyWidth(aggregator)), BUCKETS, 0),
    BUCKETS,
  );
  const rows = new Int32Array(batch.length);
  for (let row = 0; row < rows.length; row++) rows[places[row]] = row;
  for (let bucket = 0; bucket < BUCKETS; bucket++) {
    for (let from = offsets[bucket]; from < offsets[bucket + 1]; from += BLOCK_ROWS) {
      const packed = pack(takeBatch(batch, rows.subarray(from, Math.min(from + BLOCK_ROWS, offsets[bucket + 1]))));
      checkPortable(packed);
      const shipped: Shipped = { bucket, content, length: packed.length, columns: packed.columns };
      writeLines([`${bucket}\t${cloneOf(shipped)}`]);
    }
  }
}

function* merge(node: Aggregate | Window, { reduceSide }: KeyedOperator, newStore: () => Store): Task<void> {
  let current = { bucket: -1, blocks: [] as ShuffleBlock[], store: newStore() };
  const finish = (): Task<void> => writeRows(reduceSide(current.blocks, current.store), node.fields);
  for (const lines of readLines()) {
    for (const line of lines) {
      const shipped = fromClone<Shipped>(line);
      if (shipped.bucket !== current.bucket) {
        yield* finish();
        current = { bucket: shipped.bucket, blocks: [], store: newStore() };
      }
      const stored = current.store.keep(unpack(shipped));
      current.blocks.push({ content: shipped.content, stored, partition: shipped.bucket, of: BUCKETS });
    }
  }
  yield* finish();
}
