import { availableParallelism, totalmem } from 'node:os';
import { pathToFileURL } from 'node:url';
import { getHeapStatistics } from 'node:v8';
import type { Host, Machine } from '../runtime/host';
import { openLazily } from '../sources/files/open-lazily';
import { cpuQuota } from './cpu-quota';
import { pool } from './pool';
import { spillDisk } from './spill-disk';

/** What any machine can be taken to have. */
const SAFE_BYTES = 2 ** 31;

/** Deno refuses to tell about the machine without `--allow-sys`. */
function permitted(ask: () => number, otherwise: number): number {
  try {
    return ask();
  } catch {
    return otherwise;
  }
}

let machine: Machine | undefined;

/** Node's abilities: files, threads and spilling. */
export const nodeHost: Host = {
  pool,
  spill: spillDisk,
  openFile: openLazily,
  replace: async (path) => (await import('./destination')).replacementOf(path),
  machine() {
    machine ??= {
      cores: Math.min(permitted(availableParallelism, 1), cpuQuota()),
      memory: Math.min(permitted(totalmem, SAFE_BYTES), permitted(() => process.constrainedMemory(), 0) || Infinity),
      heap: permitted(() => getHeapStatistics().heap_size_limit, SAFE_BYTES),
    };
    return machine;
  },
  heapUsed: () => getHeapStatistics().used_heap_size,
  moduleUrl: (path) => (/^[a-z][a-z+]+:/i.test(path) ? path : pathToFileURL(path).href),
};
