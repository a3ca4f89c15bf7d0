import { counted, quoted, type Span, SqlError } from '../../data/errors';
import { didYouMean } from '../../data/names';
import { fromJs, typeOfJs } from '../../data/types/definitions';
import type { Parameter } from '../../parser/syntax';
import { constant } from '../build';
import type { Constant } from '../plan';
import type { Binder } from './binder';

export function parameterValue({ key, at }: Parameter, { context: { params } }: Binder): unknown {
  if (typeof key === 'number' && Array.isArray(params)) {
    if (key < params.length) return params[key];
    throw new SqlError('name', `Parameter ${key + 1} has no value: params has ${counted(params.length, 'item')}.`, at);
  }
  const named: Readonly<Record<string, unknown>> = params && !Array.isArray(params) ? { ...params } : {};
  if (typeof key === 'string' && Object.hasOwn(named, key)) return named[key];
  if (typeof key === 'number')
    throw new SqlError(
      'name',
      `Parameter ${key + 1} has no value. Give params as an array (--param ${key + 1}=value).`,
      at,
    );
  const hint =
    didYouMean(key, Object.keys(named)) || ` Give params as an object with that name (--param ${key}=value).`;
  throw new SqlError('name', `Parameter ${quoted(key)} has no value.${hint}`, at);
}

/** A JavaScript value as a constant of its own type. */
export function constantOf(value: unknown, at: Span): Constant {
  const type = typeOfJs(value);
  if (type) return constant(fromJs(value, type) ?? null, type);
  throw new SqlError('type', `A parameter must be a value, not a ${typeof value}.`, at);
}
