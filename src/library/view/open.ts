import type { Host } from '../../runtime/host';
import { tablesNow } from '../arguments';
import { Session } from '../session';
import type { Tables } from '../tables';
import type { MaterializeOptions, View } from './materialize';

/** The rest is loaded only when a program makes a view. */
export async function openView<Row>(
  host: Host,
  sql: string,
  tables: Tables = {},
  options: MaterializeOptions = {},
): Promise<View<Row>> {
  const [session, given] = [new Session(host, options, {}), tablesNow(tables)];
  return (await import('./materialize')).materialize(session, sql, given);
}
