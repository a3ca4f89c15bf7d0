import type { Span } from '../../data/errors';
import { BOOLEAN } from '../../data/types/type';
import type { Case } from '../../parser/syntax';
import { constant, NULL } from '../build';
import type { Case as CaseExpr, Expr } from '../plan';
import type { Binder } from './binder';
import type { Clause } from './clause';
import { coerce, commonTypeOf } from './coercion';
import { isConstant } from './fold';

/** AND or OR of booleans, without the constants that change nothing. */
export function logical(kind: 'and' | 'or', operands: readonly Expr[]): Expr {
  const neutral = kind === 'and' ? 1 : 0;
  const args = operands.filter((arg) => !isConstant(arg) || arg.value !== neutral);
  const deciding = args.find((arg) => isConstant(arg) && arg.value !== null);
  if (deciding) return deciding;
  if (args.length === 1 || args.every(isConstant)) return args[0] ?? constant(neutral, BOOLEAN);
  return { kind, args, type: BOOLEAN };
}

export function coalesce(operands: readonly Expr[], at: Span, binder: Binder): Expr {
  const type = commonTypeOf(operands, 'COALESCE', at, binder);
  const possible = operands.filter((arg) => !isConstant(arg) || arg.value !== null);
  const args = possible.slice(0, possible.findIndex(isConstant) + 1 || undefined).map((arg) => coerce(arg, type, at));
  return args.length > 1 ? { kind: 'coalesce', args, type } : (args[0] ?? constant(null, type));
}

export function bindCase({ operand, branches, otherwise, at }: Case, clause: Clause): Expr {
  const bound = branches.map(({ when, result }) => ({
    when: operand ? clause.call('=', clause.bindAll([operand, when]), when.at) : clause.condition(when, 'WHEN'),
    result: clause.bind(result),
  }));
  return choice('CASE', bound, otherwise ? clause.bind(otherwise) : NULL, at, clause.binder);
}

/** A CASE without the branches that no row can take. They still have a say in its type. */
export function choice(what: string, all: CaseExpr['branches'], fallback: Expr, at: Span, binder: Binder): Expr {
  const type = commonTypeOf([...all.map(({ result }) => result), fallback], what, at, binder);
  const possible = all.filter(({ when }) => !isConstant(when) || when.value === 1);
  const certain = possible.findIndex(({ when }) => isConstant(when));
  const otherwise = coerce(certain < 0 ? fallback : possible[certain].result, type, at);
  const open = certain < 0 ? possible : possible.slice(0, certain);
  const branches = open.map(({ when, result }) => ({ when, result: coerce(result, type, at) }));
  return branches.length > 0 ? { kind: 'case', branches, otherwise, type } : otherwise;
}
