import { wait } from '../../data/flow';
import type { openFile } from './open';

export type FileOpener = typeof openFile;

/** Only `file()` and Node's host refer to this, so a bundle that has neither has no reader of files. */
export const openLazily: FileOpener = function* (...request) {
  return yield* (yield* wait(import('./open'))).openFile(...request);
};
