import { grown } from '../../data/arrays';
import { BykeyError, messageOf } from '../../data/errors';
import { settlesWithin } from '../../data/timeout';
import type { OpenContext } from '../table';
import type { Bytes } from './bytes';
import type { ByteStream } from './file';
import { Forgotten } from './input';

const KEPT_WITH_DISK = 1 << 20;
const KEPT_WITHOUT_DISK = 16 << 20;

const ONCE =
  'The stream would have to be read again, to settle the type of a column. Pass a Blob, or set the types option of file().';

/** How long a low-latency read waits for more bytes, once it has some. */
const WAIT_MS = 100;

type SpoolContext = Pick<OpenContext, 'disk' | 'tempDir' | 'defer'>;

const taken = new WeakSet<ByteStream>();
const shared = new WeakMap<ByteStream, Spool>();

/** Lets any number of queries read a stream from its start, for as long as `context` lasts. */
export function shareStream(stream: ByteStream, context: SpoolContext): void {
  shared.set(stream, spoolOf(stream, context));
}

export function spoolOf(stream: ByteStream, context: SpoolContext): Spool {
  return shared.get(stream) ?? new Spool(stream, context);
}

/**
 * Lets a stream be read again. It pulls no more than is asked for, keeps the first bytes in memory and the rest in a
 * temporary file. With no disk, the rest can be read only once.
 */
export class Spool {
  private readonly context: SpoolContext;
  private readonly stream: { next(): Promise<{ done?: boolean; value?: unknown }>; stop(): unknown };
  private kept: number;
  private head = new Uint8Array(0);
  private latest: Uint8Array = new Uint8Array(0);
  private descriptor: number | undefined;
  private length = 0;
  private size: number | undefined;
  private ended = false;
  private pulling: Promise<void> | undefined;

  constructor(stream: ByteStream, context: SpoolContext) {
    if (taken.has(stream)) {
      throw new BykeyError('input', 'This stream has been read already. To keep its rows, use load().');
    }
    taken.add(stream);
    this.context = context;
    this.kept = context.disk ? KEPT_WITH_DISK : KEPT_WITHOUT_DISK;
    this.stream = readerOf(stream);
    context.defer(() => this.close());
  }

  get once(): boolean {
    return !this.context.disk && !(this.ended && this.length <= this.kept);
  }

  /** With `lowLatency`, a read returns what a slow stream has sent so far. */
  open(lowLatency: boolean): Bytes {
    return {
      size: this.size,
      read: (into, position) => this.read(into, position, lowLatency),
      arrived: () => (lowLatency && !this.ended ? this.length : Infinity),
      close() {},
    };
  }

  /** Takes in the whole stream, for a format that starts at the end. */
  async finish(): Promise<void> {
    if (!this.context.disk) this.kept = Infinity;
    while (!this.ended) await this.pull();
    this.size = this.length;
  }

  private async read(into: Uint8Array, position: number, lowLatency: boolean): Promise<number> {
    const deadline = performance.now() + WAIT_MS;
    let done = 0;
    while (done < into.length) {
      if (position + done < this.length) done += this.copy(into.subarray(done), position + done);
      else if (this.ended) break;
      else if (!lowLatency || done === 0) await this.pull();
      else if (!(await settlesWithin(this.pull(), deadline - performance.now()))) break;
    }
    return done;
  }

  private copy(into: Uint8Array, position: number): number {
    const latestAt = this.length - this.latest.length;
    const { disk } = this.context;
    let part: Uint8Array;
    if (position >= latestAt) part = this.latest.subarray(position - latestAt);
    else if (position < this.kept) part = this.head.subarray(position, Math.min(this.length, this.kept));
    else if (disk && this.descriptor !== undefined) return disk.readAt(this.descriptor, into, position - this.kept);
    else throw new Forgotten('type', ONCE);
    into.set(part.subarray(0, into.length));
    return Math.min(part.length, into.length);
  }

  /** Readers that want more at the same time share one pull. */
  private pull(): Promise<void> {
    this.pulling ??= this.stream.next().then(
      ({ done, value }) => {
        if (done) this.ended = true;
        if (!this.ended) this.store(bytesOf(value));
        this.pulling = undefined;
      },
      (cause: unknown) => {
        if (cause instanceof BykeyError) throw cause;
        throw new BykeyError('input', `The stream of bytes failed: ${messageOf(cause)}`, { cause });
      },
    );
    return this.pulling;
  }

  private store(chunk: Uint8Array): void {
    const { disk, tempDir } = this.context;
    const early = chunk.subarray(0, Math.max(0, this.kept - this.length));
    if (early.length > 0) {
      this.head = grown(this.head, this.length + early.length);
      this.head.set(early, this.length);
    }
    if (disk && early.length < chunk.length) {
      this.descriptor ??= disk.openTemporary(tempDir);
      disk.writeAt(this.descriptor, chunk.subarray(early.length), this.length + early.length - this.kept);
    }
    this.latest = chunk;
    this.length += chunk.length;
  }

  private close(): void {
    // A stalled stream may never answer, so nothing waits for it to stop.
    if (!this.ended) Promise.resolve(this.stream.stop()).catch(() => {});
    this.ended = true;
    if (this.descriptor !== undefined) this.context.disk?.close(this.descriptor);
    this.descriptor = undefined;
  }
}

function readerOf(stream: ByteStream): Spool['stream'] {
  if ('getReader' in stream) {
    const reader = stream.getReader();
    return { next: () => reader.read(), stop: () => reader.cancel() };
  }
  const iterator = stream[Symbol.asyncIterator]();
  return {
    next: () => iterator.next(),
    stop: () => ('destroy' in stream && typeof stream.destroy === 'function' ? stream.destroy() : iterator.return?.()),
  };
}

function bytesOf(chunk: unknown): Uint8Array {
  if (typeof chunk === 'string') return new TextEncoder().encode(chunk);
  if (ArrayBuffer.isView(chunk)) return new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.byteLength);
  throw new BykeyError('input', 'file() takes a stream of bytes. Pass a stream of objects as the table itself.');
}
