import { counted, type Span, SqlError } from '../../data/errors';
import type { Type } from '../../data/types/type';
import { isTemporal, NULL_TYPE, typeNamed } from '../../data/types/type';
import type { Parameter, Signature, SqlFunction } from '../../functions/definition';
import type { Expr, Invocation } from '../plan';
import type { Binder } from './binder';
import { argumentCost, COMPARISONS, castAdvice, coerce, unifiedType } from './coercion';
import { asInterval, type Operand } from './intervals';

/** Picks the form of a function that needs the cheapest casts, and makes them. `written` is the name that was used. */
export function invoke(
  definition: SqlFunction,
  written: string,
  operands: readonly Operand[],
  at: Span,
  binder: Binder,
): Invocation {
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
  const args: Expr[] = [];
  for (const [i, operand] of operands.entries()) {
    const parameter = parameterAt(signatures[signature], i);
    if (parameter === 'interval' || operand.kind === 'interval') args.push(...(asInterval(operand)?.parts ?? []));
    else
      args.push(
        parameter === 'any' ? operand : coerce(operand, parameter === 'same' ? same : typeNamed(parameter), at),
      );
  }
  const { returns } = signatures[signature];
  // A user's function may have taken the main name of the built-in that an alias leads to.
  const name = binder.context.catalog.get(definition.name) === definition ? definition.name : written;
  return { name, signature, args, type: returns === 'same' ? same : typeNamed(returns), at };
}

const NO_FIT = { cost: Infinity, same: NULL_TYPE } as const;
/** Text is an interval only where no form takes it as text or as a date. */
const TEXT_INTERVAL_COST = 7;

function costOf(
  signature: Signature,
  operands: readonly Operand[],
  readsDates: boolean,
  binder: Binder,
): { cost: number; same: Type } {
  if (!takes(signature, operands.length)) return NO_FIT;
  let cost = 0;
  const alike: Expr[] = [];
  for (let i = 0; i < operands.length && cost < Infinity; i++) {
    const operand = operands[i];
    const parameter = parameterAt(signature, i);
    if (parameter === 'interval')
      cost += operand.kind === 'interval' ? 0 : asInterval(operand) ? TEXT_INTERVAL_COST : Infinity;
    else if (operand.kind === 'interval') return NO_FIT;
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

function mismatch(
  definition: SqlFunction,
  written: string,
  operands: readonly Operand[],
  at: Span,
  binder: Binder,
): Error {
  const exprs = operands.filter((operand) => operand.kind !== 'interval');
  const types = operands.map(({ type }) => type.kind);
  const name = written.toUpperCase();
  const signatures: readonly Signature[] = definition.signatures;
  const forms = signatures.filter((signature) => takes(signature, operands.length));
  if (forms.length === 0) {
    const given = counted(operands.length, 'argument');
    return new SqlError('type', `${name} does not take ${given}. It is written ${definition.usage}.`, at);
  }
  const advice = castAdvice(exprs);
  if (COMPARISONS.has(written)) return binder.typeError(`Cannot compare ${types.join(' with ')}.`, advice, exprs, at);
  if (!/^\w/.test(written)) {
    const joins = written === '+' && types.every((type) => type === 'text') ? ' To join text, use ||.' : '';
    return binder.typeError(`Cannot use ${written} on ${types.join(' and ')}.${joins}`, advice, exprs, at);
  }
  const listed = (list: readonly string[]): string => (list.length === 1 ? list[0] : `(${list.join(', ')})`);
  const shown = (parameter: Parameter): string => (parameter === 'same' ? 'one type' : parameter);
  const wanted = [
    ...new Set(forms.map((form) => listed(operands.slice(0, 6).map((_, i) => shown(parameterAt(form, i)))))),
  ];
  const message = `${name} takes ${wanted.join(' or ')}, not ${listed(types.slice(0, 6))}.`;
  return binder.typeError(message, advice, exprs, at);
}
