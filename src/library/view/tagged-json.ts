// Any value that a state may hold, as JSON. A string, a boolean, null and an ordinary number are themselves, and all
// else is an array that starts with a tag. Reading it makes plain data, and runs no code.

import { restOf, withRest } from '../../data/dates';
import { BykeyError, quoted } from '../../data/errors';
import { isPlainObject, STAND_IN, standIn } from '../../data/instances';
import { intervalCell } from '../../data/types/interval';
import { COMPARED_AS, MAX_JSON_DEPTH } from '../../data/values';

const TYPED_ARRAYS = {
  Int8Array,
  Uint8Array,
  Uint8ClampedArray,
  Int16Array,
  Uint16Array,
  Int32Array,
  Uint32Array,
  Float32Array,
  Float64Array,
  BigInt64Array,
  BigUint64Array,
};

export function toTagged(value: unknown, depth = 0): unknown {
  if (depth > MAX_JSON_DEPTH)
    throw new BykeyError('limit', 'A state is nested too deep to be saved, or holds itself. Flatten it.');
  const inner = (item: unknown): unknown => toTagged(item, depth + 1);
  if (typeof value === 'number')
    return Object.is(value, -0) ? ['number', '-0'] : Number.isFinite(value) ? value : ['number', String(value)];
  if (typeof value === 'bigint') return ['bigint', String(value)];
  if (value === undefined) return ['undefined'];
  if (value === null || typeof value === 'string' || typeof value === 'boolean') return value;
  if (Array.isArray(value)) return ['array', Array.from(value, inner)];
  if (value instanceof Date) return ['date', inner(value.getTime()), restOf(value)];
  if (value instanceof Map) return ['map', [...value].flat().map(inner)];
  if (value instanceof Set) return ['set', Array.from(value, inner)];
  if (value instanceof RegExp) return ['regexp', value.source, value.flags];
  const [name] = Object.entries(TYPED_ARRAYS).find(([, Class]) => value instanceof Class) ?? [];
  if (name) return [name, Array.from(value as Iterable<unknown>, inner)];
  const own = standIn(value);
  if (own !== undefined) return ['instance', inner(own)];
  if (typeof value === 'object' && isPlainObject(value)) {
    return COMPARED_AS in value
      ? ['interval', ...['months', 'days', 'micros'].map((part) => Reflect.get(value, part))]
      : ['object', Object.entries(value).flat().map(inner)];
  }
  const what =
    typeof value === 'object' ? `an instance of ${quoted(value.constructor?.name ?? '')}` : `a ${typeof value}`;
  throw new BykeyError(
    'type',
    `A state holds ${what}, which cannot be saved. Keep to plain objects, arrays, Maps, Sets, Dates and typed arrays.`,
  );
}

export function fromTagged(json: unknown): unknown {
  if (!Array.isArray(json)) return json;
  const [tag, first, second, third] = json;
  const items = (): unknown[] => first.map(fromTagged);
  const pairs = (): [never, unknown][] =>
    items().flatMap((key, i, all) => (i % 2 === 0 ? [[key as never, all[i + 1]] as [never, unknown]] : []));
  switch (tag) {
    case 'number':
      return Number(first);
    case 'bigint':
      return BigInt(first);
    case 'undefined':
      return undefined;
    case 'array':
      return items();
    case 'date':
      return withRest(new Date(Number(fromTagged(first))), second);
    case 'map':
      return new Map(pairs());
    case 'set':
      return new Set(items());
    case 'regexp':
      return new RegExp(first, second);
    case 'instance':
      return { [STAND_IN]: fromTagged(first) };
    case 'interval':
      return intervalCell(first, second, third);
    case 'object':
      return Object.fromEntries(pairs());
    default:
      if (!Object.hasOwn(TYPED_ARRAYS, tag))
        throw new Error(`it has a value of the unknown kind ${quoted(String(tag))}`);
      return new (TYPED_ARRAYS[tag as keyof typeof TYPED_ARRAYS] as new (items: unknown[]) => unknown)(items());
  }
}
