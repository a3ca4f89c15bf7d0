import { publicType } from '../data/types/definitions';
import type { Field } from '../planner/plan';
import type { Table } from '../sources/table';
import type { ColumnInfo } from './options';

const contents = new WeakMap<object, Table>();

/** What `load` returns: columns in memory, for any number of queries. */
export interface LoadedTable {
  readonly rowCount: number;
  readonly columns: readonly ColumnInfo[];
}

export function handleFor(table: Table): LoadedTable {
  const { rows, columns } = table.schema;
  const handle = Object.freeze({ rowCount: rows, columns: columnInfos(columns) });
  contents.set(handle, table);
  return handle;
}

export function contentsOf(handle: object): Table | undefined {
  return contents.get(handle);
}

export function columnInfos(fields: readonly Omit<Field, 'id'>[]): ColumnInfo[] {
  return fields.map(({ name, type }) => ({ name, type: publicType(type) }));
}
