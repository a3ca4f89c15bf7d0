import { createHash } from 'node:crypto';
import { createReadStream, realpathSync, statSync } from 'node:fs';
import { dirname, relative } from 'node:path';
import { BykeyError, quoted } from '../../data/errors';
import { nodeDisk } from '../../host/disk';
import type { SeenFile } from '../../library/view/state-file';
import type { DiskFile } from '../../sources/disk';
import { FileSource } from '../../sources/files/file';
import { UsageError } from '../messages';

/** The files of a table that a state has not seen. Paths are kept relative to the state, so the two can move together. */
export async function newFiles(
  { source, options }: FileSource,
  state: string,
  seen: readonly SeenFile[],
): Promise<{ table?: FileSource; files: SeenFile[]; checkUnchanged(): void }> {
  const patterns: unknown[] = [source].flat();
  if (!patterns.every((one) => typeof one === 'string'))
    throw new UsageError('--state remembers files on disk. Download this table first.');
  const known = new Map(seen.map((one) => [one.path, one]));
  const fresh: (DiskFile & { readonly seen: SeenFile })[] = [];
  for (const found of (await Promise.all(patterns.map((one) => nodeDisk.find(one, undefined)))).flat()) {
    if (found.size === undefined)
      throw new UsageError(
        `--state cannot remember ${quoted(found.name)}, which is no regular file. Pipe it to stdin.`,
      );
    const real = realpathSync(found.path);
    if (real === state || real.startsWith(`${state}.`)) continue;
    const path = relative(dirname(state), real).replaceAll('\\', '/');
    const { size, mtimeMs: modified } = statSync(real);
    const before = known.get(path);
    if (before?.size === size && before.modified === modified) continue;
    const now = { path, size, modified, sha256: await digestOf(real) };
    if (before && before.sha256 !== now.sha256) {
      throw new BykeyError(
        'input',
        `The file ${quoted(found.name)} has changed since it was added to the state. Put it back, or remove the state to count all files again.`,
      );
    }
    if (!before) fresh.push({ ...found, seen: now });
    known.set(path, now);
  }
  const hive = options.hive ?? fresh.some(({ route }) => route !== undefined);
  return {
    table:
      fresh.length > 0
        ? new FileSource(
            fresh.map(({ name }) => name),
            { ...options, hive },
          )
        : undefined,
    files: fresh.map((one) => one.seen),
    checkUnchanged() {
      const moved = fresh.find(
        ({ path, seen }) => statSync(path).size !== seen.size || statSync(path).mtimeMs !== seen.modified,
      );
      if (moved)
        throw new BykeyError(
          'input',
          `The file ${quoted(moved.name)} changed while it was added. Run again when nothing is writing to it.`,
        );
    },
  };
}

async function digestOf(path: string): Promise<string> {
  const hash = createHash('sha256');
  for await (const piece of createReadStream(path, { highWaterMark: 1 << 20 })) hash.update(piece);
  return hash.digest('hex');
}
