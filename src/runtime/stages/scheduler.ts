import { type Flow, type Task, wait } from '../../data/flow';
import type { Value } from '../../data/types/type';
import type { Plan, Subquery } from '../../planner/plan';
import { type Budget, budgetOf } from '../memory/budget';
import { Store } from '../memory/store';
import { knownStart, runPartitions } from './schedule';
import { emptyOutcome, type Outcome, type Partition, type Stage, type Step } from './stage';
import { type Resources, StageRunner } from './stage-runner';
import { Statistics } from './statistics';
import type { Pool, WorkerLease } from './threads';

/** A stage that has no sink yet. */
export interface Pipeline {
  readonly source: Plan;
  readonly partitions: readonly Partition[];
  readonly steps: readonly Step[];
  /** Whether there is enough work for threads to gain. */
  readonly worthParallel: boolean;
  /** Told of the outcomes of all its partitions, or of those that ran before its reader left. */
  readonly listeners: readonly ((outcomes: readonly Outcome[]) => void)[];
}

export interface SchedulerSettings extends Resources {
  readonly pool: Pool | undefined;
  readonly threads: number;
  /** Whether threads were asked for whatever the size of the input. */
  readonly forceThreads: boolean;
  readonly plugins: readonly string[];
  readonly memoryLimit: number;
  readonly heap: number;
  readonly measures: boolean;
  warn(message: string): void;
  defer(close: () => Promise<void>): void;
}

/** Decides which threads run a pipeline, and with how much memory. */
export class Scheduler {
  readonly statistics = new Statistics();
  readonly subqueries = new Map<Subquery, readonly Value[]>();
  private readonly settings: SchedulerSettings;

  constructor(settings: SchedulerSettings) {
    this.settings = settings;
  }

  /** A store for the calling thread, between stages. */
  store(): Store {
    return new Store(this.budget(1), this.settings.spill);
  }

  *run(pipeline: Pipeline, sink: Stage['sink']): Task<Outcome[]> {
    const threads = this.threadsFor(pipeline);
    const stage = this.stage(pipeline, sink, threads);
    const workers = this.lease(stage, threads - 1);
    try {
      if (workers.length > 0 && this.settings.forceThreads) yield* wait(Promise.all(workers.map(({ ready }) => ready)));
      const outcomes = yield* runPartitions(new StageRunner(stage, this.settings), pipeline.partitions, workers);
      this.record(pipeline, stage, outcomes);
      return outcomes;
    } finally {
      for (const released of workers.map((worker) => worker.release())) this.settings.defer(() => released);
    }
  }

  /** The rows of a pipeline in order, computed only as they are pulled. */
  *flow(pipeline: Pipeline): Flow {
    const { partitions } = pipeline;
    const threads = partitions[0]?.reader === 'shuffle' ? this.threadsFor(pipeline) : 1;
    if (threads > 1) {
      // A hash partition is small, so the threads can merge a few ahead of the reader.
      for (let from = 0; from < partitions.length; from += 2 * threads) {
        const outcomes = yield* this.run(
          { ...pipeline, partitions: partitions.slice(from, from + 2 * threads) },
          'keep',
        );
        yield* this.store().readAll(outcomes.flatMap(({ runs }) => runs.flat()));
      }
      return;
    }
    const stage = this.stage(pipeline, 'none', 1);
    const runner = new StageRunner(stage, this.settings);
    const outcomes: Outcome[] = [];
    try {
      for (const partition of partitions) {
        const outcome = emptyOutcome();
        const flow = runner.flow(knownStart(partition, outcomes.at(-1)) ?? partition, outcome);
        outcomes.push(outcome);
        yield* flow;
      }
    } finally {
      this.record(pipeline, stage, outcomes);
    }
  }

  private threadsFor({ partitions, worthParallel }: Pipeline): number {
    const portable = partitions.every(({ reader }) => reader !== 'local');
    return worthParallel && portable ? Math.max(1, Math.min(this.settings.threads, partitions.length)) : 1;
  }

  private lease(stage: Stage, count: number): WorkerLease[] {
    const { pool, spill, plugins, advance, warn } = this.settings;
    return count > 0 && pool && spill
      ? pool.lease(count, { stage, plugins, spill: spill.handle() }, advance, warn)
      : [];
  }

  private stage({ source, steps, partitions }: Pipeline, sink: Stage['sink'], threads: number): Stage {
    const { subqueries, settings } = this;
    return {
      source,
      steps,
      sink,
      partitions: partitions.length,
      subqueries,
      budget: this.budget(threads),
      measures: settings.measures,
    };
  }

  private budget(threads: number): Budget {
    const { memoryLimit, heap, spill } = this.settings;
    return budgetOf(memoryLimit, heap, threads, spill !== undefined);
  }

  private record({ listeners }: Pipeline, stage: Stage, outcomes: readonly Outcome[]): void {
    this.statistics.add(stage, outcomes);
    for (const listener of listeners) listener(outcomes);
  }
}
