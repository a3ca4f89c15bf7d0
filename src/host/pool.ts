import { existsSync } from 'node:fs';
import type { Worker } from 'node:worker_threads';
import { BykeyError, messageOf } from '../data/errors';
import { portable } from '../runtime/memory/store';
import type { Stage } from '../runtime/pipeline/stage';
import type { Advance, Outcome, Partition } from '../runtime/stages/partition';
import { emptyOutcome } from '../runtime/stages/partition';
import type { Job, Pool, WorkerLease } from '../runtime/stages/threads';
import { besideThisCode } from './beside';
import { incomingOutcome, outgoingBlocks, type Reply, type Request } from './messages';
import { moduleFlags } from './module-flags';

const threads = new Set<Thread>();
/** Why no thread can be started, once that is known. */
let unavailable: string | undefined;
let warned = false;

/** A worker thread. It holds the process open only while it is lent. */
class Thread {
  readonly ready: Promise<boolean>;
  lent = false;
  private readonly worker: Worker;
  private advance: Advance | undefined;
  private settle: ((outcome: Outcome) => void) | undefined;
  /** Those who wait to hear whether it can load their plugins, in the order of their asking. */
  private readonly asking: ((refusal: string | undefined) => void)[] = [];

  constructor(script: URL) {
    const { Worker } = process.getBuiltinModule('node:worker_threads');
    this.worker = new Worker(script, { execArgv: moduleFlags(process.execArgv), resourceLimits: { stackSizeMb: 4 } });
    this.ready = new Promise((resolve) => {
      let started = false;
      const died = (cause: unknown): void => {
        if (!started) unavailable ??= messageOf(cause);
        resolve(false);
        this.died(cause);
      };
      this.worker.on('error', died).on('exit', (code) => died(new Error(`it exited with status ${code}`)));
      this.worker.on('message', (reply: Reply) => {
        started = true;
        if (reply === 'ready') resolve(true);
        else if ('refusal' in reply) this.asking.shift()?.(reply.refusal);
        else if ('outcome' in reply) this.finish(incomingOutcome(reply.outcome));
        else this.advance?.(reply.rows, reply.bytes);
      });
    });
    this.worker.unref();
    threads.add(this);
  }

  lend(job: Job<Stage>, advance: Advance, warn: (message: string) => void): WorkerLease {
    [this.lent, this.advance] = [true, advance];
    this.worker.ref();
    let briefed = false;
    return {
      ready: Promise.all([this.ready, this.refusalOf(job.plugins)]).then(([started, refusal]) => {
        if (!started) warnOnce(warn);
        else if (refusal) warn(`bykey is using one thread, as its workers cannot load a plugin. ${refusal}`);
        return started && !refusal;
      }),
      run: (partition) =>
        new Promise((resolve) => {
          this.settle = resolve;
          try {
            if (!threads.has(this)) this.died(new Error('it had exited'));
            if (!briefed) this.post({ job: outgoingJob(job) });
            briefed = true;
            this.send(partition);
          } catch (error) {
            this.finish({ ...emptyOutcome(), failure: { error } });
          }
        }),
      release: () => this.release(),
    };
  }

  /** A module may load on the calling thread alone, as when a program registers a loader while it runs. */
  private async refusalOf(plugins: readonly string[]): Promise<string | undefined> {
    if (plugins.length === 0) return undefined;
    this.post({ plugins });
    return new Promise((resolve) => this.asking.push(resolve));
  }

  private send(partition: Partition): void {
    const parts = partition.reader === 'shuffle' && partition.parts.splice(0).map(outgoingBlocks);
    this.post({ partition: parts ? { reader: 'shuffle', parts } : partition });
  }

  private post(request: Request): void {
    this.worker.postMessage(request);
  }

  private async release(): Promise<void> {
    this.advance = undefined;
    if (this.settle) {
      threads.delete(this);
      await this.worker.terminate();
      return;
    }
    this.post('done');
    this.worker.unref();
    this.lent = false;
  }

  private finish(outcome: Outcome): void {
    this.settle?.(outcome);
    this.settle = undefined;
  }

  private died(cause: unknown): void {
    threads.delete(this);
    for (const answer of this.asking.splice(0)) answer(`The thread died: ${messageOf(cause)}.`);
    const full = cause instanceof Error && 'code' in cause && cause.code === 'ERR_WORKER_OUT_OF_MEMORY';
    const hint = full
      ? 'Lower memoryLimit (--memory-limit), so that work spills sooner.'
      : 'Check that no plugin ends its thread, or set threads to 1.';
    const error = new BykeyError(full ? 'limit' : 'engine', `A worker thread died: ${messageOf(cause)}. ${hint}`, {
      cause,
    });
    this.finish({ ...emptyOutcome(), failure: { error }, fatal: true });
  }
}

/** Each thread gets its own copy of the broadcast side of a join. */
function outgoingJob(job: Job<Stage>): Job<Stage> {
  const steps = job.stage.steps.map((step) => ('held' in step ? { ...step, held: portable(step.held) } : step));
  return { ...job, stage: { ...job.stage, steps } };
}

function warnOnce(warn: (message: string) => void): void {
  if (!warned) warn(`bykey is using one thread, as it cannot start its worker: ${unavailable}.`);
  warned = true;
}

function grow(count: number): void {
  if (threads.size >= count || unavailable !== undefined) return;
  try {
    const script = besideThisCode('bykey-worker.js');
    if (!existsSync(script))
      throw new Error('bykey-worker.js is not beside this code. In a bundler, mark bykey as external');
    while (threads.size < count) new Thread(script);
  } catch (error) {
    unavailable = import.meta.url ? messageOf(error) : 'this code was bundled. In the bundler, mark bykey as external';
  }
}

/** The threads of the process, which all queries share and which are kept between them. */
export const pool: Pool<Stage> = {
  warm: grow,
  lease(count, job, advance, warn) {
    grow(count);
    if (threads.size === 0) warnOnce(warn);
    const idle = [...threads].filter(({ lent }) => !lent);
    return idle.slice(0, count).map((thread) => thread.lend(job, advance, warn));
  },
};
