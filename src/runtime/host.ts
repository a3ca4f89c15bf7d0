import type { FileOpener } from '../sources/files/open-lazily';
import type { SpillDisk } from './memory/spill-file';
import type { Stage } from './pipeline/stage';
import type { Pool } from './stages/threads';

export interface Machine {
  readonly cores: number;
  /** The bytes that the process may use. */
  readonly memory: number;
  /** The bytes that one thread's JavaScript objects may use. */
  readonly heap: number;
}

/** What the platform offers. */
export interface Host {
  readonly pool?: Pool<Stage>;
  readonly spill?: SpillDisk;
  /** For the files that SQL text names. */
  readonly openFile?: FileOpener;
  /** Begins a file that takes the place of `path` only when it is committed. */
  replace?(path: string | URL): Promise<{ write(bytes: Uint8Array): void; commit(): void; abandon(): void }>;
  machine(): Machine;
  /** The bytes of this thread's heap that are in use now, garbage included. */
  heapUsed?(): number;
  /** The URL from which to import a plugin. */
  moduleUrl(path: string): string;
}

/** A browser tells neither figure; a tab can count on about this much. */
const TAB_BYTES = 2 ** 31;

/** What every platform has. */
export const portableHost: Host = {
  machine: () => ({ cores: 1, memory: TAB_BYTES, heap: TAB_BYTES }),
  moduleUrl: (path) => new URL(path, globalThis.location?.href).href,
};
