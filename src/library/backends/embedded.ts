import type { Flow, Task } from '../../data/flow';
import type { Query } from '../../parser/syntax';
import { inlineFunctionsOf } from '../../planner/walk';
import type { Table } from '../../sources/table';
import { holdingBack } from '../inference/hold-back';
import { partitionedAmong, planAndPrune } from '../inference/prune-partitions';
import { SchemaInference } from '../inference/schema-inference';
import { givingCopies, sharesValues, withOwnValues } from '../own-values';
import { openTable } from '../tables';
import type { Backend, Request } from './backend';

/** Opens a query's tables to run it in this process. */
export function* openEmbedded(request: Request): Task<Backend> {
  const { resolved, session } = request;
  const { options, catalog } = session;
  const tables = new Map<string, Table>();
  const runsJavaScript = options.functions !== undefined || session.plugins.length > 0;
  for (const named of resolved) {
    if (tables.has(named.key)) continue;
    const table = yield* openTable(named, session, { lowLatency: isPlainLimit(request.query), prunes: true });
    tables.set(named.key, table.isShared && runsJavaScript ? givingCopies(table) : table);
    if (session.threads > 1 && table.worthThreads) session.host.pool?.warm(session.threads - 1);
  }
  const inference = new SchemaInference(tables, session);
  let stats: Backend['stats'];

  const run: Backend['run'] = function* (plan, measures = session.mode.measures): Flow {
    yield* inference.confirmBeforeRun();
    // A closure cannot be sent to another thread.
    const callingThreadOnly =
      options.functions && inference.nodes.some((node) => inlineFunctionsOf(node, catalog).length > 0);
    const notesWidenings = inference.settlesPaths;
    const execution = session.execution(tables, inference.scans, { callingThreadOnly, measures, notesWidenings });
    stats = measures ? execution.runner.statistics.nodes : undefined;
    let failed = false;
    try {
      const rows = notesWidenings
        ? inference.settling(execution.rows(plan), execution.runner.widenings)
        : execution.rows(plan);
      yield* sharesValues(plan, tables) ? withOwnValues(rows) : rows;
      session.reportProgress();
    } catch (error) {
      failed = true;
      throw error;
    } finally {
      if (!failed) for (const warning of execution.runner.warnings) session.warn(warning);
    }
  };

  return {
    get stats() {
      return stats;
    },
    tooLate: 'A late value has another type than the rows already given. Use query, or pass the rows as an array.',
    schemas: () => inference.schemas(),
    plan: () => planAndPrune(() => inference.plan(request), tables, inference, session),
    run,
    stream: holdingBack(run, inference),
    learnFrom: (error) => inference.learnFrom(error),
    *confirmAll() {
      for (const [, table] of partitionedAmong(tables)) yield* table.select();
      yield* inference.confirmAll();
    },
  };
}

/** Whether the query may need only the first rows of its input. */
function isPlainLimit({ limit, orderBy, body }: Query): boolean {
  const unordered = Array.isArray(orderBy) && orderBy.length === 0;
  return limit !== undefined && unordered && body.kind === 'select' && !body.groupBy;
}
