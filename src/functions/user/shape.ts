import { BykeyError, messageOf, quoted } from '../../data/errors';
import { didYouMean } from '../../data/names';
import type { ColumnType } from '../../data/types/type';
import { COLUMN_TYPES } from '../../data/types/type';
import { copyData } from '../copy';

export type Method = (...args: unknown[]) => unknown;

/** A user's definition, checked. Whatever a method throws becomes an error that names the function. */
type Shape = { readonly returns: ColumnType | undefined } & (
  | { readonly kind: 'scalar'; readonly scalar: Method }
  | { readonly kind: 'group'; readonly group: Method }
  | CombinerShape
);

/** `reduce` is an `add` and a `merge` in one, and only it can do without a zero. */
export interface CombinerShape {
  readonly kind: 'reduce' | 'state';
  readonly zero: Method | undefined;
  readonly add: Method;
  readonly merge: Method;
  readonly finish: Method;
}

const METHODS = ['scalar', 'group', 'zero', 'reduce', 'add', 'merge', 'finish'];

const SHAPES = 'a function, { scalar }, { reduce }, { zero, reduce }, { zero, add, merge, finish? } or { group }';

export function shapeOf(name: string, definition: unknown): Shape {
  const refuse = (reason: string): never => {
    throw new BykeyError('type', `The definition of ${quoted(name)} ${reason}`);
  };
  if (definition === null || (typeof definition !== 'object' && typeof definition !== 'function')) {
    return refuse(`is ${definition === null ? 'null' : `of type ${typeof definition}`}. It must be ${SHAPES}.`);
  }
  const members = definition as Readonly<Record<string, unknown>>;
  const returns = COLUMN_TYPES.find((type) => type === members.returns);
  if (returns === undefined && members.returns !== undefined) {
    refuse(`has returns: ${quoted(String(members.returns))}. It must be one of ${COLUMN_TYPES.join(', ')}.`);
  }
  if (typeof definition === 'function') return { kind: 'scalar', returns, scalar: guarded(name, definition as Method) };

  const present = METHODS.filter((key) => members[key] !== undefined);
  for (const key of present) if (typeof members[key] !== 'function') refuse(`needs ${key} to be a function.`);
  // Other members may be the methods' own, but a slip for `finish` or `returns` would quietly change the result.
  for (const key of Object.keys(members)) {
    const hint = didYouMean(
      key,
      ['finish', 'returns', 'zero'].filter((known) => members[known] === undefined),
    );
    if (hint && members[key] !== undefined) refuse(`has a member ${quoted(key)} that nothing uses.${hint}`);
  }
  const method = (key: string): Method => guarded(name, (members[key] as Method).bind(members), key);
  const asItIs: Method = (state) => state;
  switch (present.join(' ')) {
    case 'scalar':
      return { kind: 'scalar', returns, scalar: method('scalar') };
    case 'group':
      return { kind: 'group', returns, group: method('group') };
    case 'reduce':
    case 'zero reduce': {
      const [zero, reduce] = [members.zero ? unshared(method('zero')) : undefined, method('reduce')];
      return { kind: 'reduce', returns, zero, add: reduce, merge: reduce, finish: asItIs };
    }
    case 'zero add merge':
    case 'zero add merge finish': {
      const finish = members.finish ? method('finish') : asItIs;
      return {
        kind: 'state',
        returns,
        zero: unshared(method('zero')),
        add: method('add'),
        merge: method('merge'),
        finish,
      };
    }
    default:
      return refuse(`has no known shape: it has { ${present.join(', ')} }. It must be ${SHAPES}.`);
  }
}

/** `zero: () => EMPTY` would give every group the same state to change. Two calls show it, and then it is copied. */
function unshared(zero: Method): Method {
  let isShared: boolean | undefined;
  return () => {
    const state = zero();
    isShared ??= typeof state === 'object' && state === zero();
    return isShared ? copyData(state) : state;
  };
}

function guarded(name: string, method: Method, key = 'scalar'): Method {
  const subject = key === 'scalar' ? `The function ${quoted(name)}` : `${key}() of ${quoted(name)}`;
  const givesState = key !== 'scalar' && key !== 'group' && key !== 'finish';
  return (...args) => {
    let result: unknown;
    try {
      result = method(...args);
    } catch (cause) {
      throw new BykeyError('function', `${subject} threw: ${messageOf(cause)}`, { cause });
    }
    if (result === undefined && givesState) {
      throw new BykeyError('type', `${subject} returned nothing. It must return the state, even if it changed it.`);
    }
    if (result instanceof Promise) {
      // Nobody will wait for it, and an unhandled rejection would end the process.
      result.catch(() => {});
      throw new BykeyError('type', `${subject} returned a promise. Functions in SQL must be synchronous.`);
    }
    return result;
  };
}
