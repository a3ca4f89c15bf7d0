import { typeName } from '../data/types/type';
import type { Query } from '../parser/syntax';
import type { PlanContext } from '../planner/context';
import type { Plan } from '../planner/plan';
import { planQuery } from '../planner/planner';
import { nodesOf } from '../planner/walk';
import type { Schema } from '../sources/table';
import type { Request } from './backend';

interface Remembered {
  readonly plan: Plan;
  /** All that the plan was made from, besides its text. */
  readonly premises: string;
  readonly uses: readonly (readonly [table: string, column: string])[];
}

/** The last plan of each parsed query. On a small table, planning would be a fifth of a repeated call. */
const remembered = new WeakMap<Query, Remembered>();

export function planWith(
  request: Request,
  schemas: ReadonlyMap<string, Schema>,
  learning: Pick<PlanContext, 'used' | 'pathType'>,
): Plan {
  const { sql, query, resolved, session } = request;
  const { params, functions, strategy = 'auto' } = session.options;
  const premises = params || functions || session.plugins.length > 0 ? undefined : premisesOf(request, schemas);
  const last = remembered.get(query);
  if (last && last.premises === premises) {
    for (const [table, column] of last.uses) learning.used(table, column);
    return last.plan;
  }
  const keys = new Map(resolved.map(({ mention, key }) => [mention, key]));
  const uses: [string, string][] = [];
  let lasting = true;
  const plan = planQuery(query, {
    sql,
    params,
    strategy,
    catalog: session.catalog,
    now() {
      lasting = false;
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
      learning.used(table, column);
    },
    pathType(label, at) {
      lasting = false;
      return learning.pathType(label, at);
    },
  });
  // A join's plan rests on the sizes of its tables too.
  if (lasting && premises && nodesOf(plan).every(({ kind }) => kind !== 'join'))
    remembered.set(query, { plan, premises, uses });
  return plan;
}

function premisesOf({ resolved, session }: Request, schemas: ReadonlyMap<string, Schema>): string {
  const tables = resolved.map(({ key }) => {
    const { columns = [], open, hasEveryColumn } = schemas.get(key) ?? {};
    return [key, open, hasEveryColumn, columns.map(({ name, type }) => `${typeName(type)} ${name}`)];
  });
  return JSON.stringify([session.options.strategy, tables]);
}
