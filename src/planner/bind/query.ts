import { counted, quoted, SqlError } from '../../data/errors';
import { foldName } from '../../data/names';
import type { Expression, Query, QueryBody, Select, Values } from '../../parser/syntax';
import type { Plan } from '../plan';
import { coerce, commonTypeOf } from './coercion';
import type { Environment } from './environment';
import { plainClause } from './expressions';
import { bindRelation, derived } from './relations';
import { bindSelect } from './select';
import { bindSetOperations } from './set-operations';

/** A query weighs as much as several expressions against the bound on expansion. */
const QUERY_STEPS = 10;

export function bindQuery(query: Query, outer: Environment): Plan {
  const { binder } = outer;
  binder.step(query.at, QUERY_STEPS);
  const environment = withCommonTables(query, outer);
  const input = bindOrdered(query, environment);
  const count = rowCount(query.limit, 'LIMIT', environment) ?? Infinity;
  const offset = rowCount(query.offset, 'OFFSET', environment) ?? 0;
  if (count === Infinity && offset === 0) return input;
  const plan: Plan = { kind: 'limit', input, offset, count, fields: input.fields };
  if (binder.haveEveryColumn.has(input)) binder.haveEveryColumn.add(plan);
  return plan;
}

function withCommonTables(query: Query, outer: Environment): Environment {
  const names = new Set<string>();
  let environment = outer;
  for (const definition of query.with) {
    const { text, at } = definition.name;
    if (names.has(foldName(text))) throw new SqlError('name', `WITH defines ${quoted(text)} twice. Rename one.`, at);
    names.add(foldName(text));
    environment = { ...outer, commonTables: { definition, environment } };
  }
  return environment;
}

/** The ORDER BY of anything but a SELECT is that of a `SELECT *` over it. */
function bindOrdered({ body, orderBy, at }: Query, environment: Environment): Plan {
  if (body.kind === 'select') return bindSelect(body, bindRelation(body.from, environment), orderBy, environment);
  const plan = bindBody(body, environment);
  if ('length' in orderBy && orderBy.length === 0) return plan;
  const all: Select = { kind: 'select', distinct: false, items: [{ kind: 'star', exclude: [], at }], windows: [], at };
  return bindSelect(all, derived(plan, environment.binder), orderBy, environment);
}

function bindBody(body: QueryBody, environment: Environment): Plan {
  switch (body.kind) {
    case 'select':
      return bindSelect(body, bindRelation(body.from, environment), [], environment);
    case 'values':
      return bindValues(body, environment);
    case 'union':
      return bindSetOperations(body, (part) => bindBody(part, environment), environment.binder);
    case 'query':
      return bindQuery(body, environment);
  }
}

function rowCount(expression: Expression | undefined, clause: string, environment: Environment): number | undefined {
  return expression && plainClause(clause, environment).count(expression, clause);
}

function bindValues({ rows, at }: Values, environment: Environment): Plan {
  const { binder } = environment;
  const clause = plainClause('VALUES', environment);
  const width = rows[0].length;
  const bound = rows.map((row) => {
    if (row.length === width) return row.map((cell) => clause.bind(cell));
    const message = `This row of VALUES has ${counted(row.length, 'value')}, but the first has ${width}.`;
    throw new SqlError('syntax', message, row[0]?.at ?? at);
  });
  const fields = rows[0].map((_, i) => {
    const cells = bound.map((row) => row[i]);
    return binder.newField(`column${i + 1}`, commonTypeOf(cells, `Column ${i + 1} of VALUES`, at, binder));
  });
  return { kind: 'values', rows: bound.map((row) => row.map((cell, i) => coerce(cell, fields[i].type, at))), fields };
}
