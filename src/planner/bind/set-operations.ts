import { counted, quoted, type Span, SqlError } from '../../data/errors';
import { foldName } from '../../data/names';
import { NUMBER, sameType } from '../../data/types/type';
import type { QueryBody, SetOperation, Union } from '../../parser/syntax';
import { columnRef, constant, distinctRows, filtered, NULL, picked } from '../build';
import type { Expr, Field, Plan } from '../plan';
import { Parts } from '../subqueries/parts';
import type { Binder } from './binder';
import { coerce, commonTypeOf } from './coercion';

/** One side of a set operation, and where it was written. */
interface Side {
  readonly plan: Plan;
  readonly at: Span;
}

/** Operations apply from the left. A run of UNIONs is one node, so that a long one is not deep. */
export function bindSetOperations({ first, rest, at }: Union, bind: (body: QueryBody) => Plan, binder: Binder): Plan {
  let plan = bind(first);
  for (let from = 0, to = 1; from < rest.length; from = to++) {
    const { operator, byName, all } = rest[from];
    while (operator === 'UNION' && rest[to]?.operator === operator && rest[to].byName === byName) to++;
    const run = rest.slice(from, to);
    const sides = [{ plan, at: first.at }, ...run.map(({ body }) => ({ plan: bind(body), at: body.at }))];
    const inputs = conformed(byName ? alignedByName(sides, binder) : sides, operator, at, binder);
    if (!inputs) continue;
    plan = operator === 'UNION' ? unionOf(inputs, run, binder) : compared(inputs, operator, all, new Parts(binder, at));
  }
  return plan;
}

function unionOf(inputs: readonly Plan[], run: readonly SetOperation[], binder: Binder): Plan {
  // The last UNION without ALL removes the duplicates of everything up to it.
  const deduplicated = run.findLastIndex(({ all }) => !all) + 2;
  if (deduplicated < 2) return unionAll(inputs, binder);
  const head = distinctRows(unionAll(inputs.slice(0, deduplicated), binder), binder.newField);
  return deduplicated === inputs.length ? head : unionAll([head, ...inputs.slice(deduplicated)], binder);
}

function unionAll(inputs: readonly Plan[], { newField }: Binder): Plan {
  return { kind: 'union', inputs, fields: inputs[0].fields.map(({ name, type }) => newField(name, type)) };
}

/**
 * INTERSECT and EXCEPT group the rows of both sides, and keep a group by the sides that it has rows from. With ALL, the
 * copies of a row are first numbered on each side, which makes them distinct.
 */
function compared(sides: readonly Plan[], operator: string, all: boolean, parts: Parts): Plan {
  const { binder } = parts;
  const tagged = sides.map((side, i): Plan => {
    const input = all ? parts.numbered(side, side.fields.map(columnRef), [])[0] : side;
    const { exprs, fields } = picked(input, input.fields, binder.newField);
    const tag = binder.newField('side', NUMBER);
    return { kind: 'project', input, exprs: [...exprs, constant(i + 1, NUMBER)], fields: [...fields, tag] };
  });
  const both = unionAll(tagged, binder);
  const columns = both.fields.map(columnRef);
  const calls = ['min', 'max'].map((name) => parts.aggregate(name, ...columns.slice(-1)));
  const [groups, keys, [least, greatest]] = parts.grouped(both, columns.slice(0, -1), calls);
  const reason = `${operator} needs only the sides that each row comes from, which MIN and MAX combine before the shuffle`;
  const isKept =
    operator === 'INTERSECT' ? parts.call('<', least, greatest) : parts.call('=', greatest, constant(1, NUMBER));
  const fields = sides[0].fields.map(({ name, type }) => binder.newField(name, type));
  return {
    kind: 'project',
    input: filtered({ ...groups, reason }, isKept),
    exprs: keys.slice(0, fields.length),
    fields,
  };
}

/** Every side with the columns of all, in order of first mention, and NULL for those that it lacks. */
function alignedByName(sides: readonly Side[], binder: Binder): Side[] {
  const names = new Map<string, string>();
  for (const { name } of sides.flatMap(({ plan }) => plan.fields))
    if (!names.has(foldName(name))) names.set(foldName(name), name);
  return sides.map(({ plan, at }) => {
    const positions = new Map(plan.fields.map(({ name }, i) => [foldName(name), i]));
    const twice = plan.fields.find(({ name }, i) => positions.get(foldName(name)) !== i);
    if (twice)
      throw new SqlError('name', `This side of UNION BY NAME has ${quoted(twice.name)} twice. Rename one.`, at);
    if (names.size === 0) return { plan, at };
    const exprs = [...names.keys()].map((name) =>
      positions.has(name) ? outputOf(plan, positions.get(name) ?? 0) : NULL,
    );
    const fields = [...names.values()].map((name, i) => binder.newField(name, exprs[i].type));
    return { plan: { kind: 'project', input: plan, exprs, fields }, at };
  });
}

/** The sides with the same types, or nothing if none has a column. */
function conformed(sides: readonly Side[], operator: string, at: Span, binder: Binder): Plan[] | undefined {
  // `*` over a table without rows has no columns of its own, and fits any others.
  const fitsAny = (plan: Plan): boolean => plan.fields.length === 0 && binder.haveEveryColumn.has(plan);
  const shaped = sides.filter(({ plan }) => !fitsAny(plan));
  if (shaped.length === 0) return undefined;
  const { fields } = shaped[0].plan;
  const misfit = shaped.find(({ plan }) => plan.fields.length !== fields.length);
  if (misfit) {
    const widths = `${counted(misfit.plan.fields.length, 'column')}, but the first has ${fields.length}`;
    throw new SqlError('type', `This side of ${operator} has ${widths}. Select as many on each side.`, misfit.at);
  }
  const types = fields.map(({ name }, i) => {
    return commonTypeOf(
      shaped.map(({ plan }) => outputOf(plan, i)),
      `Column ${quoted(name)} of ${operator}`,
      at,
      binder,
    );
  });
  const newFields = (): Field[] => fields.map(({ name }, i) => binder.newField(name, types[i]));
  return sides.map(({ plan, at }): Plan => {
    if (fitsAny(plan)) return { kind: 'values', rows: [], fields: newFields() };
    if (plan.fields.every(({ type }, i) => sameType(type, types[i]))) return plan;
    const exprs = plan.fields.map((field, i) => coerce(columnRef(field), types[i], at));
    return { kind: 'project', input: plan, exprs, fields: newFields() };
  });
}

/** A plan's column, as a constant if it is one, since a constant fits more types. */
function outputOf(plan: Plan, position: number): Expr {
  const expr = plan.kind === 'project' ? plan.exprs[position] : undefined;
  return expr?.kind === 'constant' ? expr : columnRef(plan.fields[position]);
}
