import type { Batch } from '../data/batch';
import { boxedColumn } from '../data/column';
import { type Flow, mapBatches } from '../data/flow';
import { copyTree } from '../functions/copy';
import type { Plan } from '../planner/plan';
import { exprsOf, nodesOf, within } from '../planner/walk';
import type { Table } from '../sources/table';

// A cached plan and a loaded table outlive a call, so no caller may be given an array or an object that is theirs.

/** Whether the rows of a plan may hold arrays or objects that later calls will use. */
export function sharesValues(plan: Plan, tables: ReadonlyMap<string, Table>): boolean {
  if (!plan.fields.some(({ type }) => type.kind === 'json')) return false;
  if ([...tables.values()].some(({ isShared }) => isShared)) return true;
  return within(nodesOf(plan).flatMap(exprsOf)).some((expr) => expr.kind === 'constant' && expr.type.kind === 'json');
}

export function withOwnValues(flow: Flow): Flow {
  return mapBatches(flow, ownValues);
}

function ownValues({ length, columns }: Batch): Batch {
  return {
    length,
    columns: columns.map((column) => (column.kind === 'boxed' ? boxedColumn(column.values.map(copyTree)) : column)),
  };
}

/** A shared table that gives copies, for a query whose JavaScript functions could change or keep their arguments. */
export function givingCopies(table: Table): Table {
  return {
    ...table,
    isShared: false,
    *slices(request, count) {
      return (yield* table.slices(request, count)).map((slice) =>
        slice.reader === 'local' ? { ...slice, read: (...args) => withOwnValues(slice.read(...args)) } : slice,
      );
    },
  };
}
