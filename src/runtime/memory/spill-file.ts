import { BykeyError, messageOf } from '../../data/errors';
import type { Disk } from '../../sources/disk';

/** The abilities that spilling needs, which only Node has. */
export interface SpillDisk {
  readonly disk: Disk;
  /** A structured clone, as bytes. */
  serialize(value: unknown): Uint8Array;
  deserialize(bytes: Uint8Array): unknown;
}

/** What a thread needs to join in writing a query's spill file, or why the file could not be made. */
export type SpillHandle = { readonly descriptor: number; readonly end: BigInt64Array } | { readonly failure: string };

export interface SpillPlace {
  readonly position: number;
  readonly bytes: number;
}

/** The one temporary file of a query, opened when first needed. Every thread appends to it. */
export class SpillFile {
  private readonly host: SpillDisk;
  private readonly folder: string | undefined;
  private opened: SpillHandle | undefined;

  constructor(host: SpillDisk, folder: string | undefined, opened?: SpillHandle) {
    this.host = host;
    this.folder = folder;
    this.opened = opened;
  }

  /** A failure waits until something is written, as most queries never spill. */
  handle(): SpillHandle {
    try {
      this.opened ??= {
        descriptor: this.host.disk.openTemporary(this.folder),
        end: new BigInt64Array(new SharedArrayBuffer(8)),
      };
    } catch (error) {
      this.opened = { failure: messageOf(error) };
    }
    return this.opened;
  }

  /** All that has been written. */
  get bytes(): number {
    return this.opened && 'end' in this.opened ? Number(Atomics.load(this.opened.end, 0)) : 0;
  }

  write(value: unknown): SpillPlace {
    const { descriptor, end } = this.usable();
    const bytes = this.host.serialize(value);
    const position = Number(Atomics.add(end, 0, BigInt(bytes.length)));
    this.host.disk.writeAt(descriptor, bytes, position);
    return { position, bytes: bytes.length };
  }

  read({ position, bytes }: SpillPlace): unknown {
    const buffer = new Uint8Array(bytes);
    if (this.host.disk.readAt(this.usable().descriptor, buffer, position) < bytes) {
      throw new BykeyError('limit', 'A temporary file was cut short. Set tempDir (--temp-dir) to a reliable disk.');
    }
    return this.host.deserialize(buffer);
  }

  close(): void {
    if (this.opened && 'descriptor' in this.opened) this.host.disk.close(this.opened.descriptor);
    this.opened = { failure: 'The query has ended.' };
  }

  private usable(): Extract<SpillHandle, { descriptor: number }> {
    const handle = this.handle();
    if ('failure' in handle) throw new BykeyError('limit', handle.failure);
    return handle;
  }
}
