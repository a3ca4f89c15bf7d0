import { placed, quoted, SqlError } from '../../data/errors';
import { didYouMean } from '../../data/names';
import { sameType } from '../../data/types/type';
import { castKernel, castTarget, TYPE_NAMES } from '../../functions/scalars/cast';
import type { Cast } from '../../parser/syntax';
import type { Expr } from '../plan';
import type { Clause } from './clause';
import { cast } from './coercion';

export function bindCast({ operand, type: name, modifiers, lenient, at }: Cast, clause: Clause): Expr {
  const arg = clause.bind(operand);
  try {
    const target = castTarget(name.text, modifiers);
    if (!target && TYPE_NAMES.includes(name.text)) {
      const message = `${name.text.toUpperCase()}(${modifiers.join(', ')}) is not supported. Correct or drop the numbers.`;
      throw new SqlError('unsupported', message, name.at);
    }
    if (!target) {
      const hint =
        didYouMean(name.text, TYPE_NAMES) ||
        ' Use DOUBLE, INTEGER, BIGINT, DECIMAL(p, s), TEXT, BOOLEAN, DATE, TIMESTAMP, TIME, INTERVAL or JSON.';
      throw new SqlError('unsupported', `There is no type ${quoted(name.text)}.${hint}`, name.at);
    }
    if (sameType(arg.type, target.type) && target.places === undefined && arg.type.kind !== 'decimal') return arg;
    const expr = { kind: 'cast', arg, ...target, mode: lenient ? 'lenient' : 'strict', at } as const;
    // Making the kernel is what finds out whether there is such a cast.
    castKernel(arg.type, expr.type, expr);
    return cast(expr);
  } catch (error) {
    throw placed(error, at);
  }
}
