import { parentPort } from 'node:worker_threads';
import { messageOf } from '../data/errors';
import { catalogOf } from '../functions/catalog';
import { loadPlugins } from '../functions/user/plugins';
import { Driver } from '../runtime/driver';
import { SpillFile } from '../runtime/memory/spill-file';
import type { Stage } from '../runtime/pipeline/stage';
import { StageRunner } from '../runtime/pipeline/stage-runner';
import type { Partition } from '../runtime/stages/partition';
import { emptyOutcome } from '../runtime/stages/partition';
import type { Job } from '../runtime/stages/threads';
import { outgoingOutcome, type Reply, type Request } from './messages';
import { spillDisk } from './spill-disk';

const PROGRESS_MS = 50;

let job: Job<Stage> | undefined;
let runner: StageRunner | undefined;
let progress = { rows: 0, bytes: 0 };
let reportedAt = 0;
let trying = Promise.resolve();

function reply(message: Reply): void {
  parentPort?.postMessage(message);
}

function reportProgress(): void {
  reply(progress);
  [progress, reportedAt] = [{ rows: 0, bytes: 0 }, performance.now()];
}

function advance(rows: number, bytes: number): void {
  progress.rows += rows;
  progress.bytes += bytes;
  if (performance.now() - reportedAt > PROGRESS_MS) reportProgress();
}

async function runnerFor({ stage, plugins, spill }: Job<Stage>): Promise<StageRunner> {
  const catalog = catalogOf(await loadPlugins(plugins));
  return new StageRunner(stage, {
    catalog,
    disk: spillDisk.disk,
    spill: new SpillFile(spillDisk, undefined, spill),
    advance,
  });
}

async function run(partition: Partition): Promise<void> {
  let outcome = emptyOutcome();
  try {
    if (!job) throw new Error('A partition came before its job.');
    runner ??= await runnerFor(job);
    outcome = await new Driver().run(runner.run(partition));
    reportProgress();
    reply({ outcome: outgoingOutcome(outcome) });
  } catch (error) {
    reply({ outcome: outgoingOutcome({ ...emptyOutcome(), report: outcome.report, failure: { error } }) });
  }
}

async function tryPlugins(plugins: readonly string[], before: Promise<void>): Promise<void> {
  await before;
  reply({ refusal: await loadPlugins(plugins).then(() => undefined, messageOf) });
}

parentPort?.on('message', (request: Request) => {
  if (request === 'done' || 'job' in request) [job, runner] = [request === 'done' ? undefined : request.job, undefined];
  else if ('plugins' in request) trying = tryPlugins(request.plugins, trying);
  else void run(request.partition);
});
reply('ready');
