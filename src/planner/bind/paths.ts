import { type Span, SqlError } from '../../data/errors';
import { JSON_TYPE, NULL_TYPE, NUMBER, typeName } from '../../data/types/type';
import type { Member } from '../../parser/syntax';
import type { Expr, Path } from '../plan';
import type { Clause } from './clause';
import { coerce, hasFractions } from './coercion';

export function bindMember({ operand, key, at }: Member, clause: Clause): Expr {
  const arg = clause.bind(operand);
  const bound = clause.bind(key);
  const value = bound.kind === 'constant' ? bound.value : undefined;
  if (typeof value === 'string') return pathInto(arg, [value], at, clause);
  if (bound.type.kind === 'number' && Number.isInteger(value)) return pathInto(arg, [Number(value)], at, clause);
  throw new SqlError('unsupported', 'What is inside [ ] must be constant text or a constant whole number.', key.at);
}

/** A chain of steps is one path, so that only the type at its end has to be learnt. */
export function pathInto(value: Expr, steps: Path['keys'], at: Span, { binder, collector }: Clause): Path {
  if (value.kind !== 'path' && value.type.kind !== 'json' && value.type.kind !== 'null') {
    const hint = value.type.kind === 'text' ? ' If the text is JSON, cast it: CAST(x AS JSON).' : '';
    throw new SqlError(
      'type',
      `Only an array or an object has parts to reach, and this is ${typeName(value.type)}.${hint}`,
      at,
    );
  }
  const arg = value.kind === 'path' ? value.arg : coerce(value, JSON_TYPE, at);
  const keys = value.kind === 'path' ? [...value.keys, ...steps] : steps;
  const origin = binder.originOf(arg.kind === 'cast' && arg.arg.type.kind === 'null' ? arg.arg : arg);
  let label = origin && JSON.stringify([origin.table, origin.column.name, ...origin.keys, ...keys]);
  if (!label) {
    // A path that is written twice may be computed once, so both take the label of the first.
    const identity = `${collector.identities.of(arg)} ${JSON.stringify(keys)}`;
    label = collector.pathLabels.get(identity) ?? `@${at.start}-${at.end} ${JSON.stringify(keys)}`;
    collector.pathLabels.set(identity, label);
  }
  const path: Path = { kind: 'path', arg, keys, label, type: binder.context.pathType(label, at) ?? NULL_TYPE, at };
  if (path.type.kind !== 'bigint') return path;
  const rounded: Path = { ...path, type: NUMBER, numbers: 'fractions' };
  return hasFractions(rounded, binder) ? rounded : { ...path, numbers: 'whole' };
}
