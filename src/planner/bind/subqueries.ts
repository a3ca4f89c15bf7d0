import { counted, type Span, SqlError } from '../../data/errors';
import type { Type } from '../../data/types/type';
import { BIGINT, BOOLEAN, NUMBER, TEXT } from '../../data/types/type';
import type { Subquery } from '../../parser/syntax';
import { columnRef, conjunction, constant, filtered, picked, sharedRows } from '../build';
import { Estimator } from '../estimates';
import type { Expr, Plan } from '../plan';
import { Parts } from '../subqueries/parts';
import { extremesFor, mirrored } from '../subqueries/subquery-joins';
import { argsOf } from '../walk';
import type { Clause } from './clause';
import { cast, coerce, commonTypeOf } from './coercion';
import { logical } from './conditionals';
import { asOuterValue, outerValuesOf } from './correlation';

/** IN holds a subquery of up to so many rows as a set. A larger one is joined, as a join can spill. */
const MOST_MEMBERS = 100_000;

export function bindSubquery(subquery: Subquery, clause: Clause): Expr {
  const { binder } = clause;
  const { environment } = clause.block;
  const { query, at } = subquery;
  const bindPlan = (): Plan => environment.bindQuery(query, { ...environment, outer: clause });
  const plan = bindPlan();
  if (subquery.use === 'exists') return exists(plan, at, clause);
  const written = 'operand' in subquery ? subquery.operand : undefined;
  const items = written?.kind === 'row' && subquery.use === 'in' ? written.items : written ? [written] : [];
  const width = Math.max(items.length, 1);
  if (plan.fields.length !== width) {
    const wanted = width === 1 ? 'one column' : counted(width, 'column');
    throw new SqlError(
      'type',
      `This subquery must give ${wanted}, but it gives ${counted(plan.fields.length, 'column')}.`,
      query.at,
    );
  }
  if (!written) return scalar(plan, at, clause);
  const operands = clause.bindAll(items);
  if (subquery.use === 'any') return any(operands[0], subquery.operator, plan, at, clause);
  if (outerValuesOf(plan, binder).length > 0) return isAmong(operands, [plan, bindPlan(), bindPlan()], at, clause);
  if (width === 1 && new Estimator(binder.schemas).rows(plan) <= MOST_MEMBERS)
    return inSet(operands[0], plan, at, clause);
  const mention = (): Plan =>
    sharedRows(
      'subquery',
      plan,
      plan.fields.map(({ name, type }) => binder.newField(name, type)),
    );
  return isAmong(operands, [mention(), mention(), mention()], at, clause);
}

function exists(input: Plan, at: Span, clause: Clause, purpose?: string): Expr {
  const plan: Plan = {
    kind: 'limit',
    input: picked(input, [], clause.binder.newField),
    offset: 0,
    count: 1,
    fields: [],
  };
  const outer = outerValuesOf(plan, clause.binder, clause);
  return { kind: 'subquery', use: 'exists', plan, outer, purpose, type: BOOLEAN, at };
}

function scalar(plan: Plan, at: Span, clause: Clause): Expr {
  const outer = outerValuesOf(plan, clause.binder, clause);
  return { kind: 'subquery', use: 'scalar', plan, outer, type: plan.fields[0].type, at };
}

/** IN is true if a row is equal, and else NULL if a NULL on either side might be. Each is asked of its own `plans`. */
function isAmong(operands: readonly Expr[], plans: readonly Plan[], at: Span, clause: Clause): Expr {
  const parts = new Parts(clause.binder, at);
  const values = operands.map((operand) => asOuterValue(operand, clause));
  const anyNull = (exprs: readonly Expr[]): Expr =>
    logical(
      'or',
      exprs.map((expr) => parts.call('is null', expr)),
    );
  const isEqual = ({ fields }: Plan): Expr =>
    logical(
      'and',
      values.map((value, i) => parts.call('=', value, columnRef(fields[i]))),
    );
  const ask = (plan: Plan, purpose: string, ...conditions: Expr[]): Expr =>
    exists(filtered(plan, conjunction(conditions)), at, clause, `whether the subquery has ${purpose}`);
  const [first, second, third] = plans;
  const hasNull = anyNull(second.fields.map(columnRef));
  const unknown: Expr[] = [];
  if (values.length === 1) {
    unknown.push(ask(second, 'a NULL', hasNull), logical('and', [anyNull(operands), ask(third, 'any row')]));
  } else {
    const mightMatch = 'a row that a NULL might make equal';
    unknown.push(ask(second, `${mightMatch} there`, hasNull, parts.call('is null', isEqual(second))));
    // As a key of the join, this keeps the outer rows that have no NULL from meeting every row.
    const always = clause.binder.newField('TRUE', BOOLEAN);
    const copy = picked(third, third.fields, clause.binder.newField);
    const marked = { ...copy, exprs: [...copy.exprs, constant(1, BOOLEAN)], fields: [...copy.fields, always] };
    const isKey = parts.call('=', anyNull(values), columnRef(always));
    unknown.push(ask(marked, `${mightMatch} here`, isKey, parts.call('is null', isEqual(marked))));
  }
  const found = ask(first, 'an equal row', isEqual(first));
  return logical('or', [found, logical('and', [logical('or', unknown), constant(null, BOOLEAN)])]);
}

/** `x > ANY (…)` is decided by the least value, unless there are none, or a NULL might have decided otherwise. */
function any(operand: Expr, operator: string, input: Plan, at: Span, clause: Clause): Expr {
  const parts = new Parts(clause.binder, at);
  const [value, member] = argsOf(parts.call(operator, asOuterValue(operand, clause), columnRef(input.fields[0])));
  const calls = [
    parts.aggregate('count'),
    parts.aggregate('count', member),
    ...extremesFor(mirrored(operator)).map((name) => parts.aggregate(name, member)),
  ];
  const [total, , [rows, known, ...extremes]] = parts.grouped(input, [], calls);
  const unknown = logical('and', [parts.call('<', known, rows), constant(null, BOOLEAN)]);
  const passes = logical('or', [...extremes.map((extreme) => parts.call(operator, value, extreme)), unknown]);
  const result = logical('and', [parts.call('>', rows, constant(0, NUMBER)), passes]);
  return scalar({ kind: 'project', input: total, exprs: [result], fields: [parts.fieldFor(result)] }, at, clause);
}

function inSet(operand: Expr, input: Plan, at: Span, clause: Clause): Expr {
  const { binder } = clause;
  const column = columnRef(input.fields[0]);
  const type = commonTypeOf([operand, column], 'IN', at, binder, true);
  const rounds = type.kind === 'number' && [operand, column].some((side) => side.type.kind === 'bigint');
  const [arg, member] = [operand, column].map((side) => (rounds ? digitsOf(side, at, clause) : coerce(side, type, at)));
  const members: Plan =
    member === column
      ? input
      : { kind: 'project', input, exprs: [member], fields: [binder.newField(column.name, member.type)] };
  return { kind: 'subquery', use: 'in', plan: members, arg, outer: [], type: BOOLEAN, at };
}

/** Text that a number and a bigint share only if they are equal. Neither type can hold both exactly. */
function digitsOf(value: Expr, at: Span, clause: Clause): Expr {
  const as = (type: Type, arg: Expr): Expr => cast({ kind: 'cast', arg, type, mode: 'lenient', at });
  if (value.type.kind === 'bigint') return as(TEXT, value);
  const whole = as(BIGINT, value);
  const exact = { when: clause.call('=', [whole, value], at), result: as(TEXT, whole) };
  return { kind: 'case', branches: [exact], otherwise: as(TEXT, value), type: TEXT };
}
