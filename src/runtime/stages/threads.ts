import type { SpillHandle } from '../memory/spill-file';
import type { Advance, Outcome, Partition } from './partition';

/** All that another thread needs to run partitions of a stage. */
export interface Job<Stage> {
  readonly stage: Stage;
  /** The URLs of the query's plugins. */
  readonly plugins: readonly string[];
  readonly spill: SpillHandle;
}

/** A worker thread, lent for one stage. */
export interface WorkerLease {
  /** Whether the thread started. If not, its work falls to the others. */
  readonly ready: Promise<boolean>;
  /** Runs one partition at a time. If the thread dies, that is the outcome's failure. */
  run(partition: Partition): Promise<Outcome>;
  /** Gives the thread back, or ends it if it is still at work. It touches nothing of the query's after this settles. */
  release(): Promise<void>;
}

export interface Pool<Stage> {
  /** Starts up to so many threads, so that they are ready sooner. */
  warm(count: number): void;
  /** Lends up to `count` threads; fewer if other queries have them. */
  lease(count: number, job: Job<Stage>, advance: Advance, warn: (message: string) => void): WorkerLease[];
}
