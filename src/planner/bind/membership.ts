import { counted, type Span, SqlError } from '../../data/errors';
import type { Type, Value } from '../../data/types/type';
import { BOOLEAN, isNumeric } from '../../data/types/type';
import type { Expression, InList } from '../../parser/syntax';
import type { Constant, Expr } from '../plan';
import type { Clause } from './clause';
import { coerce, commonTypeOf, comparable } from './coercion';
import { logical } from './conditionals';
import { isConstant } from './fold';
import { constantOf, parameterValue } from './parameters';

/** The constants of the list become one set, and each other item an equality. */
export function bindInList({ operand, items, at }: InList, clause: Clause): Expr {
  if (operand.kind === 'row')
    return logical(
      'or',
      items.map((item) => equality(operand, item, at, clause)),
    );
  const arg = clause.bind(operand);
  const bound = items.flatMap((item) => bindItem(item, clause));
  const tests = bound.flatMap((item) => (isConstant(item) ? [] : clause.call('=', [clause.bind(operand), item], at)));
  return logical('or', [inSet(arg, bound.filter(isConstant), at, clause), ...tests]);
}

/** `a = b`, where both may be rows. */
export function equality(a: Expression, b: Expression, at: Span, clause: Clause): Expr {
  if (a.kind !== 'row' && b.kind !== 'row') return clause.call('=', clause.bindAll([a, b]), at);
  const [left, right] = [a, b].map((side) => (side.kind === 'row' ? side.items : [side]));
  if (a.kind === 'subquery' || b.kind === 'subquery') {
    throw new SqlError('unsupported', 'Comparing a row with a subquery is not supported. Use a join.', at);
  }
  if (left.length !== right.length) {
    throw new SqlError('type', `Cannot compare ${counted(left.length, 'value')} with ${right.length}.`, b.at);
  }
  return logical(
    'and',
    left.map((item, i) => equality(item, right[i], at, clause)),
  );
}

/** A parameter that is an array stands for its items. */
function bindItem(item: Expression, clause: Clause): Expr | Expr[] {
  const value = item.kind === 'parameter' ? parameterValue(item, clause.binder) : undefined;
  return Array.isArray(value) ? Array.from(value, (one) => constantOf(one, item.at)) : clause.bind(item);
}

function inSet(given: Expr, items: readonly Constant[], at: Span, clause: Clause): Expr {
  if (items.length === 0) return logical('or', []);
  const [operand, ...others] = comparable([given, ...items], at);
  const constants = others.filter(isConstant);
  const common = commonTypeOf([operand, ...constants], 'IN', at, clause.binder, true);
  const keepsType = isNumeric(operand.type) && [operand, ...constants].every(({ type }) => type.kind !== 'decimal');
  const type = keepsType ? operand.type : common;
  const arg = coerce(operand, type, at);
  const values: Value[] = [];
  for (const item of constants) {
    const member = keepsType && item.type.kind !== 'json' ? exactly(item, type) : coerce(item, type, at);
    if (member?.kind === 'constant') values.push(member.value);
  }
  // Without a member there would be no set to tell a NULL argument from another.
  if (values.length === 0) return clause.call('=', [arg, constants[0]], at);
  return { kind: 'in', arg, values, type: BOOLEAN };
}

/** A numeric constant as a `type`, unless no value of that type equals it. */
function exactly(item: Constant, type: Type): Constant | undefined {
  const { value } = item;
  if (typeof value === 'number' && type.kind === 'bigint') {
    return Number.isInteger(value) ? { ...item, type, value: BigInt(value) } : undefined;
  }
  if (typeof value !== 'bigint' || type.kind === 'bigint') return item;
  const near = Number(value);
  return Number.isFinite(near) && BigInt(near) === value ? { ...item, type, value: near } : undefined;
}
