import { nodeHost } from './host/host';
import type * as portable from './index';
import * as library from './library/query';

export type * from './index';
export { BykeyError, checkAggregate, defineAggregate, file } from './index';

// The same functions, with paths, threads and spilling.
export const query: typeof portable.query = (sql, tables, options) => library.query(nodeHost, sql, tables, options);
export const querySync: typeof portable.querySync = (sql, tables, options) =>
  library.querySync(nodeHost, sql, tables, options);
export const stream: typeof portable.stream = (sql, tables, options) => library.stream(nodeHost, sql, tables, options);
export const explain: typeof portable.explain = (sql, tables, options) =>
  library.explain(nodeHost, sql, tables, options);
export const load: typeof portable.load = (table, options) => library.load(nodeHost, table, options);
