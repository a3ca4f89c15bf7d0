import { nodeHost } from '../../host/host';
import type { ColumnInfo } from '../../library/options';
import { streamCells } from '../../library/query';
import type { Session } from '../session';

/** The prompt takes no keys while it waits for columns. */
const WAIT_MS = 3000;

/** The columns of a table or a quoted path, as SQL names it. They come from a sample, so a huge file is quick too. */
export async function columnsOf(session: Session, source: string): Promise<readonly ColumnInfo[]> {
  const { options, fileOptions } = session;
  const quietly = { engine: options.engine, files: true, fileOptions, signal: AbortSignal.timeout(WAIT_MS) };
  const stream = streamCells(nodeHost, `EXPLAIN SELECT * FROM ${source}`, session.queryTables(), {
    ...quietly,
    onWarning() {},
  });
  for await (const _ of stream);
  return stream.plan()?.columns ?? [];
}
