import { SqlError } from '../../data/errors';
import { BOOLEAN, NUMBER } from '../../data/types/type';
import type { AggregateFunction } from '../../functions/definition';
import type { Call } from '../../parser/syntax';
import { constant } from '../build';
import type { AggregateCall, Expr, SortKey } from '../plan';
import type { Clause } from './clause';
import { coerce } from './coercion';
import { isOverOuterRows, outerValue } from './correlation';
import { isConstant } from './fold';
import { invoke } from './overloads';

export function bindAggregate(call: Call, definition: AggregateFunction, clause: Clause): Expr {
  const { outer } = clause.block.environment;
  if (!clause.rules.aggregates && !outer) throw misplaced(call, clause);
  const bound = aggregateCall(call, definition, clause.within({ name: 'another aggregate' }));
  if (outer && isOverOuterRows(bound, clause.binder)) return outerValue(call, outer);
  if (!clause.rules.aggregates) throw misplaced(call, clause);
  return clause.collector.aggregate(bound);
}

const LATER_CLAUSES: Readonly<Record<string, string>> = { WHERE: 'HAVING', HAVING: 'QUALIFY' };

/** The error for an aggregate or a window function in a place that is computed before it is. */
export function misplaced({ name, over, at }: Call, { rules }: Clause): SqlError {
  const later = LATER_CLAUSES[rules.name] && (over ? 'QUALIFY' : LATER_CLAUSES[rules.name]);
  const hint = later ? `Use ${later} for this condition.` : 'Compute it in a subquery first.';
  const what = `${name.toUpperCase()}${over ? ' with OVER' : ''}`;
  return new SqlError('syntax', `${what} cannot be used in ${rules.name}. ${hint}`, at);
}

/** Binds a call as the form of the aggregate that its arguments choose. A row, as in COUNT((a, b)), gives its items. */
export function aggregateCall(written: Call, definition: AggregateFunction, inner: Clause): AggregateCall {
  const call = written.nulls ? withNullsAsFilter(written, definition) : written;
  const row = call.args.length === 1 && call.args[0].kind === 'row' ? call.args[0] : undefined;
  const form = inner.binder.context.catalog.get(`${definition.name}/${row ? 'row' : call.args.length}`);
  if (definition.origin || form?.kind !== 'aggregate') return bindParts(call, definition, inner);
  return bindParts(row ? { ...call, args: row.items } : call, form, inner);
}

/** IGNORE NULLS is a FILTER. RESPECT NULLS only says what some aggregates do anyway. */
function withNullsAsFilter(call: Call, { keepsNulls }: AggregateFunction): Call {
  const { name, args, filter, at } = call;
  if (call.nulls === 'respect' && !keepsNulls?.includes(0)) {
    throw new SqlError('unsupported', `${name.toUpperCase()} always skips NULLs. Leave out RESPECT NULLS.`, at);
  }
  if (call.nulls === 'respect' || !keepsNulls || args.length === 0) return call;
  const present: Call = {
    kind: 'call',
    name: 'not',
    args: [{ kind: 'call', name: 'is null', args: [args[0]], at }],
    at,
  };
  return { ...call, filter: filter ? { kind: 'and', operands: [filter, present], at } : present };
}

/** Binds the parts of a call in `inner`, and drops a DISTINCT or an ORDER BY that cannot change the result. */
function bindParts(call: Call, definition: AggregateFunction, inner: Clause): AggregateCall {
  const { binder, collector } = inner;
  const name = call.name.toUpperCase();
  if (call.star && definition.name !== 'count') {
    throw new SqlError('syntax', `Only COUNT takes *. ${name} is written ${definition.usage}.`, call.at);
  }
  if (call.distinct && call.args.length === 0) throw new SqlError('syntax', 'DISTINCT needs an argument.', call.at);
  const written = { args: inner.bindAll(call.args), orderBy: inner.sortKeys(call.orderBy ?? []) };
  const { args, orderBy } = call.withinGroup?.length
    ? withinGroup(call, definition, written.args, inner)
    : directed(call, definition, written, inner);
  const invocation = invoke(definition, call.name, args, call.at, binder);
  const { settings = 0 } = definition.signatures[invocation.signature];
  const varying = invocation.args.findIndex((arg, i) => i >= invocation.args.length - settings && !isConstant(arg));
  if (varying >= 0) {
    const message = `Argument ${varying + 1} of ${name} must be a constant. It is written ${definition.usage}.`;
    throw new SqlError('type', message, call.args[varying]?.at ?? call.at);
  }
  const distinct = Boolean(call.distinct) && !definition.idempotent;
  const isOrdered = orderBy.length > 0 && Boolean(definition.ordered || definition.origin);
  if (distinct && isOrdered) {
    const identities = args.map((arg) => collector.identities.of(arg));
    if (orderBy.some(({ expr }) => !identities.includes(collector.identities.of(expr)))) {
      throw new SqlError('syntax', `With DISTINCT, ${name} can be ordered only by its arguments.`, call.at);
    }
  }
  return {
    sql: binder.text(call.at),
    class: distinct || isOrdered ? 'holistic' : definition.class,
    distinct,
    filter: call.filter && inner.condition(call.filter, 'FILTER'),
    orderBy: isOrdered ? orderBy : [],
    combines: false,
    // Adding properties after a spread is many times slower than this.
    ...invocation,
  };
}

/** `f(settings) WITHIN GROUP (ORDER BY x)` as the plain call `f(x, settings)`. */
function withinGroup(call: Call, definition: AggregateFunction, args: readonly Expr[], inner: Clause): Arguments {
  const name = call.name.toUpperCase();
  const orderBy = inner.sortKeys(call.withinGroup ?? []);
  const [isPercentile, isMode] = [definition.sorts === 'quantile', definition.sorts === 'mode'];
  if (call.orderBy?.length || !(isPercentile || isMode || definition.ordered)) {
    throw new SqlError('syntax', `${name} cannot have WITHIN GROUP here. It is written ${definition.usage}.`, call.at);
  }
  if (!isPercentile && !isMode) return { args, orderBy };
  if (orderBy.length > 1 || args.length !== Number(isPercentile)) {
    const usage = `${name}(${isPercentile ? 'fraction' : ''}) WITHIN GROUP (ORDER BY x)`;
    throw new SqlError('syntax', `${name} is written ${usage}.`, call.at);
  }
  const [{ expr, descending }] = orderBy;
  if (isMode) return { args: descending ? [expr, constant(1, BOOLEAN)] : [expr], orderBy: [] };
  return { args: [expr, fractionFrom(descending, args[0], call, 0)], orderBy: [] };
}

/** A quantile or MODE sorts its own values, so ORDER BY says in which direction, and by anything else changes nothing. */
function directed(call: Call, definition: AggregateFunction, written: Arguments, { collector }: Clause): Arguments {
  const { args, orderBy } = written;
  if (!definition.sorts || orderBy.length === 0 || args.length === 0) return written;
  const [{ expr, descending }] = orderBy;
  if (!descending || collector.identities.of(expr) !== collector.identities.of(args[0])) return { args, orderBy: [] };
  if (definition.sorts === 'mode') return { args: [args[0], constant(1, BOOLEAN)], orderBy: [] };
  return { args: args.length === 2 ? [args[0], fractionFrom(true, args[1], call, 1)] : args, orderBy: [] };
}

interface Arguments {
  readonly args: readonly Expr[];
  readonly orderBy: readonly SortKey[];
}

/** A negative fraction counts from the largest value. */
function fractionFrom(descending: boolean, given: Expr, call: Call, position: number): Expr {
  const [name, { at }] = [call.name.toUpperCase(), call.args[position]];
  const fraction = given.type.kind === 'decimal' ? coerce(given, NUMBER, at) : given;
  if (!isConstant(fraction)) throw new SqlError('type', `The fraction of ${name} must be a constant.`, at);
  const signed = (value: unknown): number => {
    if (typeof value === 'number' && value >= 0 && value <= 1) return descending ? -Math.abs(value) : Math.abs(value);
    throw new SqlError('type', `The fraction of ${name} must be a number from 0 to 1.`, at);
  };
  const { value, type } = fraction;
  return constant(Array.isArray(value) ? value.map(signed) : signed(value), type);
}
