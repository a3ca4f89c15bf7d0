// Arithmetic works on an interval's months, days and microseconds as three columns of numbers. They are taken straight
// from the call that would put them together, so most queries never make an interval for a row.

import type { Span } from '../../data/errors';
import { MICROS_PER_DAY } from '../../data/time';
import type { IntervalCell } from '../../data/types/interval';
import { INTERVAL, NUMBER } from '../../data/types/type';
import { constant } from '../build';
import type { Expr } from '../plan';
import type { Binder } from './binder';
import { castCost, coerce, isSumOfUnknown } from './coercion';

/** Whether `expr` can stand where an interval is wanted, as the text `'15 minutes'` can. */
export function mayBeInterval(expr: Expr): boolean {
  return (
    isSumOfUnknown(expr) ||
    (castCost(expr, INTERVAL, false) < Infinity && (expr.kind === 'constant' || expr.type.kind === 'interval'))
  );
}

export function partsOf(operand: Expr, at: Span, binder: Binder): readonly Expr[] | undefined {
  if (!mayBeInterval(operand)) return undefined;
  const zero = constant(0, NUMBER);
  if (isSumOfUnknown(operand)) return [zero, zero, operand];
  const expr = coerce(operand, INTERVAL, at);
  if (expr.kind === 'constant') {
    const cell = expr.value as IntervalCell | null;
    return [cell?.months, cell?.days, cell?.micros].map((part) => constant(part ?? null, NUMBER));
  }
  const args = madeFrom(expr, binder);
  if (args?.length === 3) return args;
  const call = (name: string, ...operands: Expr[]): Expr => ({
    kind: 'call',
    name,
    signature: 0,
    args: operands,
    type: NUMBER,
    at,
  });
  const day = constant(MICROS_PER_DAY, NUMBER);
  if (args) return [zero, call('//', args[0], day), call('%', args[0], day)];
  return [1, 2, 3].map((n) => call('interval_part', expr, constant(n, NUMBER)));
}

/** The arguments of the call that makes an interval: its parts, or its microseconds alone. */
export function madeFrom(expr: Expr, { context }: Binder): readonly Expr[] | undefined {
  return expr.kind === 'call' && expr.name === 'to_interval' && !context.catalog.get(expr.name)?.origin
    ? expr.args
    : undefined;
}
