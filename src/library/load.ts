import { type Batch, concatBatches } from '../data/batch';
import { type Column, columnOf } from '../data/column';
import { BykeyError } from '../data/errors';
import { drain, type Flow, type Task } from '../data/flow';
import { columnBytes } from '../data/size';
import { columnFrom, dataOf, inOneBuffer } from '../data/transport';
import type { Field } from '../planner/plan';
import { BatchBuffer } from '../runtime/memory/batch-buffer';
import { FileSource } from '../sources/files/file';
import { loadedTable } from '../sources/loaded';
import { heapGuard } from './heap-guard';
import { handleFor, type LoadedTable } from './loaded-table';
import { withOwnValues } from './own-values';
import type { Session } from './session';
import { Statement } from './statement';
import type { Table } from './tables';

/** What the table is called while it is loaded. */
export const LOADING = 'table';

export function* loadTable(table: Table, session: Session): Task<LoadedTable> {
  const statement = yield* Statement.open(`SELECT * FROM "${LOADING}"`, { [LOADING]: table }, session);
  const source = () => [...statement.backend.schemas().values()][0];
  const empty = source().hasEveryColumn && source().columns.length === 0;
  const rows = empty
    ? { length: 0, columns: [] }
    : yield* statement.collect((fields, flow) =>
        gather(fields, table instanceof FileSource ? flow : withOwnValues(flow), session),
      );
  const { label, hasEveryColumn } = source();
  const columns = source().columns.map((column) => ({ ...column, certain: true }));
  const schema = { columns, open: false, hasEveryColumn, rows: rows.length, details: [] };
  return handleFor(loadedTable({ ...schema, label: `loaded ${label === LOADING ? 'rows' : label}` }, rows));
}

function* gather(fields: readonly Field[], flow: Flow, { memoryLimit, host }: Session): Task<Batch> {
  const buffer = new BatchBuffer();
  const fillsHeap = heapGuard(host);
  let objectBytes = 0;
  yield* drain(flow, (batch) => {
    buffer.add(batch);
    for (const column of batch.columns) if (column.kind === 'boxed') objectBytes += columnBytes(column);
    if (fillsHeap(objectBytes)) {
      const hint = 'Query it without load, or raise the heap (--max-old-space-size).';
      throw new BykeyError('limit', `The table's nested values do not fit in the JavaScript heap. ${hint}`);
    }
    if (buffer.bytes <= memoryLimit) return;
    throw new BykeyError('limit', 'The table does not fit in memoryLimit. Query it without load, or raise the limit.');
  });
  const length = buffer.rows;
  const parts = buffer.take().map(({ length, columns }) => ({ length, columns: [...columns] }));
  const columns: Column[] = [];
  // A column at a time, so that each can be freed as soon as it is copied.
  for (const { type } of fields) {
    const batches = parts.map(({ length, columns }) => ({ length, columns: columns.splice(0, 1) }));
    const column = length > 0 ? concatBatches(batches).columns[0] : columnOf(type, []);
    columns.push(host.pool ? columnFrom(inOneBuffer([dataOf(column)], SharedArrayBuffer)[0]) : column);
    yield;
  }
  return { length, columns };
}
