import { nodeHost } from '../host/host';
import type { ColumnInfo } from '../library/options';
import { streamCells } from '../library/query';
import type { Session } from './session';

/** The columns of a query's result. It is planned from a sample and not run, so a huge file is quick too. */
export function columnsOf(
  session: Session,
  sql: string,
  signal: AbortSignal,
  views = session.views,
): Promise<readonly ColumnInfo[]> {
  // Where the query has room before it, the word goes there, so that an error's place stays the same.
  const explained = `EXPLAIN ${sql.replace(/^ {8}/, '')}`;
  return session.call(signal, views, async (options) => {
    const stream = streamCells(nodeHost, explained, session.queryTables(), { ...options, onWarning() {} });
    for await (const _ of stream);
    return stream.plan()?.columns ?? [];
  });
}
