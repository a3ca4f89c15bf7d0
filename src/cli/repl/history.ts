import { appendFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileError } from '../../host/file-error';
import { showWarning } from '../messages';

const KEPT = 1000;

/** Past statements. Each is one line of its file, as a JSON string, so several REPLs can append at once. */
export class History {
  /** The newest first. */
  readonly entries: string[];
  #path: string | undefined;

  constructor() {
    const { XDG_STATE_HOME, LOCALAPPDATA } = process.env;
    this.#path = join(XDG_STATE_HOME || LOCALAPPDATA || join(homedir(), '.local', 'state'), 'bykey', 'history');
    const stored = readEntries(this.#path);
    const kept = stored.slice(-KEPT);
    if (stored.length > 2 * KEPT) this.#save(writeFileSync, kept);
    this.entries = kept.reverse();
  }

  add(entry: string): void {
    if (entry === '' || entry === this.entries[0]) return;
    this.entries.unshift(entry);
    this.#save(appendFileSync, [entry]);
  }

  #save(write: typeof appendFileSync, entries: readonly string[]): void {
    if (this.#path === undefined) return;
    try {
      mkdirSync(dirname(this.#path), { recursive: true, mode: 0o700 });
      write(this.#path, entries.map((entry) => `${JSON.stringify(entry)}\n`).join(''), { mode: 0o600 });
    } catch (cause) {
      showWarning(`${fileError('write', this.#path, cause).message} History will last only until you quit.`);
      this.#path = undefined;
    }
  }
}

/** A missing file or a damaged line loses only itself. */
function readEntries(path: string): string[] {
  const lines = orNothing(() => readFileSync(path, 'utf8').split('\n')) ?? [];
  return lines.map((line): unknown => orNothing(() => JSON.parse(line))).filter((entry) => typeof entry === 'string');
}

function orNothing<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
