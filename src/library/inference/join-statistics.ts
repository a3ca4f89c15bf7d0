import { type Flow, isBatch, type Task } from '../../data/flow';
import type { Field, Plan, Scan } from '../../planner/plan';
import { type ColumnStatistics, sampledStatistics } from '../../sources/column-statistics';
import type { Schema, Table } from '../../sources/table';

/** With fewer rows in every table, any order of the joins is quicker than finding a better one. */
const ROWS_WORTH_PLANNING = 5000;

/** The statistics that joins are ordered by: what a table records, or else what its first rows suggest. */
export class JoinStatistics {
  /** By table and column. */
  private readonly known = new Map<string, Map<string, ColumnStatistics>>();

  constructor(
    private readonly tables: ReadonlyMap<string, Table>,
    private readonly read: (table: string, columns: readonly Field[]) => Flow,
  ) {}

  addedTo(table: string, schema: Schema): Schema {
    const known = this.known.get(table);
    if (!known) return schema;
    return { ...schema, columns: schema.columns.map((column) => ({ ...column, statistics: known.get(column.name) })) };
  }

  /** Looks up the columns of a plan that joins, and returns whether there is anything new to plan with. */
  *gather(nodes: readonly Plan[]): Task<boolean> {
    if (this.known.size > 0 || !nodes.some(({ kind }) => kind === 'join')) return false;
    if ([...this.tables.values()].every(({ schema }) => schema.rows < ROWS_WORTH_PLANNING)) return false;
    for (const [key, table] of this.tables) {
      const scans = nodes.filter((node) => node.kind === 'scan' && node.table === key) as Scan[];
      const fields = scans.flatMap((scan) =>
        scan.fields.filter(({ type }, i) => type.kind !== 'json' && !scan.paths?.[i]),
      );
      const known = new Map<string, ColumnStatistics>();
      const unrecorded = [...new Map(fields.map((field) => [field.name, field])).values()].filter(({ name }) => {
        const recorded = table.statistics?.(name);
        return !(recorded && known.set(name, recorded));
      });
      this.known.set(key, known);
      for (const item of unrecorded.length > 0 && !table.once ? this.read(key, unrecorded) : []) {
        if (!isBatch(item)) {
          yield item;
          continue;
        }
        for (const [i, { name }] of unrecorded.entries())
          known.set(name, sampledStatistics(item.columns[i], table.schema.rows));
        break;
      }
    }
    return true;
  }
}
