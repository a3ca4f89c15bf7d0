import { BykeyError } from '../../data/errors';
import type { Task } from '../../data/flow';
import { SpillFile } from '../../runtime/memory/spill-file';
import type { QueryOptions } from '../options';
import { runAndClose } from '../query';
import type { ResultRow, Rows } from '../results/rows';
import { allRows } from '../results/rows';
import { Session } from '../session';
import type { QueryPlan } from '../statement';
import type { Table, Tables } from '../tables';
import { Definition } from './definition';
import { KeptQuery } from './kept-query';

export type MaterializeOptions = Omit<QueryOptions, 'engine'>;

/** What `add` and `merge` may set for themselves. */
export type AddOptions = Pick<QueryOptions, 'signal' | 'onProgress' | 'onWarning'>;

/** The result of a query that takes more rows. Calls that overlap take effect in the order in which they were made. */
export interface View<Row = ResultRow> {
  /** Adds rows to the table that grows: all of them, or after an error, none. */
  add(table: Table, options?: AddOptions): Promise<void>;
  /** What `query` would give over all that was added. */
  rows(): Promise<Rows<Row>>;
  /** The partial states, for `merge` on a view of the same query, in any process and any later release. */
  save(): Promise<Uint8Array<ArrayBuffer>>;
  /** Takes in what `save` gave, as if its rows had been added. */
  merge(bytes: Uint8Array | ArrayBuffer, options?: AddOptions): Promise<void>;
  /** The plan, and what the view keeps. */
  explain(): Promise<QueryPlan>;
  /** Frees its memory and its temporary file. */
  close(): Promise<void>;
}

const dropped = new FinalizationRegistry<KeptQuery>((kept) => kept.spill?.close());

/** Runs the calls of a view one after another, each in a session of its own. */
export class ViewCalls {
  private last: Promise<unknown> = Promise.resolve();
  private kept: KeptQuery | undefined;

  private constructor(
    private readonly sql: string,
    private readonly first: Session,
    kept: KeptQuery,
  ) {
    this.kept = kept;
    dropped.register(this, kept, this);
  }

  /** `growing` is as for `Definition.of`. */
  static async open(session: Session, sql: string, tables: Tables, growing?: string): Promise<ViewCalls> {
    const definition = await runAndClose(session, sql, Definition.of(sql, tables, session, growing));
    const { host, tempDir } = session;
    const calls = new ViewCalls(
      sql,
      session,
      new KeptQuery(definition, host.spill && new SpillFile(host.spill, tempDir)),
    );
    await calls.run((kept, own) => kept.check(own));
    return calls;
  }

  /** The view's own `signal` stops what changes it. It can still be read afterwards. */
  run<T>(work: (kept: KeptQuery, session: Session) => Task<T>, options?: AddOptions): Promise<T> {
    const own = { ...(options ?? { signal: undefined }) };
    const result = this.last.then(async () => {
      const { kept, first } = this;
      if (!kept)
        throw new BykeyError('input', 'The view is closed. Call materialize() again, and merge what was saved.');
      const session = new Session(
        first.host,
        { ...first.options, ...own },
        { ...first.mode, view: { spill: kept.spill } },
      );
      try {
        return await runAndClose(session, this.sql, work(kept, session));
      } finally {
        kept.tidy(session);
      }
    });
    this.last = result.catch(() => {});
    return result;
  }

  close(): Promise<void> {
    const closed = this.last.then(() => {
      dropped.unregister(this);
      this.kept?.spill?.close();
      this.kept = undefined;
    });
    this.last = closed;
    return closed;
  }
}

export async function materialize<Row>(session: Session, sql: string, tables: Tables): Promise<View<Row>> {
  const calls = await ViewCalls.open(session, sql, tables);
  const view: View<Row> = {
    add(table, options = {}) {
      // The caller may empty its array while this waits for an earlier call.
      const rows = Array.isArray(table) ? table.slice() : table;
      return calls.run((kept, own) => kept.add(rows, own), options);
    },
    async merge(bytes, options = {}) {
      if (!ArrayBuffer.isView(bytes) && !(bytes instanceof ArrayBuffer))
        throw new BykeyError('input', 'merge() takes the bytes that save() gave.');
      const copy = new Uint8Array(bytes instanceof ArrayBuffer ? bytes.slice(0) : bytes);
      return calls.run((kept, own) => kept.merge(copy, own), options);
    },
    rows: () =>
      calls.run((kept, own) => kept.read(own, ({ fields }, rows) => allRows(fields, rows, own))) as Promise<Rows<Row>>,
    save: () => calls.run((kept, own) => kept.save(own)),
    explain: () => calls.run((kept, own) => kept.explain(own)),
    close: () => calls.close(),
  };
  return Object.assign(view, { [Symbol.asyncDispose ?? Symbol.for('Symbol.asyncDispose')]: view.close });
}
