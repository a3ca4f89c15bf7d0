import { BykeyError, escapeControls, messageOf, quoted } from '../../data/errors';
import type { Disk, DiskFile } from '../disk';

/** Bytes that can be read at any position, though those of unknown size are quick only when read in order. */
export interface Bytes {
  readonly size: number | undefined;
  /**
   * Fills `into` unless the bytes end first or are still arriving, and gives how many were read: none only at the end.
   * One read at a time if the size is unknown.
   */
  read(into: Uint8Array, position: number): number | Promise<number>;
  /** For a stream that is read with low latency and has not ended: how many bytes it has given. Otherwise infinite. */
  arrived?(): number;
  /** Says what will be read next, in small pieces, to a source that is slow to answer each read. */
  willRead?(ranges: readonly ByteRange[]): void;
  close(): void;
}

export interface ByteRange {
  readonly start: number;
  readonly end: number;
}

/** Thrown by a conversion that cannot go on. The message is a clause, to follow the place. */
export class Damaged extends BykeyError {
  /** How many bytes came out before the damage. */
  offset = 0;
}

/** A file as long as it was when it was found: what is appended later is not read. */
export function diskBytes(disk: Disk, file: DiskFile): Bytes {
  let descriptor: number | undefined = disk.openFile(file);
  return {
    size: file.size,
    read(into, position) {
      const wanted = into.subarray(0, Math.max(0, (file.size ?? 0) - position));
      try {
        // A conversion may still be reading ahead after the descriptor has gone to another file.
        if (descriptor === undefined || wanted.length === 0) return 0;
        const length = disk.readAt(descriptor, wanted, position);
        disk.checkUnchanged(descriptor, file);
        if (length === wanted.length) return length;
      } catch (cause) {
        if (cause instanceof BykeyError) throw cause;
        throw new BykeyError('input', `Cannot read ${quoted(file.name)}: ${messageOf(cause)}.`, { cause });
      }
      const hint = 'Run the query again when nothing is writing to it.';
      throw new BykeyError('input', `The file ${quoted(file.name)} shrank while it was read. ${hint}`);
    },
    close() {
      if (descriptor !== undefined) disk.close(descriptor);
      descriptor = undefined;
    },
  };
}

/** Tells `advance` of the bytes that are read, up to `most` of them, as a reader looks a little past its part. */
export function metered(bytes: Bytes, most: number, advance: (count: number) => void): Bytes {
  let left = most;
  const count = (length: number): number => {
    advance(Math.min(left, length));
    left = Math.max(0, left - length);
    return length;
  };
  return {
    size: bytes.size,
    read(into, position) {
      const length = bytes.read(into, position);
      return typeof length === 'number' ? count(length) : length.then(count);
    },
    arrived: () => bytes.arrived?.() ?? Infinity,
    willRead: (ranges) => bytes.willRead?.(ranges),
    close: () => bytes.close(),
  };
}

export function blobBytes(blob: Blob): Bytes {
  return {
    size: blob.size,
    async read(into, position) {
      const part = new Uint8Array(await blob.slice(position, position + into.length).arrayBuffer());
      into.set(part);
      return part.length;
    },
    close() {},
  };
}

/** All but the first `count` bytes. */
export function skipped(bytes: Bytes, count: number): Bytes {
  return {
    size: bytes.size === undefined ? undefined : bytes.size - count,
    read: (into, position) => bytes.read(into, position + count),
    arrived: () => (bytes.arrived?.() ?? Infinity) - count,
    close: () => bytes.close(),
  };
}

const CHUNK_BYTES = 1 << 16;

export async function* chunksOf(bytes: Bytes): AsyncGenerator<Uint8Array<ArrayBuffer>> {
  for (let position = 0; ; ) {
    const chunk = new Uint8Array(CHUNK_BYTES);
    const length = await bytes.read(chunk, position);
    if (length === 0) return;
    yield chunk.subarray(0, length);
    position += length;
  }
}

/** The bytes that `convert` makes of `source`. Reading backward starts the conversion again. */
export function converted(source: Bytes, convert: (source: Bytes) => AsyncIterator<Uint8Array>): Bytes {
  let chunks: AsyncIterator<Uint8Array> | undefined;
  let chunk: Uint8Array = new Uint8Array(0);
  let chunkAt = 0;
  const stop = (): void => void chunks?.return?.().catch(() => {});
  return {
    size: undefined,
    async read(into, position) {
      if (!chunks || position < chunkAt) {
        stop();
        [chunks, chunk, chunkAt] = [convert(source), new Uint8Array(0), 0];
      }
      for (let done = 0; ; ) {
        const from = position + done - chunkAt;
        const part = chunk.subarray(from, from + into.length - done);
        into.set(part, done);
        done += part.length;
        if (done === into.length) return done;
        const next = await chunks.next().catch((error: unknown) => {
          if (error instanceof Damaged) error.offset = chunkAt + chunk.length;
          throw error;
        });
        if (next.done) return done;
        [chunk, chunkAt] = [next.value, chunkAt + chunk.length];
      }
    },
    close() {
      stop();
      source.close();
    },
  };
}

/** Exactly `length` bytes. A slow stream may give them in several reads. */
export async function bytesAt(bytes: Bytes, position: number, length: number): Promise<Uint8Array<ArrayBuffer>> {
  if (!(position >= 0 && position + length <= (bytes.size ?? Infinity))) throw new Error('it ends too soon');
  const into = new Uint8Array(length);
  for (let done = 0; done < length; ) {
    const count = await bytes.read(into.subarray(done), position + done);
    if (count === 0) throw new Error('it ends too soon');
    done += count;
  }
  return into;
}

export function damagedData(what: string, cause: unknown): BykeyError {
  if (cause instanceof BykeyError) return cause;
  const message = `the ${what} data is cut off or damaged (${escapeControls(messageOf(cause))}). Copy or download the file again.`;
  return new Damaged('input', message, { cause });
}
