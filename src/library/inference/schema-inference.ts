import { BATCH_ROWS } from '../../data/batch';
import { BykeyError, quoted, SqlError } from '../../data/errors';
import type { Flow, Task } from '../../data/flow';
import { isBatch } from '../../data/flow';
import { JSON_TYPE, type Type } from '../../data/types/type';
import type { PlanContext } from '../../planner/context';
import type { Field, Plan, Scan } from '../../planner/plan';
import { nodesOf } from '../../planner/walk';
import type { Widenings } from '../../runtime/expressions/path';
import { noteWidening } from '../../runtime/expressions/path';
import { type Schema, SchemaChanged, type Table } from '../../sources/table';
import type { Request } from '../backends/backend';
import { planWith } from '../plan-cache';
import type { Session } from '../session';
import { JoinStatistics } from './join-statistics';
import { probePaths, type TablePath, tablePath } from './path-types';
import { columnsOf, scansCutShort, type UnconfirmedColumns } from './unconfirmed';

/** A sample with more keys than this has data for keys, so later rows will bring more, and perhaps too many. */
const MANY_KEYS = 1000;

/** Plans with the types of a sample, and scans a table in full when the outcome depends on such a guess. */
export class SchemaInference {
  /** The nodes of the latest plan, and the scans among them. Both are empty if planning failed. */
  nodes: readonly Plan[] = [];
  scans: readonly Scan[] = [];
  /** Whether runs go on past a value that does not fit its path, to find all such values in one pass. */
  settlesPaths = false;
  /** The types of paths and exact casts, by label. */
  readonly pathTypes = new Map<string, Type>();
  /** The inference scans that are complete, as JSON. */
  private readonly scanned = new Set<string>();
  /** By table, the columns that the latest planning looked at. */
  used = new Map<string, Set<string>>();
  private readonly statistics: JoinStatistics;

  constructor(
    private readonly tables: ReadonlyMap<string, Table>,
    private readonly session: Session,
  ) {
    this.statistics = new JoinStatistics(tables, (table, columns) => this.read(table, columns));
  }

  schemas(): Map<string, Schema> {
    return new Map(Array.from(this.tables, ([key, { schema }]) => [key, this.statistics.addedTo(key, schema)]));
  }

  /** Throws `SchemaChanged` if the plan needed a type that had to be looked up first. */
  *plan(request: Request): Task<Plan> {
    [this.used, this.nodes, this.scans] = [new Map(), [], []];
    const newPaths = new Map<string, TablePath>();
    let plan: Plan | undefined;
    try {
      plan = this.planOnce(request, {
        used: (table, column) => this.used.set(table, (this.used.get(table) ?? new Set<string>()).add(column)),
        pathType: (label, at) => {
          const path = this.pathTypes.has(label) || newPaths.has(label) ? undefined : tablePath(label, at);
          if (path) newPaths.set(label, path);
          return this.pathTypes.get(label);
        },
      });
    } catch (error) {
      // A path whose type is not known yet may have led to the wrong form of a function.
      if (newPaths.size === 0 || !(error instanceof SqlError) || error.code !== 'type') throw error;
    }
    this.nodes = plan ? nodesOf(plan) : [];
    this.scans = this.nodes.filter((node) => node.kind === 'scan');
    // After a plan that finds a PIVOT's columns, the query itself reads the table again.
    const laterScans = Number(plan?.kind === 'limit' && plan.pivot !== undefined);
    for (const [key, table] of this.tables) if (this.scansOf(key).length + laterScans > 1) table.keep?.();
    for (const table of new Set(Array.from(newPaths.values(), (path) => path.table))) {
      const paths = [...newPaths.values()].filter((path) => path.table === table);
      const columns = [...new Set(paths.map(({ column }) => column))];
      const rows = this.read(
        table,
        columns.map((name) => ({ name, type: JSON_TYPE })),
      );
      const types = yield* probePaths(paths, columns, rows, this.mayLackKeys(table));
      for (const [i, { label }] of paths.entries()) this.pathTypes.set(label, types[i]);
    }
    if (!plan || newPaths.size > 0 || (yield* this.confirm(this.unreadNulls()))) throw new SchemaChanged();
    return (yield* this.statistics.gather(this.nodes)) ? yield* this.plan(request) : plan;
  }

  protected planOnce(request: Request, hooks: Pick<PlanContext, 'used' | 'pathType'>): Plan {
    return planWith(request, this.schemas(), hooks);
  }

  /** Whether a key that no row of a table has is NULL, and no error. */
  protected mayLackKeys(_table: string): boolean {
    return false;
  }

  /** Confirms the types that running the plan would not check, or would find wrong too late to start again. */
  *confirmBeforeRun(): Task<void> {
    const others = this.scans.filter(({ table }) => !this.isOnce(table));
    const scans = others.length < this.scans.length ? others : scansCutShort(this.nodes);
    const keyedByData = others.filter(({ watch, fields }) => watch === 'all' && fields.length > MANY_KEYS);
    const open = keyedByData.filter(({ table }) => this.table(table).schema.open);
    if (yield* this.confirm([...scans, ...open].map(columnsOf))) throw new SchemaChanged();
  }

  /** The rows of a run whose paths note what does not fit. After the first such value it only learns, and then throws. */
  *settling(rows: Flow, noted: readonly Widenings[]): Flow {
    const isSpoilt = (): boolean => noted.some(({ size }) => size > 0);
    try {
      for (const item of rows) yield isBatch(item) && isSpoilt() ? undefined : item;
    } catch (error) {
      if (!isSpoilt()) throw error;
    }
    if (!isSpoilt()) return;
    const all: Widenings = new Map();
    for (const widenings of noted) for (const [label, type] of widenings) noteWidening(all, label, type);
    for (const [label, type] of all) this.pathTypes.set(label, type);
    throw new SchemaChanged();
  }

  /** Confirms every column of every table that can be read twice. */
  *confirmAll(): Task<void> {
    for (const [table, { schema, once }] of this.tables)
      if (!once) yield* this.confirm([{ table, columns: schema.columns.map(({ name }) => name), watch: 'all' }]);
  }

  /** Scans tables until a schema changes, and returns whether one did. Tables that are read once go last. */
  *confirm(all: readonly UnconfirmedColumns[]): Task<boolean> {
    const unconfirmed = all.filter((columns) => this.isUnconfirmed(columns));
    unconfirmed.sort((a, b) => Number(this.isOnce(a.table)) - Number(this.isOnce(b.table)));
    for (const columns of unconfirmed) if (yield* this.inferenceScan(columns)) return true;
    return false;
  }

  /** Returns whether the error rested on a wrong guess, which has now been corrected. */
  *learnFrom(error: unknown): Task<boolean> {
    const change = error instanceof SchemaChanged ? error.change : undefined;
    if (change?.kind === 'expression') this.widenExpression(change.label, change.type);
    else if (change) yield* this.widenTable(change.table);
    else return error instanceof BykeyError && (yield* this.confirm(this.guessesBehind(error)));
    return true;
  }

  /** Whether rows that have not been read could change the types of these columns, or add a watched column. */
  isUnconfirmed(wanted: UnconfirmedColumns): boolean {
    const { columns, open } = this.table(wanted.table).schema;
    const names = new Set(wanted.columns);
    const guessed = columns.some(({ name, certain }) => !certain && names.has(name));
    return (guessed || (open && wanted.watch.length > 0)) && !this.scanned.has(JSON.stringify(wanted));
  }

  /** Whether the latest planning looked at a column of the table that holds only NULLs. */
  usesNulls(table: string): boolean {
    return this.table(table).schema.columns.some(
      ({ name, type }) => type.kind === 'null' && this.used.get(table)?.has(name),
    );
  }

  /** For when a table has come to hold other files than those that were scanned. */
  forgetScans(): void {
    this.scanned.clear();
    this.pathTypes.clear();
  }

  isOnce(table: string): boolean {
    return this.table(table).once === true;
  }

  /** Some columns of a table, outside any plan. */
  read(table: string, columns: readonly Omit<Field, 'id'>[]): Flow {
    const fields = columns.map(({ name, type }, id) => ({ id, name, type }));
    const scan: Scan = { kind: 'scan', table, fields, bounds: [], watch: [] };
    return this.session.execution(this.tables, [scan]).rows(scan);
  }

  /** Starting again for each path is quickest while that loses little. After that, one pass settles all the rest. */
  private widenExpression(label: string, type: Type): void {
    this.pathTypes.set(label, type);
    const isSmall = this.scans.every(({ table }) => this.table(table).schema.rows <= BATCH_ROWS);
    if (this.scans.some(({ table }) => this.isOnce(table)) || !(isSmall || this.session.rowsRead > BATCH_ROWS)) return;
    this.settlesPaths = true;
    // A reader that gives paths as columns stops at the first that does not fit, so their objects are read whole.
    for (const path of this.scans.flatMap(({ paths = [] }) => paths))
      if (path?.misfit.kind === 'expression') this.pathTypes.set(path.misfit.label, path.misfit.type);
  }

  private *widenTable(table: string): Task<void> {
    const before = this.scanned.size;
    const used = this.usedColumns().filter((columns) => columns.table === table);
    for (const columns of [...this.scansOf(table).map(columnsOf), ...used])
      if (yield* this.inferenceScan(columns)) return;
    // A reader may learn what the schema does not show: the type of one file of many, or of a column that is cast.
    if (this.scanned.size > before && !this.isOnce(table)) return;
    const { label } = this.table(table).schema;
    throw new BykeyError('input', `${quoted(label)} changed while it was read. Run the query again.`);
  }

  /** A name error may come from a key that the sample lacked, and a type error or a function's from a sampled type. */
  private guessesBehind(error: BykeyError): UnconfirmedColumns[] {
    const { code } = error;
    if (code === 'name') return Array.from(this.tables.keys(), (table) => ({ table, columns: [], watch: 'all' }));
    if (code !== 'type' && code !== 'function' && !(code === 'input' && error instanceof SqlError)) return [];
    // An iterator may have no end, so it is not drained to confirm an error that one of its values caused.
    return this.usedColumns().filter(({ table }) => !(this.scans.length > 0 && this.isOnce(table)));
  }

  /** Columns that were all NULL in the sample, and that the planner folded away, so that no scan would check them. */
  private unreadNulls(): UnconfirmedColumns[] {
    return [...this.used].map(([table, used]) => {
      const read = new Set(this.scansOf(table).flatMap((scan) => columnsOf(scan).columns));
      const nulls = this.table(table).schema.columns.filter(({ name, type }) => type.kind === 'null' && used.has(name));
      return { table, columns: nulls.map(({ name }) => name).filter((name) => !read.has(name)), watch: [] };
    });
  }

  private usedColumns(): UnconfirmedColumns[] {
    return Array.from(this.used, ([table, columns]) => ({ table, columns: [...columns], watch: [] }));
  }

  /** Reads a table only to learn its types, and returns whether its schema changed. */
  private *inferenceScan(wanted: UnconfirmedColumns): Task<boolean> {
    const table = this.table(wanted.table);
    const signature = (): string =>
      JSON.stringify(table.schema.columns.map(({ name, type, format, whyText }) => [name, type, format, whyText]));
    const before = signature();
    yield* this.session.execution(this.tables, [wanted]).inferenceScan(wanted.table, wanted);
    const changed = signature() !== before;
    // The scan of a table that is read once stops at the first change, so it is not complete.
    if (!changed || !table.once) this.scanned.add(JSON.stringify(wanted));
    return changed;
  }

  private scansOf(key: string): Scan[] {
    return this.scans.filter(({ table }) => table === key);
  }

  private table(key: string): Table {
    const table = this.tables.get(key);
    if (!table) throw new Error(`The table ${key} is not open.`);
    return table;
  }
}
