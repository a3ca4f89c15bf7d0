import { SqlError } from '../../data/errors';
import { immediately, type Task } from '../../data/flow';
import { sameType, type Type } from '../../data/types/type';
import { FileSource } from '../../sources/files/file';
import { type Schema, SchemaChanged } from '../../sources/table';
import { SchemaInference } from '../inference/schema-inference';
import { planWith } from '../plan-cache';
import type { Session } from '../session';
import { openTable, type Resolved } from '../tables';
import type { Backend, Request } from './backend';
import { BEGIN, type RemoteEngine, type RemoteSource } from './engine';

/** Opens a query's tables on an engine. The query is planned here, from the engine's schemas, and run there. */
export function* openRemote(request: Request, engine: RemoteEngine): Task<Backend> {
  const { session, resolved } = request;
  const { catalog, plugins, warn, defer } = session;
  const { partitions, signal } = session.options;
  const remote = engine[BEGIN]({ catalog, plugins, partitions, signal, warn, defer });
  const schemas = new Map<string, Schema>();
  for (const table of resolved) {
    if (!schemas.has(table.key)) schemas.set(table.key, yield* remote.open(table.key, yield* sourceOf(table, session)));
  }
  // The engine widens its own types. These come from expressions that it hands back to be computed here.
  const widened = new Map<string, Type>();
  const pathType = (label: string): Type | undefined => widened.get(label) ?? remote.pathType(label);
  return {
    tooLate:
      'A late value changed the plan after rows had been given. Add ORDER BY, use query, or name its type in the types option.',
    schemas: () => schemas,
    plan: () => immediately(planWith(request, schemas, { used() {}, pathType })),
    run: (plan) => remote.run(plan),
    stream: (plan) => remote.run(plan),
    learnFrom(error) {
      if (!(error instanceof SchemaChanged) || error.change?.kind !== 'expression') return immediately(false);
      const { label, type } = error.change;
      const before = widened.get(label);
      widened.set(label, type);
      return immediately(!before || !sameType(before, type));
    },
    explain: (plan) => remote.explain(plan),
  };
}

function* sourceOf(resolved: Resolved, session: Session): Task<RemoteSource> {
  const { key, value, mention } = resolved;
  if (mention.kind === 'file' && typeof session.options.files === 'string') {
    const message = "An engine's files cannot be kept inside a folder. Pass the file as a table, or set files to true.";
    throw new SqlError('unsupported', message, mention.at);
  }
  if (value instanceof FileSource) return { kind: 'file', file: value, zone: session.zone };
  if (value === undefined && mention.kind === 'table')
    return { kind: 'catalog', parts: mention.parts.map(({ text }) => text) };
  const table = yield* openTable(resolved, session);
  table.keep?.();
  const inference = new SchemaInference(new Map([[key, table]]), session);
  yield* inference.confirmAll();
  return { kind: 'rows', schema: table.schema, batches: inference.read(key, table.schema.columns) };
}
