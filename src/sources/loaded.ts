import { borders } from '../data/arrays';
import { type Batch, chunks, sliceBatch } from '../data/batch';
import { type Flow, immediately } from '../data/flow';
import { type ColumnData, columnFrom, dataOf } from '../data/transport';
import type { PortableSlice, Schema, Slice, Table } from './table';

/** With fewer rows, handing work to a thread takes longer than doing it. */
const ROWS_WORTH_THREADS = 500_000;

interface LoadedSlice extends PortableSlice {
  readonly length: number;
  readonly columns: readonly ColumnData[];
}

/** Columns in memory. Where that memory is shared, threads read it with no copy. It serves any number of queries. */
export function loadedTable(schema: Schema, rows: Batch): Table {
  const positions = new Map(schema.columns.map(({ name }, position) => [name, position]));
  return {
    schema,
    worthThreads: rows.length >= ROWS_WORTH_THREADS,
    isShared: true,
    slices(request, count) {
      const wanted = {
        length: rows.length,
        columns: request.columns.map((name) => rows.columns[positions.get(name) ?? -1]),
      };
      const parts =
        rows.length === 0 ? [] : borders(rows.length, count).map(([from, to]) => sliceBatch(wanted, from, to));
      if (parts.length === 0) return immediately([{ reader: 'local', read: () => [] }]);
      // JavaScript objects would have to be cloned for a thread, and could come out changed.
      const callingThreadOnly = count === 1 || wanted.columns.some(({ kind }) => kind === 'boxed');
      return immediately(
        parts.map((part) => (callingThreadOnly ? { reader: 'local', read: () => chunks(part) } : portable(part))),
      );
    },
    learn() {},
    warnings: () => [],
  };
}

function portable({ length, columns }: Batch): Slice {
  const slice: LoadedSlice = { reader: 'loaded', length, columns: columns.map(dataOf) };
  return slice;
}

export function readLoadedSlice(slice: PortableSlice): Flow {
  const { length, columns } = slice as LoadedSlice;
  return chunks({ length, columns: columns.map(columnFrom) });
}
