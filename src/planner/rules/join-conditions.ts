import { NUMBER, sameType } from '../../data/types/type';
import { conjunction } from '../build';
import type { Call, Expr, Field, Join, JoinKey } from '../plan';
import { idsIn } from '../walk';

/** A test of whether an expression needs no other fields than these. */
export function readsOnly(fields: readonly Field[]): (expr: Expr) => boolean {
  const ids = new Set(fields.map(({ id }) => id));
  return (expr) => idsIn(expr).every((id) => ids.has(id));
}

/** The join with these conditions as its keys, and the rest as its residual. */
export function withCondition(join: Join, conditions: readonly Expr[]): Join {
  const [inLeft, inRight] = [readsOnly(join.left.fields), readsOnly(join.right.fields)];
  const keys: JoinKey[] = [];
  const rest = conditions.filter((condition) => {
    const compared = isEquality(condition) ? condition : notDistinct(condition);
    if (!compared || compared.args.some((arg) => idsIn(arg).length === 0)) return true;
    const [left, right] = inLeft(compared.args[0]) ? compared.args : compared.args.toReversed();
    if (!inLeft(left) || !inRight(right)) return true;
    const nullsMatch = compared !== condition;
    if (sameType(left.type, right.type)) {
      keys.push({ left, right, nullsMatch });
      return false;
    }
    // A number and a bigint that are equal are also equal as numbers. The exact test stays in the residual.
    const rounded = (arg: Expr): Expr => {
      return arg.type.kind === 'number' ? arg : { kind: 'cast', arg, type: NUMBER, mode: 'lenient', at: compared.at };
    };
    keys.push({ left: rounded(left), right: rounded(right), nullsMatch });
    return true;
  });
  return { ...join, keys, residual: conjunction(rest) };
}

/** The `a IS DISTINCT FROM b` that a condition denies. */
function notDistinct(condition: Expr): Call | undefined {
  const [denied] = condition.kind === 'call' && condition.name === 'not' ? condition.args : [];
  return denied?.kind === 'call' && denied.name === 'is distinct from' ? denied : undefined;
}

export function isEquality(expr: Expr): expr is Call {
  return expr.kind === 'call' && expr.name === '=';
}
