import type { NodeStats } from '../../planner/context';
import type { Plan } from '../../planner/plan';
import type { Outcome } from '../stages/partition';
import type { Stage } from './stage';

/** What each node of a plan did, gathered from the meters of its stages. */
export class Statistics {
  readonly nodes = new Map<Plan, NodeStats>();

  of(node: Plan): NodeStats {
    const stats = this.nodes.get(node) ?? { rows: 0, ms: 0, threads: 1, partitions: 0, shuffled: 0, spilledBytes: 0 };
    this.nodes.set(node, stats);
    return stats;
  }

  /** Time is what a user would have waited: that of all threads, divided by their number. */
  add({ source, steps, sink, measures }: Stage, outcomes: readonly Outcome[]): void {
    if (!measures) return;
    const threads = new Set(outcomes.map(({ thread }) => thread)).size;
    const nodes = [
      source,
      ...steps.map(({ node }) => node),
      ...(typeof sink === 'string' ? [] : [sink.kind === 'cogroup' ? sink.join : sink]),
    ];
    nodes.forEach((node, i) => {
      const stats = this.of(node);
      stats.threads = Math.max(stats.threads, threads);
      if (i > 0 || node.kind === 'scan') stats.partitions += outcomes.length;
      for (const { meters } of outcomes) {
        stats.rows += meters[i].rows;
        stats.spilledBytes += meters[i].spilledBytes;
        // A limit pulls whole stages, whose time is their own.
        if (node.kind !== 'limit') stats.ms += Math.max(0, meters[i].ms - (meters[i - 1]?.ms ?? 0)) / threads;
      }
    });
  }
}
