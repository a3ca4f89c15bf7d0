import { quoted, type Span, SqlError } from '../../data/errors';
import { MICROS_PER_DAY } from '../../data/time';
import { isNumeric, NUMBER, TIMESTAMP } from '../../data/types/type';
import { intervalUnit, parseInterval } from '../../functions/scalars/interval';
import type { Interval } from '../../parser/syntax';
import { constant } from '../build';
import type { Expr } from '../plan';
import type { Clause } from './clause';
import { COMPARISONS, castCost, coerce, isSumOfUnknown } from './coercion';

/** An interval exists only while binding, as expressions for its months, days and microseconds. */
export interface IntervalOperand {
  readonly kind: 'interval';
  readonly type: { readonly kind: 'interval' };
  readonly parts: readonly Expr[];
}

export type Operand = Expr | IntervalOperand;

type Call = (name: string, args: readonly Expr[]) => Expr;

export function bindInterval({ amount, unit, at }: Interval, clause: Clause): IntervalOperand {
  const count = clause.bind(amount);
  const one = unit && intervalUnit(unit.text.toLowerCase());
  if (unit && !one) {
    throw new SqlError('syntax', `${quoted(unit.text)} is not a unit of time, such as DAY or MONTH.`, unit.at);
  }
  if (count.kind === 'constant' && count.value !== null && (count.type.kind === 'text' || isNumeric(count.type))) {
    const text = unit ? `${count.value} ${unit.text}` : String(count.value);
    const parts = parseInterval(text);
    if (parts) return constantInterval(parts);
    throw new SqlError('type', `${quoted(text)} is not an interval such as '1 day 2 hours'.`, at);
  }
  if (one && (isNumeric(count.type) || count.type.kind === 'null')) {
    return scaled(constantInterval(one), count, at, (name, args) => clause.call(name, args, at));
  }
  const message = 'An interval is constant text, or a number with a unit.';
  throw clause.binder.typeError(message, 'Write INTERVAL (n) DAY.', [count], at);
}

/** Constant text such as `'15 minutes'`, where a function wants an interval. */
export function asInterval(operand: Operand): IntervalOperand | undefined {
  if (operand.kind === 'interval') return operand;
  if (isSumOfUnknown(operand)) return ofMicros(operand);
  if (operand.kind !== 'constant') return undefined;
  if (operand.type.kind === 'null') return intervalOf([0, 1, 2].map(() => constant(null, NUMBER)));
  const parts = operand.type.kind === 'text' && parseInterval(String(operand.value));
  return parts ? constantInterval(parts) : undefined;
}

/** What `name` makes of intervals, or of two timestamps, where no function of the catalog is involved. */
export function intervalArithmetic(
  name: string,
  operands: readonly Operand[],
  at: Span,
  call: Call,
): Operand | undefined {
  const [a, b] = operands;
  if (name === '-' && b && a.kind !== 'interval' && b.kind !== 'interval') return elapsed(a, b, at, call);
  if (!operands.some(({ kind }) => kind === 'interval')) return undefined;
  if ((name === '+' || name === '-') && a.kind === 'interval' && (!b || b.kind === 'interval')) {
    return intervalOf(a.parts.map((part, i) => call(name, b ? [part, b.parts[i]] : [part])));
  }
  if (name === '*') {
    const [interval, factor] = a.kind === 'interval' ? [a, b] : [b, a];
    const isFactor = factor.kind !== 'interval' && (isNumeric(factor.type) || factor.type.kind === 'null');
    return interval.kind === 'interval' && isFactor ? scaled(interval, factor, at, call) : undefined;
  }
  const [first, second] = operands.map(asInterval);
  if (COMPARISONS.has(name) && first && second) return call(name, [microsOf(first, call), microsOf(second, call)]);
  const isEpochPart = name === 'date_part' && a.kind === 'constant' && String(a.value).toLowerCase() === 'epoch';
  const measured = name === 'epoch' && !b ? first : isEpochPart && operands.length === 2 ? second : undefined;
  // A year has no one length in seconds.
  return measured && isZero(measured.parts[0])
    ? call('/', [microsOf(measured, call), constant(1e6, NUMBER)])
    : undefined;
}

/** `a - b` as an interval, if either is a timestamp and the other can be one. */
function elapsed(a: Expr, b: Expr, at: Span, call: Call): IntervalOperand | undefined {
  const isTime = (expr: Expr): boolean => castCost(expr, TIMESTAMP, true) < Infinity;
  if ((a.type.kind !== 'timestamp' && b.type.kind !== 'timestamp') || !isTime(a) || !isTime(b)) return undefined;
  // A NULL after the minus is taken for an interval, which gives a result that can stand alone.
  if (b.kind === 'constant' && b.type.kind === 'null') return undefined;
  const micros = [a, b].map((time) => call('epoch_us', [coerce(time, TIMESTAMP, at)]));
  return ofMicros(call('-', micros));
}

function ofMicros(micros: Expr): IntervalOperand {
  return intervalOf([constant(0, NUMBER), constant(0, NUMBER), micros]);
}

/** An interval's length, at 30 days to the month. */
function microsOf({ parts }: IntervalOperand, call: Call): Expr {
  const units = [30 * MICROS_PER_DAY, MICROS_PER_DAY];
  return units.reduce((sum: Expr, unit, i) => {
    return isZero(parts[i]) ? sum : call('+', [sum, call('*', [parts[i], constant(unit, NUMBER)])]);
  }, parts[2]);
}

function isZero(part: Expr): boolean {
  return part.kind === 'constant' && part.value === 0;
}

function scaled({ parts }: IntervalOperand, factor: Expr, at: Span, call: Call): IntervalOperand {
  const times = coerce(factor, NUMBER, at);
  const product = (part: Expr): Expr => {
    if (part.kind === 'constant' && (part.value === 0 || part.value === 1)) return part.value === 0 ? part : times;
    return call('*', [part, times]);
  };
  return intervalOf(parts.map(product));
}

function constantInterval(parts: readonly number[]): IntervalOperand {
  return intervalOf(parts.map((part) => constant(part, NUMBER)));
}

function intervalOf(parts: readonly Expr[]): IntervalOperand {
  return { kind: 'interval', type: { kind: 'interval' }, parts };
}
