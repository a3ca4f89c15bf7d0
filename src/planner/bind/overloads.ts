import { counted, type Span, SqlError } from '../../data/errors';
import { unitName } from '../../data/intervals';
import type { DecimalType, Type } from '../../data/types/type';
import { commonType, isTemporal, NULL_TYPE, NUMBER, TIME, typeNamed, WHOLE_DECIMAL } from '../../data/types/type';
import type { Parameter, Signature, SqlFunction } from '../../functions/definition';
import { isClockPart } from '../../functions/scalars/times';
import type { Expr, Invocation } from '../plan';
import type { Binder } from './binder';
import {
  argumentCost,
  COMPARISONS,
  castAdvice,
  coerce,
  hasFractions,
  meantBy,
  TEXT_DURATION_COST,
  unifiedType,
} from './coercion';
import { besideBigints, exactType, isDeclaredDecimal } from './decimals';
import { mayBeInterval, partsOf } from './interval-parts';
import { queryZone } from './zone';

/** Picks the form of a function that needs the cheapest casts, and makes them. `written` is the name that was used. */
export function invoke(
  definition: SqlFunction,
  written: string,
  given: readonly Expr[],
  at: Span,
  binder: Binder,
): Invocation {
  const operands = prepared(definition, besideBigints(given), at);
  const signatures: readonly Signature[] = definition.signatures;
  const readsDates =
    (definition.kind === 'scalar' && definition.parsesDates) ||
    operands.some(({ type }) => type.kind === 'interval' || isTemporal(type));
  let best: { signature: number; cost: number; same: Type } | undefined;
  for (let signature = 0; signature < signatures.length && best?.cost !== 0; signature++) {
    const { cost, same } = costOf(signatures[signature], operands, readsDates, binder);
    if (cost < (best?.cost ?? Infinity)) best = { signature, cost, same };
  }
  if (!best) throw mismatch(definition, written, operands, at, binder);
  const { signature, same } = best;
  const form = signatures[signature];
  const decimals = decimalTypes(form, operands);
  const args = operands.flatMap((operand, i): Expr | readonly Expr[] => {
    const parameter = parameterAt(form, i);
    if (parameter === 'parts') return partsOf(operand, at, binder) ?? [];
    if (parameter === 'any') return operand;
    return coerce(
      operand,
      parameter === 'same' ? same : parameter === 'decimal' ? decimals[i] : typeNamed(parameter),
      at,
    );
  });
  const constants = args.map((arg) => (arg.kind === 'constant' ? arg.value : undefined));
  const type =
    form.returns === 'same'
      ? same
      : form.returns === 'decimal'
        ? (form.decimalResult?.(decimals, constants) ?? decimals[0])
        : typeNamed(form.returns);
  // A user's function may have taken the main name of the built-in that an alias leads to.
  const name = binder.context.catalog.get(definition.name) === definition ? definition.name : written;
  const zone = queryZone();
  return zone ? { name, signature, args, type, at, zone } : { name, signature, args, type, at };
}

/** A user's function gets decimals as doubles. Text that is given to HOUR and its kin may be a clock time. */
function prepared(definition: SqlFunction, operands: readonly Expr[], at: Span): readonly Expr[] {
  // NULLIF gives its first argument as it is.
  if (definition.origin || (definition.name === 'nullif' && operands[0]?.type.kind !== 'decimal'))
    return operands.map((one) => (one.type.kind === 'decimal' ? coerce(one, NUMBER, at) : one));
  const [first] = operands;
  const part =
    definition.name === 'date_part' && first?.kind === 'constant' ? unitName(String(first.value)) : definition.name;
  const last = operands.length > 0 && isClockPart(part ?? '') ? meantBy(operands[operands.length - 1], at) : undefined;
  return last?.type.kind === 'text' ? operands.with(-1, coerce(last, TIME, at)) : operands;
}

/** By argument, the type that it has as a decimal. */
function decimalTypes(form: Signature, operands: readonly Expr[]): DecimalType[] {
  if (!form.args.includes('decimal')) return [];
  const own = operands.map((operand) => exactType(meantBy(operand)) ?? WHOLE_DECIMAL);
  return form.decimalResult ? own : own.fill(own.reduce((a, b) => commonType(a, b) as DecimalType));
}

/** A form for decimals needs one. Beside a declared one, a column of numbers is taken to be whole, as beside a bigint. */
function decimalCost(operand: Expr, form: Signature, operands: readonly Expr[], binder: Binder): number {
  if (!operands.some(({ type }, i) => type.kind === 'decimal' && parameterAt(form, i) === 'decimal')) return Infinity;
  if (exactType(operand)) return 0;
  const mayBeWhole = operand.kind !== 'constant' && operand.type.kind === 'number' && !hasFractions(operand, binder);
  return mayBeWhole && form.decimalResult && operands.some(isDeclaredDecimal) ? 1 : Infinity;
}

const NO_FIT = { cost: Infinity, same: NULL_TYPE } as const;

function costOf(
  signature: Signature,
  operands: readonly Expr[],
  readsDates: boolean,
  binder: Binder,
): { cost: number; same: Type } {
  if (!takes(signature, operands.length)) return NO_FIT;
  let cost = 0;
  const alike: Expr[] = [];
  for (let i = 0; i < operands.length && cost < Infinity; i++) {
    const operand = operands[i];
    const parameter = parameterAt(signature, i);
    if (parameter === 'parts')
      cost += operand.type.kind === 'interval' ? 0 : mayBeInterval(operand) ? TEXT_DURATION_COST : Infinity;
    else if (parameter === 'decimal') cost += decimalCost(operand, signature, operands, binder);
    else if (parameter === 'same') alike.push(operand);
    else if (parameter !== 'any') cost += argumentCost(operand, typeNamed(parameter), readsDates, binder);
  }
  const same = alike.length > 0 ? unifiedType(alike, readsDates, binder) : NULL_TYPE;
  if (!same) return NO_FIT;
  for (const expr of alike) cost += argumentCost(expr, same, readsDates, binder);
  return { cost, same };
}

function takes({ args, rest }: Signature, count: number): boolean {
  return rest ? count >= args.length : count === args.length;
}

function parameterAt({ args, rest }: Signature, position: number): Parameter {
  return args[position] ?? rest;
}

const SHOWN: Partial<Record<Parameter, string>> = { same: 'one type', parts: 'interval', decimal: 'number' };
const DAY_NUMBERS =
  'For seconds since 1970, use TO_TIMESTAMP. For a spreadsheet\'s day numbers, make the column a date with the types option (--types), and set dateFormat (--date-format) to "excel".';

function mismatch(
  definition: SqlFunction,
  written: string,
  operands: readonly Expr[],
  at: Span,
  binder: Binder,
): Error {
  const exprs = operands;
  const types = operands.map(({ type }) => (type.kind === 'decimal' ? 'number' : type.kind));
  const name = written.toUpperCase();
  const signatures: readonly Signature[] = definition.signatures;
  const forms = signatures.filter((signature) => takes(signature, operands.length));
  if (forms.length === 0) {
    const given = counted(operands.length, 'argument');
    return new SqlError('type', `${name} does not take ${given}. It is written ${definition.usage}.`, at);
  }
  const takesDates =
    forms.some(({ args }) => args.includes('date')) && /^\w/.test(written) && types.at(-1) === 'number';
  const advice = takesDates ? DAY_NUMBERS : castAdvice(exprs);
  if (COMPARISONS.has(written)) return binder.typeError(`Cannot compare ${types.join(' with ')}.`, advice, exprs, at);
  if (!/^\w/.test(written)) {
    const joins = written === '+' && types.every((type) => type === 'text') ? ' To join text, use ||.' : '';
    return binder.typeError(`Cannot use ${written} on ${types.join(' and ')}.${joins}`, advice, exprs, at);
  }
  const listed = (list: readonly string[]): string => (list.length === 1 ? list[0] : `(${list.join(', ')})`);
  const shown = (parameter: Parameter): string => SHOWN[parameter] ?? parameter;
  const wanted = [
    ...new Set(forms.map((form) => listed(operands.slice(0, 6).map((_, i) => shown(parameterAt(form, i)))))),
  ];
  const choices = [wanted.slice(0, -1).join(', '), wanted.at(-1)].filter(Boolean).join(' or ');
  const message = `${name} takes ${choices}, not ${listed(types.slice(0, 6))}.`;
  return binder.typeError(message, advice, exprs, at);
}
