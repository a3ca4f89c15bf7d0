import { type Destination, destinationOf } from '../host/destination';
import { type Output, writeError } from './output';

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
