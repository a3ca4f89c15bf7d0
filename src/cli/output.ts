import { fileError } from '../host/file-error';

/** Where results go. */
export interface Output {
  /** Resolves when the text has been taken, so that a slow reader slows the query. */
  write(text: string | Uint8Array): Promise<void>;
  /** Makes what has been written so far final. */
  commit(): void;
  /** Takes back what has been written since the last commit, where that can be done. */
  rollback(): void;
  close(): void;
}

/** The reader has all that it wants, as with `| head`. */
export class ClosedPipe extends Error {}

export const standardOutput: Output = {
  write: (text) =>
    new Promise((resolve, reject) => {
      process.stdout.write(text, (error) => (error ? reject(writeError('standard output', error)) : resolve()));
    }),
  commit() {},
  rollback() {},
  close() {},
};

export function writeError(path: string, error: unknown): Error {
  const closed = error instanceof Error && 'code' in error && (error.code === 'EPIPE' || error.code === 'ECONNRESET');
  return closed ? new ClosedPipe() : fileError('write', path, error);
}
