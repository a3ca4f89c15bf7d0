import { sequence } from '../../data/arrays';
import { columnOf, valuesOf } from '../../data/column';
import { BykeyError, SqlError } from '../../data/errors';
import type { Task } from '../../data/flow';
import { drain } from '../../data/flow';
import { BOOLEAN, NUMBER } from '../../data/types/type';
import { conjunctsOf } from '../../planner/build';
import type { Expr, Field, Filter, Plan, Scan } from '../../planner/plan';
import { inputsOf, within } from '../../planner/walk';
import type { PartitionedTable } from '../../sources/folders/partitioned-table';
import { loadedTable } from '../../sources/loaded';
import type { Table } from '../../sources/table';
import { SchemaChanged } from '../../sources/table';
import type { Session } from '../session';
import type { SchemaInference } from './schema-inference';

const FILES = 'files';
const INDEX: Field = { id: -1, name: '', type: NUMBER };

/**
 * Plans a query, and then has each partitioned table open the files that the plan's filters leave. Those may have other
 * columns than the file that stood for them, so it throws `SchemaChanged` to have the query planned again.
 */
export function* planAndPrune(
  plan: () => Task<Plan>,
  tables: ReadonlyMap<string, Table>,
  inference: SchemaInference,
  session: Session,
): Task<Plan> {
  const partitioned = partitionedAmong(tables);
  let changed = false;
  try {
    const planned = yield* plan();
    for (const [key, table] of partitioned) {
      const needed: number[][] = [];
      for (const scan of inference.scans)
        if (scan.table === key) needed.push(yield* filesFor(scan, inference.nodes, table, session));
      // A column that is all NULL in the sample may have been folded out of the filters.
      const isDoubtful = table.isSample && (table.schema.hasEveryColumn || inference.usesNulls(key));
      if (yield* table.select(isDoubtful ? undefined : needed.flat())) changed = true;
    }
    if (!changed) return planned;
  } catch (error) {
    const mayBeInOthers = error instanceof SqlError && (error.code === 'name' || error.code === 'type');
    for (const [, table] of mayBeInOthers ? partitioned : []) if (yield* table.widen()) changed = true;
    if (!changed) throw error;
  }
  inference.forgetScans();
  throw new SchemaChanged();
}

export function partitionedAmong(tables: ReadonlyMap<string, Table>): [string, PartitionedTable][] {
  return [...tables].filter((entry): entry is [string, PartitionedTable] => 'partitionColumns' in entry[1]);
}

/** Runs the conditions that name only partition columns on a table with a row for each file. */
function* filesFor(scan: Scan, nodes: readonly Plan[], table: PartitionedTable, session: Session): Task<number[]> {
  const all = Array.from(sequence(table.fileCount));
  const { partitionColumns } = table;
  const fields = scan.fields.filter(
    ({ name }, i) => !scan.paths?.[i] && partitionColumns.some((column) => column.name === name),
  );
  const isOnPaths = (part: Expr): boolean => {
    if (part.kind === 'column') return fields.some(({ id }) => id === part.id);
    if (part.kind !== 'call') return part.kind !== 'subquery' && part.kind !== 'path';
    const called = session.catalog.get(part.name);
    return called?.kind === 'scalar' && called.deterministic && !called.origin;
  };
  const parents = nodes.filter((node) => inputsOf(node).includes(scan));
  const [filter] = parents;
  if (parents.length !== 1 || filter.kind !== 'filter') return all;
  const conditions = conjunctsOf(filter.predicate).filter((condition) => within([condition]).every(isOnPaths));
  if (conditions.length === 0) return all;
  const columns = [{ ...INDEX, values: all }, ...partitionColumns];
  const schema = {
    label: FILES,
    columns: columns.map(({ name, type }) => ({ name, type, certain: true })),
    open: false,
    rows: all.length,
    details: [],
  };
  const files = loadedTable(schema, {
    length: all.length,
    columns: columns.map(({ type, values }) => columnOf(type, values)),
  });
  const input: Scan = { kind: 'scan', table: FILES, fields: [INDEX, ...fields], bounds: [], watch: [] };
  const query: Filter = {
    kind: 'filter',
    input,
    fields: input.fields,
    predicate: { kind: 'and', args: conditions, type: BOOLEAN },
  };
  const kept: number[] = [];
  try {
    const execution = session.execution(new Map([[FILES, files]]), [], { callingThreadOnly: true });
    yield* drain(execution.rows(query), (batch) => kept.push(...(valuesOf(batch.columns[0]) as number[])));
  } catch (error) {
    // Another condition may keep the real rows from the one that failed.
    if (error instanceof BykeyError) return all;
    throw error;
  }
  return kept;
}
