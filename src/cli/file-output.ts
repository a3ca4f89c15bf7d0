import {
  accessSync,
  closeSync,
  constants,
  fchmodSync,
  fstatSync,
  ftruncateSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { type Output, writeError } from './output';

/** Writes a draft beside its target, and renames it at the first commit, so the target never holds half a result. */
export class FileOutput implements Output {
  readonly #path: string;
  readonly #descriptor: number;
  #draft: { readonly path: string; readonly target: string } | undefined;
  #committedBytes = 0;
  /** Only a result, even an empty one, may replace the target. */
  #hasResult = false;

  constructor(path: string) {
    this.#path = path;
    this.#descriptor = this.#guarded(() => this.#open());
    // A signal ends the process without unwinding the stack.
    process.on('exit', this.#discardDraft);
  }

  async write(text: string | Uint8Array): Promise<void> {
    this.#hasResult = true;
    this.#guarded(() => writeFileSync(this.#descriptor, text));
  }

  commit(): void {
    if (!this.#hasResult) return;
    this.#guarded(() => {
      if (this.#draft) renameSync(this.#draft.path, this.#draft.target);
      this.#draft = undefined;
      this.#committedBytes = fstatSync(this.#descriptor).size;
    });
  }

  rollback(): void {
    this.#hasResult = false;
    if (fstatSync(this.#descriptor).isFile()) ftruncateSync(this.#descriptor, this.#committedBytes);
  }

  close(): void {
    closeSync(this.#descriptor);
    this.#discardDraft();
    process.off('exit', this.#discardDraft);
  }

  #open(): number {
    const existing = statSync(this.#path, { throwIfNoEntry: false });
    // A device or a named pipe is written to, not replaced.
    if (existing && !existing.isFile()) return openSync(this.#path, 'w');
    if (existing) accessSync(this.#path, constants.W_OK);
    const target = existing ? realpathSync(this.#path) : this.#path;
    const path = join(dirname(target), `.bykey-${crypto.randomUUID()}.tmp`);
    const descriptor = openSync(path, 'ax', existing ? 0o600 : 0o666);
    this.#draft = { path, target };
    if (existing) fchmodSync(descriptor, existing.mode);
    return descriptor;
  }

  readonly #discardDraft = (): void => {
    if (this.#draft) rmSync(this.#draft.path, { force: true });
  };

  #guarded<T>(action: () => T): T {
    try {
      return action();
    } catch (error) {
      throw writeError(this.#path, error);
    }
  }
}
