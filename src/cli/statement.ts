import { counted } from '../data/errors';
import { nodeHost } from '../host/host';
import { streamCells } from '../library/query';
import { parse } from '../parser/parse';
import type { PlanNode } from '../planner/context';
import { lookalikeKeys } from './lookalike-keys';
import { showAside, showNote } from './messages';
import { standardOutput } from './output';
import { type Answer, resultText } from './result-text';
import type { Session } from './session';

/** The largest result whose keys are searched for lookalikes. */
const SMALL_RESULT = 1000;

/** Runs one SQL statement and prints its result, then whatever the session wants said about it. */
export async function runStatement(session: Session, sql: string, signal: AbortSignal): Promise<void> {
  session.checkOutput();
  const began = performance.now();
  const notes: string[] = [];
  let small: unknown[][] | undefined = [];
  async function* remembered(batches: AsyncIterable<unknown[][]>): AsyncIterable<unknown[][]> {
    for await (const rows of batches) {
      small = small && small.length + rows.length <= SMALL_RESULT ? small.concat(rows) : undefined;
      yield rows;
    }
  }

  const { kind, columns, root } = await session.watch(signal, async (options, progress) => {
    const stream = streamCells(nodeHost, sql, session.queryTables(), options);
    const columns = await stream.columns;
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
      await session.output.write(piece);
      signal.throwIfAborted();
    }
    return answer;
  });

  session.wroteResult();
  for (const note of notes) showNote(note);
  if (kind === 'query') {
    const lookalikes = small && lookalikeKeys(columns, small);
    if (lookalikes && aggregationsOf(root()).length > 0) showNote(lookalikes);
    if (session.showsPlan) showAside(aggregationsOf(root()).map(summaryOf).join('; then ') || 'no aggregation');
  }
  if (session.showsTime) showAside(`time: ${duration(performance.now() - began)}`);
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
