import { BykeyError, quoted, type Span, SqlError } from '../data/errors';
import type { Task } from '../data/flow';
import type { Type } from '../data/types/type';
import { JSON_TYPE } from '../data/types/type';
import type { Scan } from '../planner/plan';
import { PathContradiction } from '../runtime/expressions/path';
import { TableContradiction } from '../runtime/stages/stage';
import type { Schema, Table } from '../sources/table';
import { type Doubt, doubtOf, isOpen, signatureOf } from './certainty';
import { probePath, type TablePath, tablePath } from './path-types';
import type { Session } from './session';

/** What is known of a query's tables, what its plan assumed beyond that, and how to find out more. */
export class Knowledge {
  readonly tables: ReadonlyMap<string, Table>;
  private readonly session: Session;
  private readonly pathTypes = new Map<string, Type>();
  private readonly fullyScanned = new Set<string>();
  /** What the latest planning asked about. */
  private usedColumns = new Map<string, Set<string>>();
  private unprobed: TablePath[] = [];

  constructor(session: Session, tables: ReadonlyMap<string, Table>) {
    this.session = session;
    this.tables = tables;
  }

  schemas(): Map<string, Schema> {
    return new Map(Array.from(this.tables, ([key, { schema }]) => [key, schema]));
  }

  /** Called before each planning. */
  forgetUses(): void {
    [this.usedColumns, this.unprobed] = [new Map(), []];
  }

  readonly used = (table: string, column: string): void => {
    this.usedColumns.set(table, (this.usedColumns.get(table) ?? new Set<string>()).add(column));
  };

  readonly pathType = (label: string, at: Span): Type | undefined => {
    const path = this.pathTypes.has(label) ? undefined : tablePath(label, at);
    if (path) this.unprobed.push(path);
    return this.pathTypes.get(label);
  };

  /** Learns the first type of each path that planning met for the first time. Returns whether there were any. */
  *probePaths(): Task<boolean> {
    const paths = this.unprobed.splice(0);
    for (const path of paths) {
      if (this.pathTypes.has(path.label)) continue;
      const { table, column } = path;
      const scan: Scan = {
        kind: 'scan',
        table,
        fields: [{ id: 0, name: column, type: JSON_TYPE }],
        bounds: [],
        watch: [],
      };
      this.pathTypes.set(path.label, yield* probePath(path, this.session.execution(this.tables, [scan]).rows(scan)));
    }
    return paths.length > 0;
  }

  /** Columns that looked all NULL and that the plan, having folded them away, would never read. */
  unreadNulls(scans: readonly Scan[]): Doubt[] {
    return [...this.usedColumns].flatMap(([table, used]) => {
      const nulls = this.schemaOf(table).columns.filter(({ name, type }) => type.kind === 'null' && used.has(name));
      const isRead = (name: string): boolean =>
        scans.some((scan) => scan.table === table && scan.fields.some((field) => field.name === name));
      const columns = nulls.map(({ name }) => name).filter((name) => !isRead(name));
      return columns.length > 0 ? { table, columns, watch: [] } : [];
    });
  }

  /** Those of `doubts` that reading on could still settle. */
  open(doubts: readonly Doubt[]): Doubt[] {
    return doubts.filter(
      (doubt) => isOpen(doubt, this.schemaOf(doubt.table)) && !this.fullyScanned.has(JSON.stringify(doubt)),
    );
  }

  /** Surveys tables until one turns out other than its schema said. Returns whether one did. */
  *settle(doubts: readonly Doubt[]): Task<boolean> {
    const once = (doubt: Doubt): number => Number(this.tables.get(doubt.table)?.once === true);
    for (const doubt of this.open(doubts).sort((a, b) => once(a) - once(b)))
      if (yield* this.inferenceScan(doubt)) return true;
    return false;
  }

  /** Learns from what ended an attempt at `scans`. Returns if the query should be planned again, and else throws. */
  *learnFrom(error: unknown, scans: readonly Scan[]): Task<void> {
    if (error instanceof PathContradiction) this.pathTypes.set(error.label, error.type);
    else if (error instanceof TableContradiction) {
      const doubts = scans.filter(({ table }) => table === error.table).map(doubtOf);
      const surveys = this.fullyScanned.size;
      for (const doubt of [...doubts, ...this.uses().filter(({ table }) => table === error.table)])
        if (yield* this.inferenceScan(doubt)) return;
      // A reader may learn what the schema does not show: the type of one file of many, or of a column that is cast.
      if (this.fullyScanned.size > surveys && !this.tables.get(error.table)?.once) return;
      throw new BykeyError(
        'input',
        `${quoted(this.schemaOf(error.table).label)} changed while it was read. Run the query again.`,
      );
    } else if (!(error instanceof BykeyError && (yield* this.settle(this.doubtsBehind(error, scans.length > 0)))))
      throw error;
  }

  /** A name error may rest on the keys that a sample had, and a type error or a function's failure on its types. */
  private doubtsBehind(error: BykeyError, ran: boolean): Doubt[] {
    const { code } = error;
    if (code === 'name') return Array.from(this.tables.keys(), (table) => ({ table, columns: [], watch: 'all' }));
    if (code !== 'type' && code !== 'function' && !(code === 'input' && error instanceof SqlError)) return [];
    // An iterator may have no end, so it is not drained to confirm what a value has shown.
    return this.uses().filter(({ table }) => !(ran && this.tables.get(table)?.once));
  }

  private uses(): Doubt[] {
    return Array.from(this.usedColumns, ([table, columns]) => ({ table, columns: [...columns], watch: [] }));
  }

  private *inferenceScan(doubt: Doubt): Task<boolean> {
    const before = signatureOf(this.schemaOf(doubt.table));
    yield* this.session.execution(this.tables, [doubt]).inferenceScan(doubt.table, doubt);
    const changed = signatureOf(this.schemaOf(doubt.table)) !== before;
    // A table that is read once is surveyed only as far as the first change.
    if (!changed || !this.tables.get(doubt.table)?.once) this.fullyScanned.add(JSON.stringify(doubt));
    return changed;
  }

  private schemaOf(key: string): Schema {
    const table = this.tables.get(key);
    if (!table) throw new Error(`The table ${key} is not open.`);
    return table.schema;
  }
}
