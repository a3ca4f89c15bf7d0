import { BykeyError, messageOf } from '../../data/errors';
import { isObject, isPath, isText } from '../../data/option-rules';
import type { Host } from '../../runtime/host';

/** What is needed of one of Node's writable streams, so that these types do not depend on Node's. */
interface NodeWritable {
  write(chunk: Uint8Array, callback: (error?: Error | null) => void): unknown;
  end(callback: (error?: Error | null) => void): unknown;
  destroy(error?: Error): unknown;
  on(event: 'error' | 'close', listener: (error?: Error) => void): unknown;
  off(event: 'error' | 'close', listener: (error?: Error) => void): unknown;
}

/** A path, or a writable stream of Node or of the web. */
export type Destination = string | URL | WritableStream<Uint8Array> | NodeWritable;

interface Sink {
  /** Resolves when the bytes have been taken, so that a slow reader slows the query. */
  write(bytes: Uint8Array): unknown;
  /** Makes what was written final. */
  commit(): unknown;
  /** Leaves a path as it was, and breaks a stream off so that its reader cannot take it for complete. */
  abandon(reason: unknown): void;
}

/** The name that says which format a destination wants. */
export function pathOf(destination: Destination): string | undefined {
  if (typeof destination === 'string') return destination;
  if (destination instanceof URL) return destination.pathname;
  return isObject(destination) && 'path' in destination && isText(destination.path) ? destination.path : undefined;
}

export async function openSink(destination: Destination, host: Host, signal: AbortSignal | undefined): Promise<Sink> {
  if (isPath(destination) && host.replace) return host.replace(destination as string | URL);
  if (isPath(destination)) throw new BykeyError('unsupported', 'Cannot write to a path here. Pass a WritableStream.');
  if (isObject(destination) && 'getWriter' in destination) return guarded(webSink(destination), signal);
  if (isObject(destination) && 'write' in destination && 'on' in destination)
    return guarded(nodeSink(destination), signal);
  throw new BykeyError('input', 'The third argument of write() must be a path or a writable stream.');
}

function webSink(stream: WritableStream<Uint8Array>): Sink {
  const writer = stream.getWriter();
  return {
    write: (bytes) => writer.write(bytes),
    commit: () => writer.close(),
    abandon: (reason) => void writer.abort(reason).catch(() => {}),
  };
}

function nodeSink(stream: NodeWritable): Sink {
  // As with a pipeline, standard output stays open.
  const staysOpen = 'fd' in stream && (stream.fd === 1 || stream.fd === 2);
  let failure: Error | undefined;
  let fail = (_: Error): void => {};
  const onEnd = (error?: unknown): void => {
    failure ??= error instanceof Error ? error : new Error('it was closed before the end');
    fail(failure);
  };
  const done = (start: (callback: (error?: Error | null) => void) => void): Promise<void> =>
    new Promise((resolve, reject) => {
      fail = reject;
      if (failure) reject(failure);
      else start((error) => (error ? reject(error) : resolve()));
    });
  stream.on('error', onEnd);
  stream.on('close', onEnd);
  const release = (): void => {
    stream.off('error', onEnd);
    stream.off('close', onEnd);
  };
  return {
    write: (bytes) => done((callback) => stream.write(bytes, callback)),
    commit: () => (staysOpen ? release() : done((callback) => stream.end(callback))),
    abandon: (reason) => (staysOpen ? release() : stream.destroy(reason instanceof Error ? reason : undefined)),
  };
}

/** Gives a stream's failures a message, and lets an abort end the wait for a reader that has stalled. */
function guarded(sink: Sink, signal: AbortSignal | undefined): Sink {
  const settled = (work: unknown): Promise<unknown> =>
    new Promise((resolve, reject) => {
      const abort = (): void => reject(signal?.reason);
      if (signal?.aborted) abort();
      signal?.addEventListener('abort', abort);
      Promise.resolve(work)
        .then(resolve, (cause) =>
          reject(new BykeyError('input', `Cannot write to the stream: ${messageOf(cause)}`, { cause })),
        )
        .finally(() => signal?.removeEventListener('abort', abort));
    });
  return {
    ...sink,
    write: (bytes) => bytes.length > 0 && settled(sink.write(bytes)),
    commit: () => settled(sink.commit()),
  };
}
