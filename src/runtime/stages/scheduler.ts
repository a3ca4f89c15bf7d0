import { type Task, wait } from '../../data/flow';
import type { Outcome, Partition } from './partition';
import type { WorkerLease } from './threads';

/**
 * Runs every partition, on this thread and on `workers`, each taking the next when it is free. Outcomes are accepted in
 * input order, so the failure that is thrown is the same however the work was shared.
 */
export function* runPartitions(
  runner: { run(partition: Partition): Task<Outcome> },
  partitions: readonly Partition[],
  workers: readonly WorkerLease[],
): Task<Outcome[]> {
  const outcomes: Outcome[] = [];
  const elsewhere: Promise<void>[] = [];
  let next = 0;

  async function serve(worker: WorkerLease, thread: number): Promise<void> {
    if (!(await worker.ready)) return;
    while (next < partitions.length) {
      const index = next++;
      elsewhere[index] = worker.run(partitions[index]).then((outcome) => {
        outcomes[index] = { ...outcome, thread };
      });
      await elsewhere[index];
    }
  }

  try {
    if (workers.length > 0) yield* wait(Promise.resolve(workers.map((worker, i) => serve(worker, i + 1))));
    for (let accepted = 0; accepted < partitions.length; ) {
      if (outcomes[accepted]) {
        const known = knownStart(partitions[accepted], outcomes[accepted - 1]);
        const { report, fatal } = outcomes[accepted];
        if (known && known.start !== report.start && !fatal) outcomes[accepted] = yield* runner.run(known);
        const { failure } = outcomes[accepted++];
        if (failure) throw failure.error;
      } else if (next < partitions.length) {
        const index = next++;
        const known = index === accepted ? knownStart(partitions[index], outcomes[index - 1]) : undefined;
        outcomes[index] = yield* runner.run(known ?? partitions[index]);
      } else yield* wait(elsewhere[accepted]);
    }
    return outcomes;
  } finally {
    next = partitions.length;
  }
}

/** A slice that would have to guess where its first record starts, told by the slice before it. */
export function knownStart(
  partition: Partition,
  before: Outcome | undefined,
): (Partition & { start: number }) | undefined {
  const start = before?.report.end;
  return 'guesses' in partition && partition.guesses && start !== undefined ? { ...partition, start } : undefined;
}
