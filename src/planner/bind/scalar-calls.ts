import { type Span, SqlError } from '../../data/errors';
import type { Expr } from '../plan';
import type { Binder } from './binder';
import { folded } from './fold';
import type { Operand } from './intervals';
import { invoke } from './overloads';

/** A call of one of the catalog's scalars, or its value if that is known already. */
export function callScalar(name: string, operands: readonly Operand[], at: Span, binder: Binder): Expr {
  const definition = binder.context.catalog.get(name);
  if (definition?.kind !== 'scalar')
    throw new SqlError('name', `${name.toUpperCase()} must be a scalar function. Rename your aggregate.`, at);
  const call: Expr = { kind: 'call', ...invoke(definition, name, operands, at, binder) };
  if (!definition.deterministic) return call;
  return folded(call, call.args, (args) => {
    const site = { types: args.map(({ type }) => type), constants: args.map(({ value }) => value), returns: call.type };
    return definition.signatures[call.signature].kernel(site);
  });
}
