// The script that Spark starts for each partition. It is built into one file with all that it needs.

import { readFileSync, writeSync } from 'node:fs';
import { getHeapStatistics } from 'node:v8';
import { BykeyError, messageOf, SqlError } from '../../data/errors';
import { runSync } from '../../data/flow';
import { catalogOf } from '../../functions/catalog';
import { spillDisk } from '../../host/spill-disk';
import { budgetOf } from '../../runtime/memory/budget';
import { SpillFile } from '../../runtime/memory/spill-file';
import { Store } from '../../runtime/memory/store';
import { SchemaChanged } from '../../sources/table';
import { fromClone } from '../cells';
import type { Job, Report } from './job';
import { loadShippedPlugins } from './plugins';
import { perform } from './work';

/** For each task, beside the executor's own heap. Past it, work spills to disk. */
const MEMORY_BYTES = 512 * 2 ** 20;

function reportOf(error: unknown): Report {
  if (error instanceof SchemaChanged && error.change?.kind === 'expression') return error.change;
  return {
    code: error instanceof BykeyError ? error.code : 'engine',
    message: messageOf(error).slice(0, 600),
    at: error instanceof SqlError ? error.at : undefined,
  };
}

try {
  const { work, plugins } = fromClone<Job>(readFileSync(process.argv[2], 'utf8'));
  const catalog = catalogOf(await loadShippedPlugins(plugins));
  const budget = budgetOf(MEMORY_BYTES, getHeapStatistics().heap_size_limit, 1, true);
  const spill = new SpillFile(spillDisk, undefined);
  runSync(perform(work, catalog, () => new Store(budget, spill)));
  // A plugin may have left a timer running.
  process.exit(0);
} catch (error) {
  writeSync(2, `\nbykey report ${JSON.stringify(reportOf(error))}\n`);
  process.exit(1);
}
