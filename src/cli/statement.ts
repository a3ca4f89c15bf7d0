import { counted } from '../data/errors';
import { nodeHost } from '../host/host';
import { bytesOf } from '../library/options';
import { streamCells } from '../library/query';
import { parse } from '../parser/parse';
import type { PlanNode } from '../planner/context';
import { KeptResult } from './definitions/kept-result';
import { shownColumns } from './formats/roles';
import { lookalikeKeys } from './lookalike-keys';
import { showAside, showNote } from './messages';
import { standardOutput } from './output';
import { type Answer, resultText } from './result-text';
import type { Session } from './session';

/** The largest result whose keys are searched for lookalikes. */
const SMALL_RESULT = 1000;

/** The most memory that the last result takes while it is kept as `_`. */
const KEPT_BYTES = 128 * 2 ** 20;

/** Runs one SQL statement and prints its result, then whatever the session wants said about it. */
export async function runStatement(session: Session, sql: string, signal: AbortSignal): Promise<void> {
  session.checkOutput();
  const began = performance.now();
  const mayDefine = /\b(create|drop)\b/i.test(sql);
  const isDefinition = mayDefine && (await (await import('./definitions/define')).define(session, sql, signal));
  if (!isDefinition) await runQuery(session, sql, signal);
  if (session.showsTime) showAside(`time: ${duration(performance.now() - began)}`);
}

async function runQuery(session: Session, sql: string, signal: AbortSignal): Promise<void> {
  const room = Math.min(KEPT_BYTES, bytesOf(session.options.memoryLimit ?? Infinity) / 4);
  const kept = new KeptResult(session.keepsResults ? room : 0);
  const notes: string[] = [];
  let small: unknown[][] | undefined = [];
  async function* remembered(batches: AsyncIterable<unknown[][]>): AsyncIterable<unknown[][]> {
    for await (const rows of batches) {
      small = small && small.length + rows.length <= SMALL_RESULT ? small.concat(rows) : undefined;
      yield rows;
    }
  }

  const { kind, columns, root } = await session.watch(signal, async (options, progress) => {
    const hooks = { ...options.hooks, onPlan: kept.onPlan, onBatch: kept.onBatch };
    const stream = streamCells(nodeHost, sql, session.queryTables(), { ...options, hooks });
    const columns = shownColumns(await stream.columns, kept.plan);
    // Only a result that could be a plan or a description is worth parsing its statement again.
    const kind = /^(plan|name,type,detail)$/.test(columns.map(({ name }) => name).join()) ? parse(sql).kind : 'query';
    const answer: Answer = {
      kind,
      columns,
      batches: remembered(stream),
      root: () => stream.plan()?.root,
      encoded: stream.encoded,
    };
    for await (const piece of resultText(session, answer, (note) => notes.push(note))) {
      // Whatever reads a pipe may be drawing on the same terminal.
      if (session.output === standardOutput) progress.stop();
      await (session.pages ? (await import('./pager')).page(String(piece)) : session.output.write(piece));
      signal.throwIfAborted();
    }
    return answer;
  });

  session.wroteResult();
  for (const note of notes) showNote(note);
  if (kind === 'query') {
    session.lastResult = kept;
    const lookalikes = small && lookalikeKeys(columns, small);
    if (lookalikes && aggregationsOf(root()).length > 0) showNote(lookalikes);
    if (session.showsPlan) showAside(aggregationsOf(root()).map(summaryOf).join('; then ') || 'no aggregation');
  }
}

/** In the order in which they run. */
function aggregationsOf(node: PlanNode | undefined): PlanNode[] {
  return node ? [...node.inputs.flatMap(aggregationsOf), ...(node.reason === undefined ? [] : [node])] : [];
}

function summaryOf({ op, reason, shuffled }: PlanNode): string {
  return `${op}: ${reason}${shuffled === undefined ? '' : ` (${counted(shuffled, 'record')} shuffled)`}`;
}

function duration(ms: number): string {
  return ms < 999.5 ? `${ms.toFixed(ms < 10 ? 1 : 0)} ms` : `${(ms / 1000).toFixed(2)} s`;
}
