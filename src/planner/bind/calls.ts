import { SqlError } from '../../data/errors';
import { DATE, TIMESTAMP } from '../../data/types/type';
import { dayInZone } from '../../data/zones';
import type { Call } from '../../parser/syntax';
import { constant } from '../build';
import type { Expr } from '../plan';
import { bindAggregate, misplaced } from './aggregate-calls';
import type { Clause } from './clause';
import { argumentCost } from './coercion';
import { misplacedColumns } from './columns';
import { choice, coalesce } from './conditionals';
import { isDeclaredDecimal } from './decimals';
import { intervalArithmetic } from './intervals';
import { equality } from './membership';
import { missingFunction } from './missing-functions';
import { callScalar } from './scalar-calls';
import { bindUnnest } from './unnest';
import { bindWindowCall } from './windows';

/** What is written like a function, but that no kernel can compute from its arguments' values. */
interface Form {
  readonly usage: string;
  readonly arity: readonly [least: number, most: number];
  bind(call: Call, clause: Clause): Expr;
}

const firstNotNull = ({ args, at }: Call, clause: Clause): Expr => coalesce(clause.bindAll(args), at, clause.binder);

const IF: Form = {
  usage: 'IF(condition, a, b)',
  arity: [3, 3],
  bind({ args: [when, result, otherwise], at }, clause) {
    const branch = { when: clause.condition(when, 'IF'), result: clause.bind(result) };
    return choice('IF', [branch], clause.bind(otherwise), at, clause.binder);
  },
};

const GROUPING: Form = {
  usage: 'GROUPING(key, …)',
  arity: [1, Infinity],
  bind(call, clause) {
    if (!clause.rules.aggregates) throw misplaced(call, clause);
    return clause.collector.grouping(clause.within({ name: 'GROUPING' }).bindAll(call.args), call.at);
  },
};

const NOW: Form = {
  usage: 'NOW()',
  arity: [0, 0],
  bind: (_, { binder }) => constant(binder.context.now(), TIMESTAMP),
};
const TODAY: Form = {
  usage: 'CURRENT_DATE',
  arity: [0, 0],
  bind: (_, { binder }) => constant(dayInZone(binder.context.now(), binder.context.zone), DATE),
};

const AGE: Form = {
  usage: 'AGE([end,] start)',
  arity: [1, 2],
  bind(call, clause) {
    const today = call.args.length === 1 ? [TODAY.bind(call, clause)] : [];
    return clause.call('age', [...today, ...clause.bindAll(call.args)], call.at);
  },
};

const RANDOM: Form = {
  usage: 'RANDOM([seed, n])',
  arity: [0, 2],
  bind(call, clause) {
    const expr = clause.call('random', clause.bindAll(call.args), call.at);
    return (call.args.length === 0 && clause.collector.draws?.columnFor(call, expr)) || expr;
  },
};

const FORMS = new Map<string, Form>([
  ['random', RANDOM],
  ['age', AGE],
  ['coalesce', { usage: 'COALESCE(x, …)', arity: [1, Infinity], bind: firstNotNull }],
  ['ifnull', { usage: 'IFNULL(x, y)', arity: [2, 2], bind: firstNotNull }],
  ['unnest', { usage: 'UNNEST(array)', arity: [1, 1], bind: bindUnnest }],
  ['columns', { usage: "COLUMNS('pattern')", arity: [0, Infinity], bind: misplacedColumns }],
  ['if', IF],
  ['iif', IF],
  ['grouping', GROUPING],
  ['grouping_id', GROUPING],
  ['now', NOW],
  ['current_timestamp', NOW],
  ['current_date', TODAY],
  ['today', TODAY],
]);

export function bindCall(call: Call, clause: Clause): Expr {
  const { name, args, at } = call;
  const { binder } = clause;
  const definition = binder.context.catalog.get(name);
  if (definition && definition.kind !== 'scalar') {
    if (call.over) return bindWindowCall(call, call.over, definition, clause);
    if (definition.kind === 'aggregate') return bindAggregate(call, definition, clause);
    throw new SqlError('syntax', `${name.toUpperCase()} is a window function. Follow it with OVER (…).`, at);
  }
  const form = definition?.origin ? undefined : FORMS.get(name);
  if (!definition && !form) {
    const names = [...binder.context.catalog.keys(), ...FORMS.keys()].filter((known) => /^\p{L}[^ /]*$/u.test(known));
    throw missingFunction(name, names, at);
  }
  refuseAggregateSyntax(call);
  if (form) {
    if (args.length >= form.arity[0] && args.length <= form.arity[1]) return form.bind(call, clause);
    throw new SqlError(
      'type',
      `${name.toUpperCase()} has the wrong number of arguments. It is written ${form.usage}.`,
      at,
    );
  }
  if ((name === '=' || name === '<>') && args.some(({ kind }) => kind === 'row')) {
    const equal = equality(args[0], args[1], at, clause);
    return name === '=' ? equal : clause.call('not', [equal], at);
  }
  const operands: Expr[] = [];
  for (const arg of args) operands.push(clause.bind(arg));
  return (name === '+' || name === '*') && args.length > 2
    ? chain(call, operands, clause)
    : apply(call, operands, clause);
}

function apply({ name, at }: Call, operands: readonly Expr[], clause: Clause): Expr {
  const isUsers = clause.binder.context.catalog.get(name)?.origin;
  const interval = !isUsers && intervalArithmetic(name, operands, at, clause);
  return interval || callScalar(name, operands, at, clause.binder);
}

/** A long sum or product means what its pairs would from the left, so it is one call only while its type cannot change. */
function chain(call: Call, operands: readonly Expr[], clause: Clause): Expr {
  let result = operands[0];
  for (let from = 1, to = 2; from < operands.length; from = to++) {
    const { type } = result;
    const keepsType = (operand: Expr): boolean => {
      if (type.kind !== 'number' && type.kind !== 'bigint') return false;
      const staysExact = operand.type.kind === 'decimal' && (result.kind === 'constant' || isDeclaredDecimal(operand));
      return !staysExact && argumentCost(operand, type, false, clause.binder) < Infinity;
    };
    if (keepsType(operands[from])) while (to < operands.length && keepsType(operands[to])) to++;
    result = apply(call, [result, ...operands.slice(from, to)], clause);
  }
  return result;
}

function refuseAggregateSyntax({ name, star, distinct, orderBy, withinGroup, filter, over, nulls, at }: Call): void {
  const part =
    (nulls && `${nulls.toUpperCase()} NULLS`) ||
    (star && '*') ||
    (distinct && 'DISTINCT') ||
    (orderBy?.length && 'ORDER BY') ||
    (withinGroup?.length && 'WITHIN GROUP') ||
    (filter && 'FILTER') ||
    (over && 'OVER');
  if (part) throw new SqlError('syntax', `${name.toUpperCase()} is not an aggregate, so it cannot have ${part}.`, at);
}
