import { nodeHost } from './host/host';
import type * as portable from './index';
import * as library from './library/query';
import { openView } from './library/view/open';
import * as writing from './library/write';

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

export const write: typeof portable.write = (sql, tables, destination, options) =>
  writing.write(nodeHost, sql, tables, destination, options);
export const queryArrow: typeof portable.queryArrow = (sql, tables, options) =>
  writing.queryArrow(nodeHost, sql, tables, options);

export const materialize: typeof portable.materialize = (sql, tables, options) =>
  openView(nodeHost, sql, tables, options);
