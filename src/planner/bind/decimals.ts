import { isNarrow, parseDecimal } from '../../data/types/decimal';
import type { DecimalType } from '../../data/types/type';
import { decimal, isNumeric, NUMBER, WHOLE_DECIMAL } from '../../data/types/type';
import { constant } from '../build';
import type { Constant, Expr } from '../plan';

/** A constant as it is written, such as `0.07`. */
export function decimalConstant(digits: string): Constant {
  const [whole, fraction = ''] = digits.split('.');
  const type = decimal(Math.max(1, whole.replace(/^-?0*/, '').length + fraction.length), fraction.length, true);
  return constant(parseDecimal(digits, type) ?? null, type);
}

/** The decimal type that surely holds every value of `expr`, if there is one. */
export function exactType(expr: Expr): DecimalType | undefined {
  const { type } = expr;
  if (type.kind === 'decimal') return type;
  if (type.kind === 'null') return decimal(1, 0, true);
  const isWhole = expr.kind === 'constant' && (typeof expr.value === 'bigint' || Number.isSafeInteger(expr.value));
  if (isWhole && isNumeric(type)) return decimal(String(expr.value).replace('-', '').length, 0, true);
  return type.kind === 'bigint' ? WHOLE_DECIMAL : undefined;
}

export function isDeclaredDecimal({ type }: Expr): boolean {
  return type.kind === 'decimal' && !type.literal;
}

/** Beside a bigint, a constant such as `2.0` is the whole number, so that the result stays a bigint. */
export function besideBigints(exprs: readonly Expr[]): readonly Expr[] {
  if (!exprs.some(({ type }) => type.kind === 'bigint')) return exprs;
  return exprs.map((expr) => {
    const isWhole =
      expr.kind === 'constant' && isNarrow(expr.type) && !isDeclaredDecimal(expr) && Number.isInteger(expr.value);
    return isWhole ? constant(expr.value, NUMBER) : expr;
  });
}
