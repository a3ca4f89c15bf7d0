import { existsSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { BykeyError, escapeControls, messageOf } from '../data/errors';
import { nearest } from '../data/names';
import type { DiskFile } from '../sources/disk';
import { isBesideData, isHidden } from '../sources/files/names';
import { versionOf } from './file-version';
import { glob, isPattern } from './glob';

/** A path that exists is taken as it is, so `report [1].csv` needs no escaping. */
export async function findFiles(pattern: string | URL, within: string | undefined): Promise<DiskFile[]> {
  const name = String(pattern);
  try {
    const text = pattern instanceof URL ? fileURLToPath(pattern) : within === undefined ? fromHome(pattern) : pattern;
    const folder = within === undefined ? undefined : new Folder(within, name);
    const path = folder?.confine(text) ?? resolve(text);
    if (statSync(path, { throwIfNoEntry: false })?.isDirectory()) return filesIn(text, path, folder);
    if (existsSync(path) || !isPattern(text)) return [describe(text, path)];
    const names = await glob(text, folder?.root ?? '.', (listed) => folder?.confine(listed));
    if (names.length === 0) throw new BykeyError('input', `No file matches ${shown(name)}. Check the pattern.`);
    return names.map((match) => describe(match, folder?.confine(match) ?? resolve(match)));
  } catch (error) {
    throw error instanceof BykeyError ? error : unreadable(name, error);
  }
}

/** Every file of a table in a folder and in the folders inside it, in order. */
function filesIn(name: string, root: string, within: Folder | undefined): DiskFile[] {
  const files: DiskFile[] = [];
  const visited = new Set<string>();
  const visit = (route: string): void => {
    const real = within?.confine(join(root, route)) ?? realpathSync(join(root, route));
    if (!statSync(real).isDirectory()) {
      if (!isBesideData(basename(route))) files.push({ ...describe(join(name, route), real), route });
      return;
    }
    // A link may lead to a folder that has been read, or to one above it.
    if (visited.has(real)) return;
    visited.add(real);
    const entries = readdirSync(real).sort();
    if (entries.some((entry) => entry === '_delta_log' || entry === '.hoodie')) {
      const fault = `${shown(join(name, route))} is a Delta or Hudi table, whose log says which of its files count`;
      throw new BykeyError('unsupported', `${fault}. Export it as Parquet, or name the files with a glob.`);
    }
    for (const entry of entries) if (!isHidden(entry)) visit(join(route, entry));
  };
  visit('');
  if (files.length === 0)
    throw new BykeyError('input', `The folder ${shown(name)} holds no data files. Check the path.`);
  return files;
}

/** No shell expands a `~` that is inside SQL, a dot command or a program. */
export function fromHome(path: string): string {
  return path.replace(/^~(?=[/\\]|$)/, homedir);
}

export function unreadable(name: string, cause: unknown): BykeyError {
  return new BykeyError('input', `Cannot read ${shown(name)}: ${escapeControls(messageOf(cause))}.`, { cause });
}

/** The one folder that SQL may read. Its refusal is the same whether or not the file outside exists. */
class Folder {
  readonly root: string;
  private readonly pattern: string;

  constructor(within: string, pattern: string) {
    this.root = realpathSync(within);
    this.pattern = pattern;
  }

  /** Where `path` really leads, which must be inside. */
  confine(path: string): string {
    const real = realPath(resolve(this.root, path));
    const route = relative(this.root, real);
    if (route.split(sep)[0] !== '..' && !isAbsolute(route)) return real;
    const hint = 'Move the file there, or pass it as a table with file().';
    throw new BykeyError(
      'input',
      `${shown(this.pattern)} leads outside the folder that the files option allows. ${hint}`,
    );
  }
}

/** Follows the links in as much of `path` as exists. */
function realPath(path: string): string {
  let existing = path;
  while (!existsSync(existing) && dirname(existing) !== existing) existing = dirname(existing);
  return join(realpathSync(existing), relative(existing, path));
}

function describe(name: string, path: string): DiskFile {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) {
    const neighbours = existsSync(dirname(path)) ? readdirSync(dirname(path)) : [];
    // A shared extension alone would make any two short names look alike.
    const stemOf = (file: string): string => file.split('.')[0];
    const match = nearest(
      basename(path),
      neighbours.filter((other) => nearest(stemOf(basename(path)), [stemOf(other)]) !== undefined),
    );
    const hint =
      match && match !== basename(path) ? `Did you mean ${shown(join(dirname(name), match))}?` : 'Check the path.';
    throw new BykeyError('input', `The file ${shown(name)} does not exist. ${hint}`);
  }
  const file = { name, path, inode: stats.ino };
  return stats.isFile() ? { ...file, size: stats.size, version: versionOf(path, stats) } : { ...file, size: undefined };
}

/** Unlike other values, a path is shown whole, as its end matters most. */
function shown(path: string): string {
  return `"${escapeControls(path)}"`;
}
