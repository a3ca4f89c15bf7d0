import { BykeyError, SqlError } from '../data/errors';
import { type Flow, isBatch, type Task } from '../data/flow';
import type { Type } from '../data/types/type';
import { sameType } from '../data/types/type';
import type { Plan, Scan } from '../planner/plan';
import { nodesOf } from '../planner/walk';
import { PathContradiction } from '../runtime/expressions/path';
import { FileSource } from '../sources/files/file';
import { type Schema, SchemaChanged } from '../sources/table';
import type { Backend, Request } from './backend';
import { BEGIN, type RemoteEngine, type RemoteSource } from './engine';
import { Knowledge } from './knowledge';
import { planWith } from './plans';
import type { Session } from './session';
import { open, type Resolved } from './tables';
import { withWhyText } from './why-text';

const TOO_LATE =
  'A late value changed the plan after rows had been given. Add ORDER BY, use query, or name its type in the types option.';

/** A query that is planned here, from the schemas that an engine gives, and run there. */
export function* openRemote(request: Request, engine: RemoteEngine): Task<Backend> {
  const { session, resolved } = request;
  const { catalog, plugins, options, warn, defer } = session;
  const remote = engine[BEGIN]({
    catalog,
    plugins,
    partitions: options.partitions,
    signal: options.signal,
    warn,
    defer,
  });
  const schemas = new Map<string, Schema>();
  for (const table of resolved) {
    if (!schemas.has(table.key)) schemas.set(table.key, yield* remote.open(table.key, yield* sourceOf(table, session)));
  }
  let plan: Plan | undefined;
  const learnt = new Map<string, Type>();
  /** Returns if the query can be planned again. */
  const learnFrom = (error: unknown): void => {
    if (error instanceof PathContradiction && !sameType(learnt.get(error.label), error.type))
      learnt.set(error.label, error.type);
    else if (!(error instanceof SchemaChanged)) throw plan ? withWhyText(error, nodesOf(plan), schemas) : error;
  };
  const planned = (): Plan => {
    plan ??= planWith(request, schemas, {
      used() {},
      pathType: (label) => learnt.get(label) ?? remote.pathType(label),
    });
    return plan;
  };
  function* attempt<T>(use: (plan: Plan, rows: Flow) => Task<T>): Task<T> {
    for (; ; plan = undefined) {
      try {
        return yield* use(planned(), remote.run(planned()));
      } catch (error) {
        learnFrom(error);
      }
    }
  }
  function* stream(): Flow {
    for (let started = false; ; plan = undefined) {
      try {
        for (const item of remote.run(planned())) {
          started ||= isBatch(item);
          yield item;
        }
        return;
      } catch (error) {
        learnFrom(error);
        if (started) throw new BykeyError('type', TOO_LATE);
      }
    }
  }
  return {
    get plan() {
      return plan;
    },
    stats: undefined,
    schemas: () => schemas,
    attempt,
    stream,
    *inferenceScan() {},
    appendix: (plan) => remote.explain(plan),
  };
}

function* sourceOf(resolved: Resolved, session: Session): Task<RemoteSource> {
  const { key, value, mention } = resolved;
  if (mention.kind === 'file' && typeof session.options.files === 'string') {
    const message = "An engine's files cannot be kept inside a folder. Pass the file as a table, or set files to true.";
    throw new SqlError('unsupported', message, mention.at);
  }
  if (value instanceof FileSource) return { kind: 'file', file: value };
  if (value === undefined && mention.kind === 'table')
    return { kind: 'catalog', parts: mention.parts.map(({ text }) => text) };
  const table = yield* open(resolved, session);
  table.keep?.();
  const tables = new Map([[key, table]]);
  yield* new Knowledge(session, tables).settle([
    { table: key, columns: table.schema.columns.map(({ name }) => name), watch: 'all' },
  ]);
  const fields = table.schema.columns.map(({ name, type }, id) => ({ id, name, type }));
  const scan: Scan = { kind: 'scan', table: key, fields, bounds: [], watch: [] };
  return { kind: 'rows', schema: table.schema, batches: session.execution(tables, [scan]).rows(scan) };
}
