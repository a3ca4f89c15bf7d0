import {
  accessSync,
  closeSync,
  constants,
  fchmodSync,
  fchownSync,
  fstatSync,
  ftruncateSync,
  lstatSync,
  openSync,
  readlinkSync,
  readSync,
  realpathSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
  writeSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';

const COPY_BYTES = 1 << 20;

/**
 * New content for a regular file, which keeps its old content until the first commit. The draft is then renamed over
 * it, so that no reader sees half of either. Where that would lose the file's owner or its other names, or is refused,
 * as for a file that is mounted into a container, the draft is copied into the file.
 */
export class Draft {
  readonly #target: string;
  /** Writes name their position, since Windows cannot truncate a file that is open for appending. */
  #descriptor: number;
  #size = 0;
  #committedSize = 0;
  /** Absent after the first commit. */
  #path: string | undefined;
  #mayRename = true;

  constructor(path: string) {
    const existing = statSync(path, { throwIfNoEntry: false });
    if (existing) accessSync(path, constants.W_OK);
    this.#target = existing ? realpathSync(path) : endOfLinks(path);
    try {
      this.#descriptor = this.#create(dirname(this.#target), existing ? 0o600 : 0o666);
    } catch (error) {
      if (!existing) throw error;
      [this.#descriptor, this.#mayRename] = [this.#create(tmpdir(), 0o600), false];
    }
    if (existing) this.#mayRename &&= existing.nlink === 1 && makeLike(this.#descriptor, existing);
  }

  write(bytes: Uint8Array): void {
    writeAt(this.#descriptor, bytes, this.#size);
    this.#size += bytes.length;
  }

  /** Makes what has been written the file's content. Later writes add to it. */
  commit(): void {
    if (this.#path !== undefined && !(this.#mayRename && succeeds(() => renameSync(this.#path ?? '', this.#target)))) {
      this.#copyIntoTarget();
    }
    [this.#path, this.#committedSize] = [undefined, this.#size];
  }

  /** Takes back what has been written since the last commit. */
  rollback(): void {
    ftruncateSync(this.#descriptor, this.#committedSize);
    this.#size = this.#committedSize;
  }

  /** Drops the draft, if it was never committed. */
  close(): void {
    closeSync(this.#descriptor);
    if (this.#path !== undefined) rmSync(this.#path, { force: true });
  }

  #create(folder: string, mode: number): number {
    this.#path = join(folder, `.bykey-${crypto.randomUUID()}.tmp`);
    return openSync(this.#path, 'wx+', mode);
  }

  #copyIntoTarget(): void {
    const target = openSync(this.#target, constants.O_WRONLY);
    try {
      const { size } = fstatSync(target);
      // The part that needs new room goes first, so that a full disk leaves the old content whole.
      try {
        copy(this.#descriptor, target, size, this.#size);
      } catch (error) {
        ftruncateSync(target, size);
        throw error;
      }
      copy(this.#descriptor, target, 0, Math.min(size, this.#size));
      ftruncateSync(target, this.#size);
    } catch (error) {
      closeSync(target);
      throw error;
    }
    this.close();
    this.#descriptor = target;
  }
}

/** Gives a file the owner and the permissions of another, and returns whether it could. */
function makeLike(descriptor: number, { uid, gid, mode }: Stats): boolean {
  return succeeds(() => {
    const own = fstatSync(descriptor);
    if (own.uid !== uid || own.gid !== gid) fchownSync(descriptor, uid, gid);
    fchmodSync(descriptor, mode);
  });
}

/** Where a file that does not exist yet is to be made. */
function endOfLinks(path: string): string {
  const isLink = lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink();
  return isLink ? endOfLinks(resolve(realpathSync(dirname(path)), readlinkSync(path))) : resolve(path);
}

function succeeds(action: () => void): boolean {
  try {
    action();
    return true;
  } catch {
    return false;
  }
}

function copy(source: number, target: number, from: number, to: number): void {
  const buffer = new Uint8Array(COPY_BYTES);
  for (let at = from; at < to; ) {
    const length = readSync(source, buffer, 0, Math.min(COPY_BYTES, to - at), at);
    if (length === 0) throw new Error('its draft was cut short');
    writeAt(target, buffer.subarray(0, length), at);
    at += length;
  }
}

function writeAt(descriptor: number, bytes: Uint8Array, position: number): void {
  for (let done = 0; done < bytes.length; ) {
    done += writeSync(descriptor, bytes, done, bytes.length - done, position + done);
  }
}
