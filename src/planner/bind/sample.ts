import { SqlError } from '../../data/errors';
import { isNumeric, NUMBER } from '../../data/types/type';
import type { Expression, Sample } from '../../parser/syntax';
import { columnRef, constant, filtered } from '../build';
import type { Plan } from '../plan';
import { Parts } from '../subqueries/parts';
import type { Clause } from './clause';
import { coerce } from './coercion';
import type { Environment } from './environment';
import { plainClause } from './expressions';
import type { BoundRelation } from './relations';

/**
 * Each row draws a number, and those below the share, or so many of the least, are kept. With a seed the draw comes from
 * the row's place in the input, so that neither threads nor partitions change the sample.
 */
export function bindSample(
  { size, unit, seed, at }: Sample,
  source: BoundRelation,
  environment: Environment,
): BoundRelation {
  const { binder } = environment;
  const clause = plainClause('SAMPLE', environment);
  const amount = unit === 'rows' ? clause.count(size, "A sample's size") : percentage(size, clause);
  if (amount === undefined) throw new SqlError('type', "A sample's size cannot be NULL.", size.at);
  const seedValue = seed && clause.count(seed, "A sample's seed");
  const plan = (): Plan => {
    const all = source.plan();
    const parts = new Parts(binder, at);
    const [input, place] = seedValue === undefined ? [all] : parts.numbered(all, [], []);
    const draw = parts.call('random', ...(place ? [constant(seedValue ?? 0, NUMBER), place] : []));
    if (unit === 'percent') return filtered(input, clause.call('<', [draw, constant(amount / 100, NUMBER)], at));
    const field = binder.newField('draw', NUMBER);
    const fields = [...all.fields, field];
    const drawn: Plan = { kind: 'project', input, exprs: [...all.fields.map(columnRef), draw], fields };
    const keys = [{ expr: columnRef(field), descending: false, nullsFirst: false }];
    return { kind: 'limit', input: { kind: 'sort', input: drawn, keys, fields }, offset: 0, count: amount, fields };
  };
  return { scope: source.scope, plan };
}

function percentage(size: Expression, clause: Clause): number {
  const bound = clause.bind(size);
  const expr = isNumeric(bound.type) ? coerce(bound, NUMBER, size.at) : undefined;
  if (expr?.kind === 'constant' && typeof expr.value === 'number' && expr.value >= 0 && expr.value <= 100)
    return expr.value;
  throw new SqlError('type', "A sample's percentage must be a constant from 0 to 100.", size.at);
}
