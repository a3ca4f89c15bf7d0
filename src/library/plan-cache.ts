import type { Query } from '../parser/syntax';
import type { PlanContext } from '../planner/context';
import type { Plan } from '../planner/plan';
import { planQuery } from '../planner/planner';
import { nodesOf } from '../planner/walk';
import type { Schema } from '../sources/table';
import type { Request } from './backends/backend';

interface CachedPlan {
  readonly plan: Plan;
  /** Everything but the SQL text that the plan depends on. */
  readonly cacheKey: string;
  readonly uses: readonly (readonly [table: string, column: string])[];
}

/** The last plan of each parsed query. On a small table, planning would be a fifth of a repeated call. */
const cache = new WeakMap<Query, CachedPlan>();

/** Plans a query with the schemas as they are known now, or reuses its last plan if they are the same. */
export function planWith(
  request: Request,
  schemas: ReadonlyMap<string, Schema>,
  inference: Pick<PlanContext, 'used' | 'pathType'>,
): Plan {
  const { sql, query, resolved, session } = request;
  const { params, functions, strategy = 'auto' } = session.options;
  const cacheKey =
    params || functions || session.mode.view || session.plugins.length > 0 ? undefined : cacheKeyOf(request, schemas);
  const last = cache.get(query);
  if (last && last.cacheKey === cacheKey) {
    for (const [table, column] of last.uses) inference.used(table, column);
    return last.plan;
  }
  const keys = new Map(resolved.map(({ mention, key }) => [mention, key]));
  const uses: [string, string][] = [];
  let reusable = true;
  const plan = planQuery(query, {
    sql,
    params,
    strategy,
    zone: session.zone,
    keepsStates: session.mode.view !== undefined,
    remote: Boolean(session.options.engine),
    catalog: session.catalog,
    now() {
      reusable = false;
      return session.began;
    },
    table(mention) {
      const key = keys.get(mention) ?? '';
      const schema = schemas.get(key);
      if (!schema) throw new Error(`The table ${key} is not open.`);
      return { key, schema };
    },
    used(table, column) {
      uses.push([table, column]);
      inference.used(table, column);
    },
    pivotValues(label) {
      reusable = false;
      return request.pivots.get(label);
    },
    pathType(label, at) {
      reusable = false;
      return inference.pathType(label, at);
    },
  });
  // A join's plan depends on the sizes of its tables too.
  if (reusable && cacheKey && nodesOf(plan).every(({ kind }) => kind !== 'join'))
    cache.set(query, { plan, cacheKey, uses });
  return plan;
}

function cacheKeyOf({ resolved, session }: Request, schemas: ReadonlyMap<string, Schema>): string {
  const tables = resolved.map(({ key }) => {
    const { columns = [], open, hasEveryColumn } = schemas.get(key) ?? {};
    return [key, open, hasEveryColumn, columns.map(({ name, type }) => `${JSON.stringify(type)} ${name}`)];
  });
  return JSON.stringify([session.zone, session.options.strategy, Boolean(session.options.engine), tables]);
}
