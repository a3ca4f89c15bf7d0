import { closeSync, fstatSync, openSync, type Stats, statSync, writeFileSync } from 'node:fs';
import { Draft } from '../host/draft';
import { type Output, writeError } from './output';

type Destination = Pick<Draft, 'write' | 'commit' | 'rollback' | 'close'>;

/** Writes to a path. A regular file never holds half a result. */
export class FileOutput implements Output {
  readonly #path: string;
  readonly #destination: Destination;
  /** Only a result, even an empty one, may replace the target. */
  #hasResult = false;

  constructor(path: string) {
    this.#path = path;
    this.#destination = this.#guarded(() => destinationOf(path));
    // A signal ends the process without unwinding the stack.
    process.on('exit', this.close);
  }

  async write(content: string | Uint8Array): Promise<void> {
    this.#hasResult = true;
    this.#guarded(() => this.#destination.write(typeof content === 'string' ? Buffer.from(content) : content));
  }

  commit(): void {
    if (this.#hasResult) this.#guarded(() => this.#destination.commit());
  }

  rollback(): void {
    this.#hasResult = false;
    this.#destination.rollback();
  }

  readonly close = (): void => {
    process.off('exit', this.close);
    this.#destination.close();
  };

  #guarded<T>(action: () => T): T {
    try {
      return action();
    } catch (error) {
      throw writeError(this.#path, error);
    }
  }
}

/** A device, a pipe, or a file that the shell has opened for this process, is written to and not replaced. */
function destinationOf(path: string): Destination {
  const existing = statSync(path, { throwIfNoEntry: false });
  const inherited = existing && (existing.isFile() || existing.isSocket()) ? descriptorOf(path, existing) : undefined;
  if (inherited === undefined && (!existing || existing.isFile())) return new Draft(path);
  const descriptor = inherited ?? openSync(path, 'w');
  return {
    write: (bytes) => writeFileSync(descriptor, bytes),
    commit() {},
    rollback() {},
    close: () => inherited ?? closeSync(descriptor),
  };
}

/** The descriptor that a path such as /dev/stderr or /dev/fd/3 stands for. */
function descriptorOf(path: string, { dev, ino }: Stats): number | undefined {
  const named = /^\/(?:dev|proc\/self)\/fd\/(\d+)$/.exec(path)?.[1];
  if (named) return Number(named);
  return [1, 2].find(
    (descriptor) => ino !== 0 && fstatSync(descriptor).ino === ino && fstatSync(descriptor).dev === dev,
  );
}
