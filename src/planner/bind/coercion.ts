import { quoted, type Span } from '../../data/errors';
import { parseTimestamp } from '../../data/time';
import { isNarrow } from '../../data/types/decimal';
import { fromJs } from '../../data/types/definitions';
import type { Type } from '../../data/types/type';
import {
  BOOLEAN,
  commonType,
  DATE,
  isNumeric,
  isTemporal,
  NULL_TYPE,
  NUMBER,
  sameType,
  TIMESTAMP,
  typeName,
} from '../../data/types/type';
import { castKernel } from '../../functions/scalars/cast';
import { constant, onlyWhere } from '../build';
import { fractionsLabel } from '../fractions';
import type { Cast, Expr } from '../plan';
import type { Binder } from './binder';
import { besideBigints, exactType } from './decimals';
import { folded } from './fold';
import { queryZone } from './zone';

export const COMPARISONS = new Set(['=', '<>', '<', '<=', '>', '>=', 'is distinct from']);

/**
 * What it costs to use `expr` as a `type` without being asked to: nothing for its own type, more for a cast that may
 * lose or fail, and Infinity for one that is never made. Text that is not constant is a date only if `readsDates`.
 */
export function castCost(expr: Expr, type: Type, readsDates: boolean): number {
  if (sameType(expr.type, type) || expr.type.kind === 'null') return 0;
  const meant = meantBy(expr);
  if (meant !== expr) return 0.5 + castCost(meant, type, readsDates);
  if (expr.type.kind === 'date' && type.kind === 'timestamp') return 1;
  if (type.kind === 'decimal') return exactType(expr) ? WHOLE_NUMBER_COST : Infinity;
  if (isNumeric(expr.type) && type.kind === 'number') return 3;
  if (expr.kind === 'constant' && expr.type.kind === 'text' && (type.kind === 'time' || type.kind === 'interval')) {
    return fromJs(expr.value, type) === undefined ? Infinity : TEXT_DURATION_COST + Number(type.kind === 'interval');
  }
  if (isTemporal(type) && isSumOfUnknown(expr)) return 6;
  if (expr.type.kind !== 'text' || !isTemporal(type)) return Infinity;
  if (expr.kind === 'constant') {
    if (!isIsoConstant(expr)) return Infinity;
    // As in PostgreSQL, beside a date it is a date even if it has a time: that costs less than casting both sides.
    return String(expr.value).includes(':') === (type.kind === 'timestamp') ? 2 : 2.5;
  }
  // Its time of day must not be dropped where there is a choice.
  return !readsDates ? Infinity : type.kind === 'timestamp' ? 4 : 6;
}

/** Text is a time or an interval only where no form takes it as text or as a date. */
export const TEXT_DURATION_COST = 7;

/** What instances of a class stand for, or else `expr` itself. */
export function meantBy(expr: Expr, at: Span = { start: 0, end: 0 }): Expr {
  const type = expr.type.kind === 'json' ? expr.type.standsFor : undefined;
  return type ? cast({ kind: 'cast', arg: expr, type, mode: 'strict', at }) : expr;
}

/** Values that are about to be compared. Narrow decimals are ordered as their doubles are, which is quicker. */
export function comparable(exprs: readonly Expr[], at: Span): readonly Expr[] {
  const allDoubles = exprs.every(({ type }) => isNarrow(type) || type.kind === 'number' || type.kind === 'null');
  return exprs.map((expr) => (allDoubles && expr.type.kind === 'decimal' ? coerce(expr, NUMBER, at) : expr));
}

/** So low that any count of whole numbers would sooner become bigints than one bigint a number. */
const WHOLE_NUMBER_COST = 1e-9;

/** Like `castCost`, where a number that may be whole can be a bigint too. */
export function argumentCost(expr: Expr, type: Type, readsDates: boolean, binder: Binder): number {
  if (expr.type.kind !== 'number' || type.kind !== 'bigint') return castCost(expr, type, readsDates);
  return hasFractions(expr, binder) ? Infinity : WHOLE_NUMBER_COST;
}

/** `expr` as a `type`. A number becomes a bigint only if it is whole. */
export function coerce(expr: Expr, type: Type, at: Span): Expr {
  if (sameType(expr.type, type)) return expr;
  const meant = type.kind === 'json' ? expr : meantBy(expr, at);
  if (meant !== expr) return coerce(meant, type, at);
  if (expr.kind === 'constant') {
    if (expr.value === null) return constant(null, type);
  }
  if (isTemporal(type) && isSumOfUnknown(expr)) {
    // The result is NULL, but the column must still be read: a later value may give it a type.
    const when: Expr = { kind: 'in', arg: expr, values: [null], type: BOOLEAN };
    return onlyWhere(when, constant(null, type));
  }
  const isGuess = expr.type.kind === 'number' && (type.kind === 'bigint' || type.kind === 'decimal');
  if (isGuess) return cast({ kind: 'cast', arg: expr, type, mode: 'exact', label: fractionsLabel(expr), at });
  return cast({ kind: 'cast', arg: expr, type, mode: type.kind === 'decimal' ? 'exact' : 'strict', at });
}

export function cast(plain: Cast): Expr {
  const zone = queryZone();
  const expr = zone ? { ...plain, zone } : plain;
  return folded(expr, [expr.arg], () => castKernel(expr.arg.type, expr.type, expr));
}

/** The type that can hold the values of all of `exprs`, if there is one. */
export function unifiedType(given: readonly Expr[], readsDates: boolean, binder: Binder): Type | undefined {
  const exprs = given.every(({ type }) => type.kind === 'json' || type.kind === 'null')
    ? given
    : besideBigints(given).map((expr) => meantBy(expr));
  const hasDates = exprs.some(({ type }) => isTemporal(type));
  const duration = exprs.find(({ type }) => type.kind === 'time' || type.kind === 'interval')?.type;
  const isExact = exprs.some(({ type }) => type.kind === 'decimal');
  if (isExact && !exprs.every(exactType))
    return exprs.every(({ type }) => isNumeric(type) || type.kind === 'null') ? NUMBER : undefined;
  let unified: Type | undefined = NULL_TYPE;
  for (const expr of exprs) {
    let own = (isExact && exactType(expr)) || expr.type;
    if (duration && castCost(expr, duration, false) < Infinity) own = duration;
    if (hasDates && own.kind === 'text' && isIsoConstant(expr)) own = DATE;
    else if (hasDates && own.kind === 'text' && readsDates && expr.kind !== 'constant') own = TIMESTAMP;
    unified = commonType(unified, own);
    if (!unified) return undefined;
  }
  return unified?.kind === 'bigint' && exprs.some((expr) => hasFractions(expr, binder)) ? NUMBER : unified;
}

/** Like `unifiedType`, with an error about `what` if there is none. */
export function commonTypeOf(exprs: readonly Expr[], what: string, at: Span, binder: Binder, readsDates = false): Type {
  const type = unifiedType(exprs, readsDates, binder);
  if (type) return type;
  const types = [...new Set(exprs.map((expr) => typeName(expr.type)))].filter((own) => own !== 'null');
  throw binder.typeError(`${what} mixes ${types.join(' and ')}.`, castAdvice(exprs), exprs, at);
}

/** The likeliest fix for values whose types do not go together. */
export function castAdvice(exprs: readonly Expr[]): string {
  const texts = exprs.flatMap((expr) => (expr.kind === 'constant' && typeof expr.value === 'string' ? expr.value : []));
  const notDate = texts.findLast((text) => parseTimestamp(text) === undefined);
  if (notDate !== undefined && exprs.some(({ type }) => isTemporal(type))) {
    return `${quoted(notDate)} is not a date such as '2024-03-04'.`;
  }
  const quotedNumber = texts.find((text) => text.trim() !== '' && Number.isFinite(Number(text)));
  if (quotedNumber !== undefined && exprs.some(({ type }) => isNumeric(type))) {
    return `${quoted(quotedNumber)} is text: write a number without quotes.`;
  }
  if (exprs.length === 1 && /^\p{L}/u.test(texts[0] ?? '')) {
    return `Single quotes make text. A column's name takes double quotes: ${quoted(texts[0])}.`;
  }
  return 'Convert with CAST or TRY_CAST.';
}

/** `x + 1` is taken for a number when `x` has only NULLs, yet `x` might as well be a date or a timestamp. */
export function isSumOfUnknown(expr: Expr): boolean {
  if (expr.kind !== 'call' || expr.type.kind !== 'number' || (expr.name !== '+' && expr.name !== '-')) return false;
  return expr.args.some((arg) => (arg.kind === 'cast' && arg.arg.type.kind === 'null') || isSumOfUnknown(arg));
}

/** Whether `expr` is known to have a value that is not a whole number. */
export function hasFractions(expr: Expr, { context }: Binder): boolean {
  if (expr.type.kind !== 'number') return false;
  if (expr.kind === 'constant') return expr.value !== null && !Number.isInteger(expr.value);
  return context.pathType(fractionsLabel(expr), { start: 0, end: 0 })?.kind === 'number';
}

function isIsoConstant(expr: Expr): boolean {
  return expr.kind === 'constant' && (typeof expr.value !== 'string' || parseTimestamp(expr.value) !== undefined);
}
