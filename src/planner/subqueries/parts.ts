import { columnOf, valueAt } from '../../data/column';
import type { Span } from '../../data/errors';
import { SqlError } from '../../data/errors';
import type { SqlFunction } from '../../functions/definition';
import type { Binder } from '../bind/binder';
import { invoke } from '../bind/overloads';
import { callScalar } from '../bind/scalar-calls';
import { aggregation, columnRef, constant, siteOf } from '../build';
import { exprText } from '../expr-text';
import type { Aggregate, AggregateCall, ColumnRef, Expr, Field, Plan, Window } from '../plan';
import { definitionOf } from '../rules/choose-operators';

/** Makes the calls and nodes that subqueries, PIVOT and the like are rewritten into. Their errors point `at` the text. */
export class Parts {
  constructor(
    readonly binder: Binder,
    readonly at: Span,
  ) {}

  call(name: string, ...args: Expr[]): Expr {
    return callScalar(this.builtIn(name).name, args, this.at, this.binder);
  }

  isNotNull(value: Expr): Expr {
    return this.call('not', this.call('is null', value));
  }

  /** Equality for which NULL is a value like any other. */
  isSame(a: Expr, b: Expr): Expr {
    return this.call('not', this.call('is distinct from', a, b));
  }

  /** A call of one of our own aggregates or window functions. */
  aggregate(name: string, ...args: Expr[]): AggregateCall {
    const { catalog } = this.binder.context;
    const definition = this.builtIn(name);
    const written = args.map((arg) => exprText(arg, catalog)).join(', ') || (name === 'count' ? '*' : '');
    return {
      sql: `${name.toUpperCase()}(${written})`,
      class: definition.kind === 'aggregate' ? definition.class : 'holistic',
      distinct: false,
      orderBy: [],
      combines: false,
      ...invoke(definition, name, args, this.at, this.binder),
    };
  }

  /** An aggregation, and the columns of its keys and of its calls. */
  grouped(input: Plan, keys: readonly Expr[], calls: readonly AggregateCall[]): [Aggregate, ColumnRef[], ColumnRef[]] {
    const keyFields = keys.map((key) => this.fieldFor(key));
    const results = calls.map(({ sql, type }) => this.binder.newField(sql, type));
    return [
      aggregation(input, keys, calls, [...keyFields, ...results]),
      keyFields.map(columnRef),
      results.map(columnRef),
    ];
  }

  /** The input with one more column, the last, which numbers the rows of each partition from 1. */
  numbered(input: Plan, partitionBy: readonly Expr[], orderBy: Window['orderBy']): [Window, ColumnRef] {
    const call = this.aggregate('row_number');
    const field = this.binder.newField(call.sql, call.type);
    const calls = [{ call, frame: { unit: 'rows', start: -Infinity, end: 0 } } as const];
    return [{ kind: 'window', input, partitionBy, orderBy, calls, fields: [...input.fields, field] }, columnRef(field)];
  }

  fieldFor(value: Expr): Field {
    return this.binder.newField(exprText(value, this.binder.context.catalog), value.type);
  }

  /** What an aggregate gives for no rows: 0 for COUNT, and NULL for most. */
  ofNoRows(call: AggregateCall): Expr {
    const signature = definitionOf(call, this.binder.context.catalog).signatures[call.signature];
    if ('group' in signature) {
      const args = call.args
        .slice(0, call.args.length - (signature.settings ?? 0))
        .map(({ type }) => columnOf(type, []));
      return constant(valueAt(signature.group(siteOf(call)).finish(args, new Int32Array(2)), 0), call.type);
    }
    const accumulator = signature.accumulator(siteOf(call));
    accumulator.grow(1);
    return constant(valueAt(accumulator.finish(1), 0), call.type);
  }

  /** A user's function of the same name would mean something else. */
  private builtIn(name: string): SqlFunction {
    const definition = this.binder.context.catalog.get(name);
    if (definition && !definition.origin) return definition;
    throw new SqlError('name', `This needs the built-in ${name.toUpperCase()}. Rename your function.`, this.at);
  }
}
