import { BATCH_ROWS, type Batch, chunks, concatBatches, sliceBatch, takeBatch } from '../../data/batch';
import { drain, type Flow, isBatch, type Task } from '../../data/flow';
import { BatchBuffer } from '../memory/batch-buffer';
import type { Store, Stored } from '../memory/store';
import { compareRows, type SortColumn, sortedRows } from './order';

/** Sorted rows, in pages. */
export type Run = Stored[];

/** Sorting holds the rows, their copy end to end, the words to sort by and the result. */
const COPIES = 4;
/** A merge holds one page of each run. With memory to spare it takes more, as runs are then no longer. */
const mostRuns = ({ budget }: Store): number => (budget.working >= COPIES * RUN_BYTES ? 64 : 32);

/** Copying more than this at once, or one pass of a sort over more rows, would hold up the event loop. */
const RUN_BYTES = 32 * 2 ** 20;
export const RUN_ROWS = 2 ** 18;

/** Sorts as much at a time as memory and those bounds allow. With `top`, each run holds only its first so many rows. */
export function* sortedRuns(input: Flow, by: readonly SortColumn[], store: Store, top = Infinity): Task<Run[]> {
  const runs: Run[] = [];
  const buffer = new BatchBuffer();
  function* sorted(): Task<[rows: Batch, order: Int32Array]> {
    const all = concatBatches(buffer.take());
    yield;
    return [all, (yield* sortedRows(all, by)).subarray(0, top)];
  }
  for (const item of input) {
    if (isBatch(item)) buffer.add(item);
    yield isBatch(item) ? undefined : item;
    if (buffer.rows > 2 * top + BATCH_ROWS) buffer.add(takeBatch(...(yield* sorted())));
    const isFull = buffer.rows >= RUN_ROWS || buffer.bytes > Math.min(RUN_BYTES, store.budget.working / COPIES);
    if (isFull) runs.push(yield* pagesOf(...(yield* sorted()), store));
  }
  if (buffer.rows > 0) runs.push(yield* pagesOf(...(yield* sorted()), store));
  return runs;
}

function* pagesOf(rows: Batch, order: Int32Array, store: Store): Task<Run> {
  if (order.length <= BATCH_ROWS) return [store.keep(takeBatch(rows, order))];
  const pages: Run = [];
  yield* drain(inOrder(rows, order), (page) => pages.push(store.keepPart(page)));
  return pages;
}

function* inOrder(rows: Batch, order: Int32Array): Flow {
  for (let from = 0; from < order.length; from += BATCH_ROWS)
    yield takeBatch(rows, order.subarray(from, from + BATCH_ROWS));
}

/** Merges runs, which it uses up. Of rows that tie, those of an earlier run come first. */
export function* mergeRuns(runs: Run[], by: readonly SortColumn[], store: Store): Flow {
  while (runs.length > mostRuns(store)) {
    for (const some = runs.splice(0); some.length > 0; ) {
      const merged: Run = [];
      yield* drain(merge(some.splice(0, mostRuns(store)), by, store), (page) => merged.push(store.keepPart(page)));
      runs.push(merged);
    }
  }
  yield* merge(runs, by, store);
}

export function* sortFlow(input: Flow, by: readonly SortColumn[], store: Store): Flow {
  yield* mergeRuns(yield* sortedRuns(input, by, store), by, store);
}

/**
 * Works a page at a time. The page that ends lowest gives a bound; the rows up to that bound, from every run, are
 * sorted together and handed on.
 */
function* merge(runs: readonly Run[], by: readonly SortColumn[], store: Store): Flow {
  let heads = runs.map((run) => ({ rest: run.reverse(), page: { length: 0, columns: [] } as Batch }));
  for (;;) {
    for (const head of heads) {
      const next = head.page.length === 0 ? head.rest.pop() : undefined;
      if (next) head.page = store.read(next);
    }
    heads = heads.filter(({ page }) => page.length > 0);
    if (heads.length === 0) return;
    const pages = heads.map(({ page }) => page);
    const bound = pages.reduce((a, b) => (compareRows(b, b.length - 1, a, a.length - 1, by) < 0 ? b : a));
    const parts = heads.map((head, i) => {
      const count = rowsUpTo(head.page, bound, by, i <= pages.indexOf(bound));
      head.page = sliceBatch(pages[i], count, pages[i].length);
      return sliceBatch(pages[i], 0, count);
    });
    const [only, ...others] = parts.filter((part) => part.length > 0);
    const all = concatBatches([only, ...others]);
    yield* others.length === 0 ? chunks(only) : inOrder(all, yield* sortedRows(all, by));
  }
}

/** How many rows of a sorted page come before the last row of `bound`, or with `ties` do not come after it. */
function rowsUpTo(page: Batch, bound: Batch, by: readonly SortColumn[], ties: boolean): number {
  let [low, high] = [0, page.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    const order = compareRows(page, middle, bound, bound.length - 1, by);
    if (order < 0 || (ties && order === 0)) low = middle + 1;
    else high = middle;
  }
  return low;
}
