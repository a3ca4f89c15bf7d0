import { counted, type Span, SqlError } from '../../data/errors';
import type { Type } from '../../data/types/type';
import { BIGINT, BOOLEAN, TEXT } from '../../data/types/type';
import type { Subquery } from '../../parser/syntax';
import { columnRef, picked } from '../build';
import { optimize } from '../optimize';
import type { Expr, Plan } from '../plan';
import type { Clause } from './clause';
import { cast, coerce, commonTypeOf } from './coercion';

export function bindSubquery(subquery: Subquery, clause: Clause): Expr {
  const { binder, scope } = clause;
  const { environment } = clause.block;
  const { at } = subquery;
  if (subquery.use === 'in' && subquery.operand.kind === 'row') {
    throw new SqlError('unsupported', 'A row IN a subquery is not supported. Use a join.', at);
  }
  const input = environment.bindQuery(subquery.query, { ...environment, outer: [...environment.outer, scope] });
  if (subquery.use === 'exists') {
    const first: Plan = { kind: 'limit', input: picked(input, [], binder.newField), offset: 0, count: 1, fields: [] };
    return { kind: 'subquery', use: 'exists', plan: optimize(first, binder), type: BOOLEAN, at };
  }
  if (input.fields.length !== 1) {
    const message = `This subquery must give one column, but it gives ${counted(input.fields.length, 'column')}.`;
    throw new SqlError('type', message, subquery.query.at);
  }
  const column = columnRef(input.fields[0]);
  if (subquery.use !== 'in')
    return { kind: 'subquery', use: 'scalar', plan: optimize(input, binder), type: column.type, at };
  const operand = clause.bind(subquery.operand);
  const type = commonTypeOf([operand, column], 'IN', at, binder, true);
  const rounds = type.kind === 'number' && [operand, column].some((side) => side.type.kind === 'bigint');
  const [arg, member] = [operand, column].map((side) => (rounds ? digitsOf(side, at, clause) : coerce(side, type, at)));
  const members: Plan =
    member === column
      ? input
      : { kind: 'project', input, exprs: [member], fields: [binder.newField(column.name, member.type)] };
  return { kind: 'subquery', use: 'in', plan: optimize(members, binder), arg, type: BOOLEAN, at };
}

/** Text that a number and a bigint share only if they are equal. Neither type can hold both exactly. */
function digitsOf(value: Expr, at: Span, clause: Clause): Expr {
  const as = (type: Type, arg: Expr): Expr => cast({ kind: 'cast', arg, type, mode: 'lenient', at });
  if (value.type.kind === 'bigint') return as(TEXT, value);
  const whole = as(BIGINT, value);
  const exact = { when: clause.call('=', [whole, value], at), result: as(TEXT, whole) };
  return { kind: 'case', branches: [exact], otherwise: as(TEXT, value), type: TEXT };
}
