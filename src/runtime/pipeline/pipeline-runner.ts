import { type Flow, type Task, wait } from '../../data/flow';
import type { Value } from '../../data/types/type';
import type { Plan, Subquery } from '../../planner/plan';
import type { ScanRequest, Table } from '../../sources/table';
import type { Widenings } from '../expressions/path';
import type { KeyFilter } from '../join/key-filter';
import { type Budget, budgetOf } from '../memory/budget';
import { Store } from '../memory/store';
import type { Outcome, Partition } from '../stages/partition';
import { emptyOutcome } from '../stages/partition';
import { knownStart, runPartitions } from '../stages/scheduler';
import type { Pool, WorkerLease } from '../stages/threads';
import { scanWarnings } from './scan-warnings';
import type { Stage, Step } from './stage';
import { type Resources, StageRunner } from './stage-runner';
import { Statistics } from './statistics';

/** A stage that has no sink yet. */
export interface Pipeline {
  readonly source: Plan;
  readonly partitions: readonly Partition[];
  readonly filters?: readonly KeyFilter[];
  readonly steps: readonly Step[];
  /** Whether there is enough work for threads to gain. */
  readonly worthParallel: boolean;
  /** The scan that is the source, if its warnings are wanted. */
  readonly scan?: { readonly table: Table; readonly request: ScanRequest };
  /** By step, for a join that preserves its broadcast side: where to mark the held rows that found a partner. */
  readonly matched?: readonly (Uint8Array | undefined)[];
}

export interface RunnerSettings extends Resources {
  readonly pool: Pool<Stage> | undefined;
  readonly threads: number;
  /** Whether threads were asked for whatever the size of the input. */
  readonly forceThreads: boolean;
  readonly plugins: readonly string[];
  readonly memoryLimit: number;
  readonly heap: number;
  readonly measures: boolean;
  readonly notesWidenings?: boolean;
  warn(message: string): void;
  defer(close: () => Promise<void>): void;
}

/** Runs pipelines: decides on their threads and memory, and gathers what their partitions report. */
export class PipelineRunner {
  readonly warnings = new Set<string>();
  readonly statistics = new Statistics();
  readonly subqueries = new Map<Subquery, readonly Value[]>();
  /** What each partition has noted so far. */
  readonly widenings: Widenings[] = [];
  private readonly settings: RunnerSettings;

  constructor(settings: RunnerSettings) {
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
      for (const { widenings } of outcomes) if (widenings?.size) this.widenings.push(widenings);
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
        if (outcome.widenings) this.widenings.push(outcome.widenings);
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

  private stage({ source, filters = [], steps, partitions }: Pipeline, sink: Stage['sink'], threads: number): Stage {
    const { subqueries, settings } = this;
    return {
      source,
      filters,
      steps,
      sink,
      partitions: partitions.length,
      subqueries,
      budget: this.budget(threads),
      measures: settings.measures,
      notesWidenings: settings.notesWidenings,
    };
  }

  private budget(threads: number): Budget {
    const { memoryLimit, heap, spill } = this.settings;
    return budgetOf(memoryLimit, heap, threads, spill !== undefined);
  }

  private record({ scan, matched }: Pipeline, stage: Stage, outcomes: readonly Outcome[]): void {
    this.statistics.add(stage, outcomes);
    if (scan && stage.source.kind === 'scan')
      for (const warning of scanWarnings(stage.source, scan.table, scan.request, outcomes)) this.warnings.add(warning);
    matched?.forEach((all, step) => {
      for (const { [step]: marks } of outcomes.map((outcome) => outcome.matched)) {
        for (let row = 0; all && marks && row < marks.length; row++) all[row] |= marks[row];
      }
    });
  }
}
