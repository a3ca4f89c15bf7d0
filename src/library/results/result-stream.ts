import type { Batch } from '../../data/batch';
import { withCaret } from '../../data/caret';
import { BykeyError } from '../../data/errors';
import type { Flow } from '../../data/flow';
import type { Field } from '../../planner/plan';
import { Driver } from '../../runtime/driver';
import { tablesNow } from '../arguments';
import { columnInfos } from '../loaded-table';
import type { ColumnInfo } from '../options';
import type { Session } from '../session';
import { type QueryPlan, Statement } from '../statement';
import type { Tables } from '../tables';
import { convertibleParts } from './rows';

/** Calls `begin` at once, so that it reads its options as they are now, and keeps any error for the reader. */
function calledNow(begin: () => Session): () => Session {
  try {
    const session = begin();
    return () => session;
  } catch (error) {
    return () => {
      throw error;
    };
  }
}

/** The batches of a result, computed as they are asked for. Nothing is read until the first batch or the columns are. */
export class ResultStream {
  /** The query's time zone, known with the fields. */
  zone: string | undefined;
  private readonly batches: AsyncGenerator<Batch, void, void>;
  private statement: Statement | undefined;
  private first: Promise<IteratorResult<Batch, void>> | undefined;
  private signal: AbortSignal | undefined;
  private read = false;

  constructor(sql: string, tables: Tables, begin: () => Session) {
    this.batches = this.run(sql, tablesNow(tables), calledNow(begin));
  }

  async columns(): Promise<readonly ColumnInfo[]> {
    return columnInfos(await this.fields());
  }

  async fields(): Promise<readonly Field[]> {
    await this.start();
    return this.statement?.fields ?? [];
  }

  plan(): QueryPlan | undefined {
    return this.statement?.plan();
  }

  /** The result, a batch at a time. Leaving early ends the query. */
  async *map<T>(convert: (batch: Batch, fields: readonly Field[]) => T): AsyncGenerator<T, void, void> {
    if (this.read) throw new BykeyError('input', 'A stream can be read only once. Call stream() again.');
    this.read = true;
    try {
      for (let step = await this.start(); !step.done; step = await this.batches.next()) {
        for (const part of convertibleParts(step.value)) {
          yield convert(part, this.statement?.fields ?? []);
          this.signal?.throwIfAborted();
        }
      }
    } finally {
      await this.close();
    }
  }

  async close(): Promise<void> {
    await this.batches.return();
  }

  private start(): Promise<IteratorResult<Batch, void>> {
    this.first ??= this.batches.next();
    return this.first;
  }

  private async *run(sql: string, tables: Tables, begin: () => Session): AsyncGenerator<Batch, void, void> {
    const session = begin();
    const { signal } = session.options;
    this.zone = session.zone;
    this.signal = signal;
    const driver = new Driver(signal);
    let flow: ReturnType<Flow[typeof Symbol.iterator]> | undefined;
    // An abort frees everything even if the reader never comes back for the next batch.
    const abort = (): void => void this.batches.throw(signal?.reason).catch(() => {});
    signal?.addEventListener('abort', abort);
    try {
      this.statement = await driver.run(Statement.open(sql, tables, session));
      flow = this.statement.stream()[Symbol.iterator]();
      for (let step = await driver.next(flow); !step.done; step = await driver.next(flow)) yield step.value;
    } catch (error) {
      throw withCaret(error, sql);
    } finally {
      signal?.removeEventListener('abort', abort);
      flow?.return?.();
      await session.close();
    }
  }
}
