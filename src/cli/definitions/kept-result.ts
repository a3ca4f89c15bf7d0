import { type Batch, concatBatches } from '../../data/batch';
import { columnOf } from '../../data/column';
import { columnFrom, dataOf, inOneBuffer } from '../../data/transport';
import { handleFor, type LoadedTable } from '../../library/loaded-table';
import type { Plan } from '../../planner/plan';
import { BatchBuffer } from '../../runtime/memory/batch-buffer';
import { loadedTable } from '../../sources/loaded';

/** Gathers the batches of a result, as long as they fit in `mostBytes`, to make a table with the same types. */
export class KeptResult {
  /** The plan that gave the batches. */
  plan: Plan | undefined;
  #buffer: BatchBuffer | undefined = new BatchBuffer();
  #table: LoadedTable | undefined;

  constructor(private readonly mostBytes: number) {}

  get fits(): boolean {
    return this.#buffer !== undefined;
  }

  readonly onPlan = (plan: Plan): void => {
    this.plan = plan;
  };

  readonly onBatch = (batch: Batch): void => {
    this.#buffer?.add(batch);
    if (this.#buffer && this.#buffer.bytes > this.mostBytes) this.#buffer = undefined;
  };

  /** Nothing if the result did not fit. `label` is what plans call the table. */
  table(label: string): LoadedTable | undefined {
    if (this.#table || !this.#buffer) return this.#table;
    const fields = this.plan?.fields ?? [];
    const length = this.#buffer.rows;
    const whole =
      length > 0 ? concatBatches(this.#buffer.take()).columns : fields.map(({ type }) => columnOf(type, []));
    // In shared memory, threads read the columns with no copy.
    const columns = whole.map((column) => columnFrom(inOneBuffer([dataOf(column)], SharedArrayBuffer)[0]));
    const described = fields.map(({ name, type }) => ({ name, type, certain: true }));
    const schema = { label, columns: described, open: false, rows: length, details: [] };
    this.#table = handleFor(loadedTable(schema, { length, columns }));
    return this.#table;
  }
}
