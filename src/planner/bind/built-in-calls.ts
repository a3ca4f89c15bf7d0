import type { Span } from '../../data/errors';
import { SqlError } from '../../data/errors';
import { NUMBER } from '../../data/types/type';
import type { SqlFunction } from '../../functions/definition';
import { columnRef } from '../build';
import { exprText, listText } from '../expr-text';
import type { AggregateCall, Expr, Plan, Window } from '../plan';
import type { Binder } from './binder';
import { invoke } from './overloads';
import { callScalar } from './scalar-calls';

/** The functions that rewrites are made of. A user's function of the same name would mean something else. */
function builtIn(name: string, at: Span, { context }: Binder): SqlFunction {
  const definition = context.catalog.get(name);
  if (definition && !definition.origin) return definition;
  throw new SqlError(
    'name',
    `This needs the built-in ${name.toUpperCase()}, which your function of that name hides. Rename yours.`,
    at,
  );
}

export function builtInScalar(name: string, args: readonly Expr[], at: Span, binder: Binder): Expr {
  builtIn(name, at, binder);
  return callScalar(name, args, at, binder);
}

/** A call of an aggregate or a window function that the query does not spell out. */
export function builtInCall(name: string, args: readonly Expr[], at: Span, binder: Binder): AggregateCall {
  const definition = builtIn(name, at, binder);
  return {
    sql: `${name.toUpperCase()}(${listText(args, (arg) => exprText(arg, binder.context.catalog))})`,
    class: definition.kind === 'aggregate' ? definition.class : 'holistic',
    distinct: false,
    orderBy: [],
    combines: false,
    ...invoke(definition, name, args, at, binder),
  };
}

/** The input with ROW_NUMBER() as one more column. */
export function numbered(
  input: Plan,
  window: Pick<Window, 'partitionBy' | 'orderBy'>,
  at: Span,
  binder: Binder,
): { plan: Plan; number: Expr } {
  const call = builtInCall('row_number', [], at, binder);
  const field = binder.newField(call.sql, NUMBER);
  const calls = [{ call, frame: { unit: 'rows', start: -Infinity, end: 0 } }] as const;
  return {
    plan: { kind: 'window', input, ...window, calls, fields: [...input.fields, field] },
    number: columnRef(field),
  };
}
