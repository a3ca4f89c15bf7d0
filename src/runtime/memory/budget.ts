import { BykeyError } from '../../data/errors';

/**
 * A query's memory limit, shared out in advance so that threads need not agree on anything while they run. A quarter
 * is for what the threads work on and a quarter for what waits in shuffles. The rest covers growing and copying.
 */
export interface Budget {
  readonly limit: number;
  /** How many threads run the stage. */
  readonly threads: number;
  /** For one thread's key table and states, or the rows that it sorts. */
  readonly working: number;
  /** For all the partitions of a stage, to keep their output until the next stage reads it. */
  readonly keeping: number;
  /** For one thing that cannot spill. */
  readonly ceiling: number;
}

export const UNLIMITED: Budget = {
  limit: Infinity,
  threads: 1,
  working: Infinity,
  keeping: Infinity,
  ceiling: Infinity,
};

/** Below these sizes the tables' fixed costs would be all that is measured. */
const LEAST_WORKING = 64 * 1024;
const LEAST_CEILING = 1024 * 1024;

/** Any share may be JavaScript objects, so none is more than a part of the `heap`. */
export function budgetOf(limit: number, heap: number, threads: number, spills: boolean): Budget {
  const ceiling = Math.max(LEAST_CEILING, Math.min(limit / 2, heap / 4));
  if (!spills) return { limit, threads, working: ceiling, keeping: ceiling, ceiling };
  const working = Math.max(LEAST_WORKING, Math.min(limit / 4 / threads, heap / 8));
  return { limit, threads, working, keeping: Math.min(limit / 4, heap / 2), ceiling };
}

/** The error for something that must be in memory all at once and does not fit. */
export function tooLarge(what: string, hint: string, { limit, ceiling }: Budget): BykeyError {
  const raise = ceiling < limit / 2 ? "Node's heap (--max-old-space-size)" : 'memoryLimit (--memory-limit)';
  const size = `${Math.round(ceiling / 2 ** 20)} MB`;
  return new BykeyError('limit', `${what} needs more than the ${size} that it may use. ${hint}, or raise ${raise}.`);
}
