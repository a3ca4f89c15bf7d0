import { availableParallelism, totalmem } from 'node:os';
import { pathToFileURL } from 'node:url';
import { getHeapStatistics } from 'node:v8';
import type { Host, Machine } from '../runtime/host';
import { cpuQuota } from './cpu-quota';
import { pool } from './pool';
import { spillDisk } from './spill-disk';

let machine: Machine | undefined;

/** Node's abilities: files, threads and spilling. */
export const nodeHost: Host = {
  pool,
  spill: spillDisk,
  replace: async (path) => (await import('./destination')).replacementOf(path),
  machine() {
    machine ??= {
      cores: Math.min(availableParallelism(), cpuQuota()),
      memory: Math.min(totalmem(), process.constrainedMemory() || Infinity),
      heap: getHeapStatistics().heap_size_limit,
    };
    return machine;
  },
  heapUsed: () => getHeapStatistics().used_heap_size,
  moduleUrl: (path) => (/^[a-z][a-z+]+:/i.test(path) ? path : pathToFileURL(path).href),
};
