import { restOf, withRest } from '../data/dates';
import { BykeyError, messageOf, quoted } from '../data/errors';

const DATA_PROTOTYPES = [Array.prototype, Object.prototype, Date.prototype, Map.prototype, Set.prototype, null];

/** A deep copy that, unlike a structured clone, keeps classes. It throws for what it cannot copy, like a function. */
export function deepCopy<T>(value: T): T {
  return isPrimitive(value) ? value : (copy(value, new Map(), 'all') as T);
}

/** A deep copy of arrays, plain objects, Dates, Maps, Sets and typed arrays. All else is kept as it is, so it never fails. */
export function copyData<T>(value: T): T {
  return isData(value) ? (copy(value, new Map(), 'data') as T) : value;
}

/** Like `copyData`, but a part that stands in two places becomes two copies, unless it holds itself. */
export function copyTree<T>(value: T): T {
  return isData(value) ? (copy(value, new Map(), 'tree') as T) : value;
}

function isData(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return DATA_PROTOTYPES.includes(Object.getPrototypeOf(value)) || ArrayBuffer.isView(value);
}

/** A copy of an aggregate's state, for a subtotal or a window frame that will use the state again. */
export function copyState<T>(state: T, owner = 'an aggregate'): T {
  try {
    return deepCopy(state);
  } catch (cause) {
    const message = `The state of ${quoted(owner)} cannot be copied: ${messageOf(cause)}. Keep only data in it.`;
    throw new BykeyError('function', message, { cause });
  }
}

function isPrimitive(value: unknown): boolean {
  return value === null || (typeof value !== 'object' && typeof value !== 'function');
}

function copy(value: unknown, copies: Map<unknown, unknown>, how: 'all' | 'data' | 'tree'): unknown {
  if (how !== 'all' && !isData(value)) return value;
  if (typeof value === 'function') throw new Error('it holds a function');
  if (typeof value !== 'object' || value === null) return value;
  if (copies.has(value)) return copies.get(value);
  const result = blankLike(value);
  const prototype = Object.getPrototypeOf(value);
  if (Object.getPrototypeOf(result) !== prototype) Object.setPrototypeOf(result, prototype);
  copies.set(value, result);
  if (ArrayBuffer.isView(value)) return result;
  if (value instanceof Map) {
    for (const [key, item] of value) Map.prototype.set.call(result, copy(key, copies, how), copy(item, copies, how));
  } else if (value instanceof Set) {
    for (const item of value) Set.prototype.add.call(result, copy(item, copies, how));
  }
  // The result has each property already, so that assigning one named __proto__ is harmless.
  const members = result as Record<string, unknown>;
  for (const key of Object.keys(result)) if (!isPrimitive(members[key])) members[key] = copy(members[key], copies, how);
  if (how === 'tree') copies.delete(value);
  return result;
}

/** An object of the same kind with the same properties, not yet copied themselves, and no entries. */
function blankLike(value: object): object {
  if (Array.isArray(value)) return Object.assign([], value);
  if (value instanceof Date) return withRest(new Date(value), restOf(value));
  if (value instanceof Map) return Object.assign(new Map(), value);
  if (value instanceof Set) return Object.assign(new Set(), value);
  const isBuiltIn = ArrayBuffer.isView(value) || Object.prototype.toString.call(value) !== '[object Object]';
  return isBuiltIn ? structuredClone(value) : { ...value };
}
