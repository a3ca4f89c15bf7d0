import type { Span } from '../../data/errors';
import { SqlError } from '../../data/errors';
import { JSON_TYPE, NUMBER, typeName } from '../../data/types/type';
import type { Call } from '../../parser/syntax';
import { columnRef, flatMapped } from '../build';
import type { Expr, Plan } from '../plan';
import { idsIn } from '../walk';
import type { Binder } from './binder';
import type { Clause } from './clause';
import { coerce } from './coercion';
import type { Unnest } from './collector';
import { pathInto } from './paths';

/** UNNEST in a SELECT list. It stands for the item, whose type is learnt from the data as a path's is. */
export function bindUnnest({ args, at }: Call, clause: Clause): Expr {
  const { collector, binder, rules } = clause;
  if (!['SELECT', 'GROUP BY', 'ORDER BY'].includes(rules.name)) {
    throw new SqlError(
      'syntax',
      `UNNEST cannot be used in ${rules.name}. Put it in FROM, as in FROM t, UNNEST(x) AS u(item).`,
      at,
    );
  }
  const array = arrayOf(clause.bind(args[0]), at);
  const identity = collector.identities.of(array);
  const unnest = collector.unnests.get(identity) ?? { array, field: binder.newField('item', JSON_TYPE), at };
  collector.unnests.set(identity, unnest);
  if (collector.isIn(array)) collector.adopt(unnest.field);
  return pathInto(columnRef(unnest.field), [], at, clause);
}

export function arrayOf(expr: Expr, at: Span): Expr {
  if (expr.type.kind === 'json' || expr.type.kind === 'null') return coerce(expr, JSON_TYPE, at);
  const advice =
    expr.type.kind === 'text' ? 'Split it with STRING_SPLIT, or cast it to JSON.' : 'Write an array as [a, b].';
  throw new SqlError('type', `UNNEST needs an array, not ${typeName(expr.type)}. ${advice}`, at);
}

/** Arrays are unnested side by side, but one that is an item of another waits for the next round. */
export function withUnnests(
  input: Plan,
  unnests: readonly Unnest[],
  binder: Binder,
  lift = (expr: Expr): Expr => expr,
): Plan {
  let plan = input;
  for (let waiting = unnests; waiting.length > 0; ) {
    const pending = new Set(waiting.map(({ field }) => field.id));
    const ready = waiting.filter(({ array }) => !idsIn(array).some((id) => pending.has(id)));
    const made = [...ready.map(({ field }) => field), binder.newField('ordinality', NUMBER)];
    plan = flatMapped(plan, {
      generator: 'unnest',
      args: ready.map(({ array }) => lift(array)),
      made,
      at: ready[0].at,
    });
    waiting = waiting.filter((unnest) => !ready.includes(unnest));
  }
  return plan;
}
