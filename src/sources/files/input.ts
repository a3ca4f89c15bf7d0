import { BykeyError, type ErrorCode, escapeControls } from '../../data/errors';
import { type Task, wait } from '../../data/flow';
import type { Disk } from '../disk';
import type { ByteRange } from './bytes';
import { type Bytes, Damaged } from './bytes';

export const LF = 10;
export const CR = 13;

/** Thrown by a stream that is asked for bytes which it has not kept. */
export class Forgotten extends BykeyError {}

/** The content of one file, as a format reads it. */
export class Input {
  /** The file's name, safe to print. */
  readonly label: string;
  readonly disk: Disk | undefined;
  private readonly bytes: Bytes;
  private readonly reopen: () => Bytes;
  /** Lines are counted only for a message, by a second reading that goes on from where it last stopped. */
  private lineBytes: Bytes | undefined;
  private counted = { offset: 0, line: 1 };

  constructor(name: string, open: (first: boolean) => Bytes, disk: Disk | undefined) {
    this.label = escapeControls(name);
    this.disk = disk;
    this.bytes = open(true);
    this.reopen = () => open(false);
  }

  /** Unknown for a stream, and for what is unpacked or recoded on the way. Always known for Parquet. */
  get size(): number | undefined {
    return this.bytes.size;
  }

  /** Finite only while a short read may mean that more is to come, and not that the file has ended. */
  get arrived(): number {
    return this.bytes.arrived?.() ?? Infinity;
  }

  /** Fills `into` unless the file ends first or is still arriving, and gives how many bytes were read. */
  *read(into: Uint8Array, position: number): Task<number> {
    try {
      return yield* settled(this.bytes.read(into, position));
    } catch (error) {
      if (error instanceof Damaged) yield* this.fail(error.offset, error.message, error.code);
      throw error;
    }
  }

  willRead(ranges: readonly ByteRange[]): void {
    this.bytes.willRead?.(ranges);
  }

  /** The same as `read`, for libraries that work with promises. */
  async slice(from: number, to: number): Promise<ArrayBuffer> {
    const into = new Uint8Array(to - from);
    const length = await this.bytes.read(into, from);
    return length === into.length ? into.buffer : into.buffer.slice(0, length);
  }

  /** `sales.csv, line 12`. It reads the file up to `offset`, so it is for messages alone. */
  *place(offset: number): Task<string> {
    try {
      return `${this.label}, line ${yield* this.lineAt(offset)}`;
    } catch (error) {
      if (error instanceof Forgotten) return `${this.label}, byte ${offset}`;
      throw error;
    }
  }

  /** Throws an error that begins with the place of byte `offset`. */
  *fail(offset: number, message: string, code: ErrorCode = 'input'): Task<never> {
    throw new BykeyError(code, `${yield* this.place(offset)}: ${message}`);
  }

  close(): void {
    this.bytes.close();
    this.lineBytes?.close();
  }

  private *lineAt(target: number): Task<number> {
    this.lineBytes ??= this.reopen();
    let { offset, line } = target < this.counted.offset ? { offset: 0, line: 1 } : this.counted;
    const buffer = new Uint8Array(Math.min(1 << 18, target - offset));
    const next = new Uint8Array(1);
    while (offset < target) {
      const length = yield* settled(this.lineBytes.read(buffer.subarray(0, target - offset), offset));
      if (length === 0) break;
      const chunk = buffer.subarray(0, length);
      offset += length;
      next[0] = 0;
      if (chunk[length - 1] === CR) yield* settled(this.lineBytes.read(next, offset));
      for (let at = chunk.indexOf(LF); at >= 0; at = chunk.indexOf(LF, at + 1)) line++;
      for (let at = chunk.indexOf(CR); at >= 0; at = chunk.indexOf(CR, at + 1)) {
        if ((chunk[at + 1] ?? next[0]) !== LF) line++;
      }
      yield;
    }
    this.counted = { offset, line };
    return line;
  }
}

function* settled(count: number | Promise<number>): Task<number> {
  return typeof count === 'number' ? count : yield* wait(count);
}
