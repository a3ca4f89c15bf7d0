import { closeSync, fsyncSync, linkSync, openSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { BykeyError, quoted } from '../../data/errors';
import { fileError } from '../../host/file-error';

const codeOf = (error: unknown): unknown => (error as NodeJS.ErrnoException).code;

/** Keeps other processes off a state until this one ends. A lock that a dead process left is taken over. */
export function lockState(path: string): void {
  const [lock, mine] = [`${path}.lock`, `${process.pid} ${hostname()}`];
  for (let attempt = 0; ; attempt++) {
    try {
      writeFileSync(lock, mine, { flag: 'wx' });
      process.on('exit', () => rmSync(lock, { force: true }));
      return;
    } catch (error) {
      if (codeOf(error) !== 'EEXIST') throw fileError('write', lock, error);
    }
    const holder = contentOf(lock);
    if (attempt === 2 || (holder !== undefined && !isDead(holder))) {
      throw new BykeyError(
        'input',
        `Another process is using the state ${quoted(path)}. Wait for it, or if there is none, remove ${quoted(lock)}.`,
      );
    }
    removeStale(lock, holder);
  }
}

function contentOf(path: string): string | undefined {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return undefined;
  }
}

function isDead(holder: string): boolean {
  const [pid, machine] = holder.split(' ');
  try {
    // In a container, each run may have the same process id.
    return machine === hostname() && (Number(pid) === process.pid || !process.kill(Number(pid), 0));
  } catch (error) {
    return codeOf(error) === 'ESRCH';
  }
}

/** Renaming lets only one of several processes take it. If that was a new lock after all, it is put back. */
function removeStale(lock: string, holder: string | undefined): void {
  const taken = `${lock}.${process.pid}`;
  try {
    renameSync(lock, taken);
    if (contentOf(taken) !== holder) linkSync(taken, lock);
  } catch {
    // Another process was quicker, which the next attempt will find.
  }
  rmSync(taken, { force: true });
}

/** A kill or a power cut at any moment leaves the old bytes or the new. The caller holds the lock. */
export function replaceState(path: string, bytes: Uint8Array, mode = 0o666): void {
  const draft = `${path}.new`;
  try {
    rmSync(draft, { force: true });
    const descriptor = openSync(draft, 'wx', mode);
    try {
      writeFileSync(descriptor, bytes);
      fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
    renameSync(draft, path);
  } catch (error) {
    rmSync(draft, { force: true });
    throw fileError('write', path, error);
  }
}
