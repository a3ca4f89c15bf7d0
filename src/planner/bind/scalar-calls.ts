import { type Span, SqlError } from '../../data/errors';
import { siteOf } from '../build';
import type { Call, Expr } from '../plan';
import type { Binder } from './binder';
import { COMPARISONS, comparable } from './coercion';
import { folded } from './fold';
import { invoke } from './overloads';

/** A call of one of the catalog's scalars, or its value if that is known already. */
export function callScalar(name: string, operands: readonly Expr[], at: Span, binder: Binder): Expr {
  const definition = binder.context.catalog.get(name);
  if (definition?.kind !== 'scalar')
    throw new SqlError('name', `${name.toUpperCase()} must be a scalar function. Rename your aggregate.`, at);
  const call: Call = {
    kind: 'call',
    ...invoke(definition, name, COMPARISONS.has(name) ? comparable(operands, at) : operands, at, binder),
  };
  if (!definition.deterministic) return call;
  return folded(call, call.args, () => definition.signatures[call.signature].kernel(siteOf(call)));
}
