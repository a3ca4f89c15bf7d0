import { NUMBER, sameType } from '../../data/types/type';
import { conjunction } from '../build';
import type { Call, Expr, Field, Join, Plan } from '../plan';
import { idsIn } from '../walk';

/** A test of whether an expression needs no other fields than these. */
export function readsOnly(fields: readonly Field[]): (expr: Expr) => boolean {
  const ids = new Set(fields.map(({ id }) => id));
  return (expr) => idsIn(expr).every((id) => ids.has(id));
}

/** The written order, except that an input which no equality ties to those before it waits for one that does. */
export function joinOrder(inputs: readonly Plan[], conditions: readonly Expr[]): Plan[] {
  const owners = new Map(inputs.flatMap((input) => input.fields.map(({ id }) => [id, input])));
  const inputsIn = (expr: Expr): (Plan | undefined)[] => [...new Set(idsIn(expr).map((id) => owners.get(id)))];
  const ties = conditions.filter(isEquality).flatMap(({ args }) => {
    const [a, b] = args.map(inputsIn);
    return [
      { from: a, to: b },
      { from: b, to: a },
    ].filter(({ from, to }) => from.length > 0 && to.length === 1);
  });
  const waiting = new Set<Plan | undefined>(inputs);
  return inputs.map(() => {
    const tied = new Set(ties.flatMap(({ from, to }) => (from.some((input) => waiting.has(input)) ? [] : to)));
    const candidates = inputs.filter((input) => waiting.has(input));
    const next = candidates.find((input) => tied.has(input)) ?? candidates[0];
    waiting.delete(next);
    return next;
  });
}

/** The join with these conditions as its keys, and the rest as its residual. */
export function withCondition(join: Join, conditions: readonly Expr[]): Join {
  const [inLeft, inRight] = [readsOnly(join.left.fields), readsOnly(join.right.fields)];
  const keys: Join['keys'][number][] = [];
  const rest = conditions.filter((condition) => {
    if (!isEquality(condition) || condition.args.some((arg) => idsIn(arg).length === 0)) return true;
    const [left, right] = inLeft(condition.args[0]) ? condition.args : condition.args.toReversed();
    if (!inLeft(left) || !inRight(right)) return true;
    if (sameType(left.type, right.type)) {
      keys.push({ left, right });
      return false;
    }
    // A number and a bigint that are equal are also equal as numbers. The exact test stays in the residual.
    const rounded = (arg: Expr): Expr => {
      return arg.type.kind === 'number' ? arg : { kind: 'cast', arg, type: NUMBER, mode: 'lenient', at: condition.at };
    };
    keys.push({ left: rounded(left), right: rounded(right) });
    return true;
  });
  return { ...join, keys, residual: conjunction(rest) };
}

export function isEquality(expr: Expr): expr is Call {
  return expr.kind === 'call' && expr.name === '=';
}
