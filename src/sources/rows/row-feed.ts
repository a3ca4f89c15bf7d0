import { BATCH_ROWS } from '../../data/batch';
import { BykeyError, messageOf, quoted } from '../../data/errors';
import { type Task, wait } from '../../data/flow';
import { settlesWithin } from '../../data/timeout';
import type { Row } from './property-reader';

export type RowIterable = Iterable<unknown> | AsyncIterable<unknown>;

/** A slow source's rows are passed on after this long, rather than held until they fill a batch. */
const WAIT_MS = 20;

/** Takes rows from an iterator, sync or async, a batch at a time. */
export class RowFeed {
  private readonly name: string;
  private readonly source: RowIterable;
  private readonly iterator: { sync: Iterator<unknown> } | { async: AsyncIterator<unknown> };
  private pending: Row[] = [];
  private filling: Promise<void> | undefined;
  private ended = false;
  private failure: BykeyError | undefined;

  constructor(name: string, source: RowIterable) {
    this.name = name;
    this.source = source;
    this.iterator =
      Symbol.iterator in source ? { sync: source[Symbol.iterator]() } : { async: source[Symbol.asyncIterator]() };
  }

  /** The next rows. None means the end. */
  *pull(): Task<Row[]> {
    const { iterator } = this;
    if ('sync' in iterator) this.fillNow(iterator.sync);
    while ('async' in iterator && !this.ended && (this.filling || this.pending.length === 0)) {
      this.filling ??= this.fill(iterator.async).then(() => {
        this.filling = undefined;
      });
      yield* wait(settlesWithin(this.filling, WAIT_MS));
      if (this.pending.length > 0) break;
    }
    if (this.failure) throw this.failure;
    return this.pending.splice(0);
  }

  close(): Promise<void> | undefined {
    if (this.ended) return undefined;
    this.ended = true;
    if ('sync' in this.iterator) {
      this.iterator.sync.return?.();
      return undefined;
    }
    const closed = Promise.resolve(this.iterator.async.return?.()).then(ignore, ignore);
    if (!this.filling) return closed;
    // An iterator that is waiting for a row does not return until it has one, but a Node stream can be stopped.
    if ('destroy' in this.source && typeof this.source.destroy === 'function') this.source.destroy();
    return undefined;
  }

  private fillNow(iterator: Iterator<unknown>): void {
    try {
      while (!this.ended && this.pending.length < BATCH_ROWS) this.accept(iterator.next());
    } catch (cause) {
      this.fail(cause);
    }
  }

  private async fill(iterator: AsyncIterator<unknown>): Promise<void> {
    try {
      while (!this.ended && this.pending.length < BATCH_ROWS) this.accept(await iterator.next());
    } catch (cause) {
      this.fail(cause);
    }
  }

  /** A row is copied, since a cursor may hand out one object again and again with new values. */
  private accept({ done, value }: IteratorResult<unknown>): void {
    if (done) this.ended = true;
    else if (value instanceof Uint8Array) throw new Error('it gives bytes, not rows. Pass it as file(stream)');
    else this.pending.push(isPlain(value) ? { ...value } : (value as Row));
  }

  private fail(cause: unknown): void {
    this.ended = true;
    this.failure = new BykeyError('input', `Reading the table ${quoted(this.name)} failed: ${messageOf(cause)}`, {
      cause,
    });
  }
}

function isPlain(value: unknown): value is Row {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
}

function ignore(): void {}
