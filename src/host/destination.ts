import { closeSync, fstatSync, openSync, type Stats, statSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { Draft } from './draft';
import { fileError } from './file-error';
import { fromHome } from './find-files';

export type Destination = Pick<Draft, 'write' | 'commit' | 'rollback' | 'close'>;

/** A device, a pipe, or a file that the shell has opened for this process, is written to and not replaced. */
export function destinationOf(path: string): Destination {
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

/** What `write()` writes to: one result, which takes the place of the file at `location` when it is committed. */
export function replacementOf(location: string | URL): {
  write(bytes: Uint8Array): void;
  commit(): void;
  abandon(): void;
} {
  const guarded = <T>(action: () => T): T => {
    try {
      return action();
    } catch (error) {
      throw fileError('write', String(location), error);
    }
  };
  const destination = guarded(() =>
    destinationOf(location instanceof URL ? fileURLToPath(location) : fromHome(location)),
  );
  const close = (): void => {
    process.off('exit', close);
    destination.close();
  };
  process.on('exit', close);
  return {
    write: (bytes) => guarded(() => destination.write(bytes)),
    commit() {
      guarded(() => destination.commit());
      close();
    },
    abandon: close,
  };
}
