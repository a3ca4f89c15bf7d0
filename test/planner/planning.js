import { typeNamed } from '../../src/data/types/type';
import { catalogOf } from '../../src/functions/catalog.ts';
import { parse } from '../../src/parser/parse.ts';
import { planQuery } from '../../src/planner/planner.ts';
import { nodesOf } from '../../src/planner/walk.ts';

export function schemaOf(types, traits = {}) {
  const columns = Object.entries(types).map(([name, type]) => ({ name, type: typeNamed(type), certain: true }));
  return { label: 'array', columns, open: false, rows: 100, details: [], ...traits };
}

/** The tables of the golden scripts. */
const SCHEMAS = {
  t: schemaOf({
    id: 'number',
    k: 'text',
    g: 'text',
    v: 'number',
    f: 'number',
    b: 'bigint',
    ok: 'boolean',
    d: 'date',
    ts: 'timestamp',
    j: 'json',
  }),
  u: schemaOf({ k: 'text', label: 'text', w: 'number' }, { rows: 5 }),
  empty: schemaOf({}, { rows: 0, hasEveryColumn: true }),
};

/** Plans `sql` with no data. Any part of the context can be given, and `schemas` in place of `table`. */
export function plan(sql, { schemas = SCHEMAS, ...context } = {}) {
  return planQuery(parse(sql).query, {
    sql,
    params: undefined,
    catalog: catalogOf([]),
    strategy: 'auto',
    now: () => 0,
    table: ({ parts }) => ({ key: parts.at(-1).text, schema: schemas[parts.at(-1).text] }),
    used() {},
    pathType() {},
    ...context,
  });
}

export function nodes(root, kind) {
  return nodesOf(root).filter((node) => node.kind === kind);
}

/** The error that planning `sql` throws. */
export function failure(sql, context) {
  try {
    plan(sql, context);
  } catch (error) {
    return error;
  }
  throw new Error(`Expected this to fail: ${sql}`);
}
