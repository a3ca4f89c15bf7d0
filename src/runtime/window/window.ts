import { grown } from '../../data/arrays';
import { BATCH_ROWS, type Batch, chunks, takeBatch } from '../../data/batch';
import { concatIntegers } from '../../data/concat';
import type { Task } from '../../data/flow';
import { drain, type Flow } from '../../data/flow';
import { takeIntegers } from '../../data/rearrange';
import type { Catalog } from '../../functions/catalog';
import type { Window } from '../../planner/plan';
import type { KeyedOperator } from '../aggregate/aggregate';
import type { GroupValues } from '../combine/aggregator';
import { Layout } from '../expressions/layout';
import { bucketsOf } from '../keys/buckets';
import type { Store, Stored } from '../memory/store';
import { groupByKey } from '../operators';
import { Changes } from '../sort/changes';
import { type SortColumn, sortedRows } from '../sort/order';
import { RUN_ROWS, sortFlow } from '../sort/runs';
import { bindWindowCall } from './calls';
import { bestRows, finalists } from './first-rows';
import { NEW_PARTITION, positionsOf, withFrames } from './positions';
import { bindRangeFrame } from './range-frames';
import { SortedRows } from './sorted-rows';

/** A window is a `groupByKey` on its partition, whose values are whole rows and are sorted before they come out. */
export function windowOperator(node: Window, catalog: Catalog): KeyedOperator {
  const layout = new Layout(node.input.fields);
  const by = layout.ordering(node.orderBy);
  const calls = node.calls.map((call) => bindWindowCall(call, catalog, layout));
  const ranges = node.calls.map(({ frame }) => bindRangeFrame(frame, node.orderBy[0], layout));
  const keyCount = node.partitionBy.length;
  const top = node.top?.combines ? node.top.rows : undefined;

  function* calculate(sorted: SortedRows, marks: Uint8Array, store: Store): Flow {
    const calculators = calls.map(({ calculator }) => calculator(sorted, store));
    const finders = ranges.map((range) => range(sorted));
    const step = sorted.isOnePage && calls.some(({ wantsAll }) => wantsAll) ? sorted.length : BATCH_ROWS;
    for (const positions of positionsOf(marks, step)) {
      const batch = sorted.range(positions.first, positions.first + positions.peerStarts.length);
      const columns = batch.columns.slice(0, node.input.fields.length);
      for (const [i, { frame }] of node.calls.entries())
        columns.push(yield* calculators[i](withFrames(positions, frame, finders[i](positions, batch)), batch));
      yield* chunks({ length: batch.length, columns });
    }
  }

  const peerMarks = (changes: Changes, { columns, length }: Batch): Uint8Array =>
    changes.next(
      by.map(({ position }) => columns[position]),
      length,
    );

  return {
    exprs: [...node.partitionBy, ...layout.exprs],
    thin: top === undefined ? undefined : (input, working) => bestRows(input, top, by[0], keyCount, working),
    ...groupByKey({
      keyCount,
      argCount: 0,
      mostValues: () => (calls.some(({ wantsAll }) => wantsAll) ? Infinity : 2 * RUN_ROWS),
      *finish({ keys }, values, store) {
        if (!values) return;
        const { batch, offsets } = yield* arranged(
          top === undefined ? values : finalists(top, by[0], values, keys.length),
          keys.length,
          by,
        );
        const marks = new Uint8Array(batch.length);
        const changes = new Changes();
        let at = 0;
        for (const chunk of chunks(batch)) {
          marks.set(peerMarks(changes, chunk), at);
          at += chunk.length;
          yield;
        }
        for (let group = 0; group < keys.length; group++) marks[offsets[group]] = NEW_PARTITION;
        yield* calculate(SortedRows.inMemory(batch), marks, store);
      },
      *finishLarge(_, read, store) {
        const pages: Stored[] = [];
        const changes = new Changes();
        let [marks, length] = [new Uint8Array(0), 0];
        yield* drain(by.length > 0 ? sortFlow(read(), by, store) : read(), (page) => {
          pages.push(store.keepPart(page));
          marks = grown(marks, length + page.length);
          marks.set(peerMarks(changes, page), length);
          length += page.length;
        });
        yield* calculate(SortedRows.stored(pages, store), marks.subarray(0, length), store);
      },
    }),
  };
}

/** The rows partition by partition, each in the window's order. */
function* arranged(
  { groups, columns }: GroupValues,
  count: number,
  by: readonly SortColumn[],
): Task<{ batch: Batch; offsets: Int32Array }> {
  const all = { length: groups.length, columns };
  const order = yield* sortedRows(all, by);
  const { offsets, places } = bucketsOf(takeIntegers(groups, order), count);
  const rows = concatIntegers([order], places);
  yield;
  return { batch: takeBatch(all, rows), offsets };
}
