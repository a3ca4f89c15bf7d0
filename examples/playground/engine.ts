import type { Span } from '../../src/data/errors';
import type { Progress } from '../../src/index';
import type { Answer, Reply, Request } from './messages';

/** A worker that is loaded by its URL would be outside the page's content policy. One made from a Blob inherits it. */
const STARTER = URL.createObjectURL(
  new Blob([`import ${JSON.stringify(new URL('worker.js', document.baseURI))};`], { type: 'text/javascript' }),
);

export class Cancelled extends Error {}

export class Failure extends Error {
  constructor(
    message: string,
    readonly at?: Span,
  ) {
    super(message);
  }
}

/** Runs one request at a time in a worker. A new request cancels the one before it. */
export class Engine {
  #worker: Worker | undefined;
  #abandon: ((reason: Error) => void) | undefined;

  async ask(request: Request, onProgress?: (progress: Progress) => void): Promise<Answer> {
    this.cancel();
    this.#worker ??= new Worker(STARTER, { type: 'module' });
    const worker = this.#worker;
    return new Promise((resolve, reject) => {
      this.#abandon = reject;
      worker.onerror = ({ message }) =>
        this.cancel(new Failure(message ?? 'The engine did not load. Reload the page.'));
      worker.onmessage = ({ data }: MessageEvent<Reply>) => {
        if (data.kind === 'progress') return onProgress?.(data.progress);
        this.#abandon = undefined;
        if (data.kind === 'answer') resolve(data.answer);
        else reject(new Failure(data.message, data.at));
      };
      worker.postMessage(request);
    });
  }

  /** Ending the worker stops any query at once, and frees its memory. */
  cancel(reason: Error = new Cancelled()): void {
    if (!this.#abandon) return;
    this.#worker?.terminate();
    this.#abandon(reason);
    [this.#worker, this.#abandon] = [undefined, undefined];
  }
}
