import type { Span } from '../../data/errors';
import { quoted, SqlError } from '../../data/errors';
import { intervalUnit } from '../../data/intervals';
import { MICROS_PER_DAY } from '../../data/time';
import { toText } from '../../data/types/definitions';
import { textToInterval } from '../../data/types/interval';
import { INTERVAL, isNumeric, NUMBER, TIMESTAMP } from '../../data/types/type';
import type { Interval } from '../../parser/syntax';
import { constant } from '../build';
import type { Expr } from '../plan';
import type { Clause } from './clause';
import { COMPARISONS, castCost, coerce, meantBy } from './coercion';
import { madeFrom, partsOf } from './interval-parts';

export function bindInterval({ amount, unit, at }: Interval, clause: Clause): Expr {
  const count = clause.bind(amount);
  const one = unit && intervalUnit(unit.text.toLowerCase());
  if (unit && !one) {
    throw new SqlError('syntax', `${quoted(unit.text)} is not a unit of time, such as DAY or MONTH.`, unit.at);
  }
  if (count.kind === 'constant' && count.value !== null && (count.type.kind === 'text' || isNumeric(count.type))) {
    const text = `${toText(count.value, count.type)}${unit ? ` ${unit.text}` : ''}`;
    const cell = textToInterval(text);
    if (cell) return constant(cell, INTERVAL);
    throw new SqlError('type', `${quoted(text)} is not an interval such as '1 day 2 hours'.`, at);
  }
  if (one && (isNumeric(count.type) || count.type.kind === 'null')) {
    return scaled(
      one.map((part) => constant(part, NUMBER)),
      '*',
      count,
      at,
      clause,
    );
  }
  const message = 'An interval is constant text, or a number with a unit.';
  throw clause.binder.typeError(message, 'Write INTERVAL (n) DAY, or CAST(x AS INTERVAL).', [count], at);
}

/** What `name` makes of intervals, or of two timestamps, where it is worked out on their parts. */
export function intervalArithmetic(
  name: string,
  operands: readonly Expr[],
  at: Span,
  clause: Clause,
): Expr | undefined {
  const call = (operator: string, ...args: Expr[]): Expr => clause.call(operator, args, at);
  const [a, b] = operands;
  const isInterval = (expr: Expr | undefined): boolean => expr?.type.kind === 'interval';
  if (name === '-' && b && !isInterval(a) && !isInterval(b)) return elapsed(a, b, at, clause);
  if (!operands.some(isInterval)) return undefined;
  const [first, second] = operands.map((operand) => partsOf(operand, at, clause.binder));
  if ((name === '+' || name === '-') && isInterval(a) && first && (!b || isInterval(b))) {
    return call('to_interval', ...first.map((part, i) => (second ? call(name, part, second[i]) : call(name, part))));
  }
  const isFactor = (expr: Expr | undefined): boolean =>
    expr !== undefined && (isNumeric(expr.type) || expr.type.kind === 'null');
  if ((name === '*' || name === '/') && isInterval(a) && first && isFactor(b))
    return scaled(first, name, b, at, clause);
  if (name === '*' && isInterval(b) && second && isFactor(a)) return scaled(second, name, a, at, clause);

  /** An interval's length, at 30 days to the month. */
  const microsOf = (expr: Expr, parts: readonly Expr[]): Expr => {
    const made = madeFrom(expr, clause.binder);
    if (made?.length === 1) return made[0];
    const add = (sum: Expr, unit: number, i: number): Expr =>
      isZero(parts[i]) ? sum : call('+', sum, call('*', parts[i], constant(unit, NUMBER)));
    return [30 * MICROS_PER_DAY, MICROS_PER_DAY].reduce(add, parts[2]);
  };
  if (COMPARISONS.has(name) && first && second) return call(name, microsOf(a, first), microsOf(b, second));
  const isEpochPart = name === 'date_part' && a.kind === 'constant' && String(a.value).toLowerCase() === 'epoch';
  const [measured, parts] =
    name === 'epoch' && !b ? [a, first] : isEpochPart && operands.length === 2 ? [b, second] : [];
  return measured && parts && isZero(parts[0])
    ? call('/', microsOf(measured, parts), constant(1e6, NUMBER))
    : undefined;
}

/** `a - b` as an interval, if either is a timestamp and the other can be one. */
function elapsed(a: Expr, b: Expr, at: Span, clause: Clause): Expr | undefined {
  const isTime = (expr: Expr): boolean => castCost(expr, TIMESTAMP, true) < Infinity;
  if ([a, b].every((time) => meantBy(time).type.kind !== 'timestamp') || !isTime(a) || !isTime(b)) return undefined;
  // A NULL after the minus is taken for an interval.
  if (b.kind === 'constant' && b.type.kind === 'null') return undefined;
  const micros = [a, b].map((time) => clause.call('epoch_us', [coerce(time, TIMESTAMP, at)], at));
  return clause.call('to_interval', [clause.call('-', micros, at)], at);
}

function isZero(part: Expr): boolean {
  return part.kind === 'constant' && part.value === 0;
}

function scaled(parts: readonly Expr[], operator: '*' | '/', factor: Expr, at: Span, clause: Clause): Expr {
  const times = coerce(factor, NUMBER, at);
  const isAllZero = parts.every(isZero);
  const product = (part: Expr): Expr => {
    if (isZero(part) && !isAllZero) return part;
    return part.kind === 'constant' && part.value === 1 && operator === '*'
      ? times
      : clause.call(operator, [part, times], at);
  };
  return clause.call('to_interval', parts.map(product), at);
}
