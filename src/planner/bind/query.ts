import { counted, quoted, SqlError } from '../../data/errors';
import { foldName } from '../../data/names';
import { sameType } from '../../data/types/type';
import type { Expression, Query, QueryBody, Select, Union, Values } from '../../parser/syntax';
import { columnRef, distinctRows } from '../build';
import type { Expr, Field, Plan } from '../plan';
import type { Binder } from './binder';
import { coerce, commonTypeOf } from './coercion';
import type { Environment } from './environment';
import { plainClause } from './expressions';
import { bindRelation, derived } from './relations';
import { bindSelect } from './select';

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
      return bindUnion(body, environment);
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

function bindUnion({ first, rest, at }: Union, environment: Environment): Plan {
  const { binder } = environment;
  const bodies = [first, ...rest.map(({ body }) => body)];
  const bound = bodies.map((body) => bindBody(body, environment));
  // `*` over a table without rows has no columns of its own, and fits any others.
  const fitsAny = (plan: Plan): boolean => plan.fields.length === 0 && binder.haveEveryColumn.has(plan);
  const model = bound.find((plan) => !fitsAny(plan));
  if (!model) return bound[0];
  const misfit = bound.findIndex((plan) => !fitsAny(plan) && plan.fields.length !== model.fields.length);
  if (misfit >= 0) {
    const widths = `${counted(bound[misfit].fields.length, 'column')}, but the first has ${model.fields.length}`;
    throw new SqlError('type', `This side of UNION has ${widths}. Select as many on each side.`, bodies[misfit].at);
  }
  const shaped = bound.filter((plan) => !fitsAny(plan));
  const columns = model.fields.map(({ name }, i) => {
    const exprs = shaped.map((plan) => outputOf(plan, i));
    return { name, type: commonTypeOf(exprs, `Column ${quoted(name)} of UNION`, at, binder) };
  });
  const newFields = (): Field[] => columns.map(({ name, type }) => binder.newField(name, type));
  const inputs = bound.map((plan, i): Plan => {
    return fitsAny(plan)
      ? { kind: 'values', rows: [], fields: newFields() }
      : conformed(plan, columns, bodies[i], binder);
  });
  const unionOf = (parts: readonly Plan[]): Plan => ({ kind: 'union', inputs: parts, fields: newFields() });
  // The last UNION without ALL removes the duplicates of everything up to it.
  const deduplicated = rest.findLastIndex(({ all }) => !all) + 2;
  if (deduplicated < 2) return unionOf(inputs);
  const head = distinctRows(unionOf(inputs.slice(0, deduplicated)), binder.newField);
  return deduplicated === inputs.length ? head : unionOf([head, ...inputs.slice(deduplicated)]);
}

/** A plan's column, as a constant if it is one, since a constant fits more types. */
function outputOf(plan: Plan, position: number): Expr {
  const expr = plan.kind === 'project' ? plan.exprs[position] : undefined;
  return expr?.kind === 'constant' ? expr : columnRef(plan.fields[position]);
}

function conformed(input: Plan, columns: readonly Omit<Field, 'id'>[], { at }: QueryBody, binder: Binder): Plan {
  if (input.fields.every(({ type }, i) => sameType(type, columns[i].type))) return input;
  const exprs = input.fields.map((field, i) => coerce(columnRef(field), columns[i].type, at));
  return { kind: 'project', input, exprs, fields: columns.map(({ name, type }) => binder.newField(name, type)) };
}
