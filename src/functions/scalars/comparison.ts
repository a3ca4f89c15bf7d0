import { asNumbers, nullsOf, numberColumn } from '../../data/column';
import { take } from '../../data/rearrange';
import { storageOf } from '../../data/types/definitions';
import type { TypeKind, Value } from '../../data/types/type';
import { BOOLEAN } from '../../data/types/type';
import { compareValues } from '../../data/values';
import type { CallSite, Kernel, ScalarFunction, ScalarSignature } from '../definition';
import { definer, type Loop, lenient, looped, rowKernel, runLoop } from './lift';

const operator = definer('operators');
const condition = definer('conditions');

/** A bigint meets a number as it is, since casting either could round. */
const COMPARABLE: readonly (readonly [TypeKind, TypeKind])[] = [
  ['number', 'number'],
  ['text', 'text'],
  ['bigint', 'bigint'],
  ['bigint', 'number'],
  ['number', 'bigint'],
  ['timestamp', 'timestamp'],
  ['date', 'date'],
  ['boolean', 'boolean'],
  ['json', 'json'],
  ['decimal', 'decimal'],
  ['time', 'time'],
  ['interval', 'interval'],
];

// These loops have no branch for the processor to mispredict. NaN equals NaN, and is above every number.
const equal: Loop = (out, a, b) => {
  for (let i = 0; i < out.length; i++) out[i] = +(a[i] === b[i]) | (+Number.isNaN(a[i]) & +Number.isNaN(b[i]));
};
const unequal: Loop = (out, a, b) => {
  for (let i = 0; i < out.length; i++) out[i] = +(a[i] !== b[i]) ^ (+Number.isNaN(a[i]) & +Number.isNaN(b[i]));
};
const below: Loop = (out, a, b) => {
  for (let i = 0; i < out.length; i++) out[i] = (+(a[i] >= b[i]) | +Number.isNaN(a[i])) ^ 1;
};
const atMost: Loop = (out, a, b) => {
  for (let i = 0; i < out.length; i++) out[i] = +(a[i] <= b[i]) | +Number.isNaN(b[i]);
};

function comparing(loop: Loop, holds: (a: Value, b: Value) => boolean): (site: CallSite) => Kernel {
  return (site) => {
    if (site.types.some((type) => storageOf(type) !== 'numbers'))
      return rowKernel({ ...site, returns: BOOLEAN }, holds);
    return ([a, b]) => runLoop(loop, a, b);
  };
}

function signatures(kernel: (site: CallSite) => Kernel): ScalarSignature[] {
  return COMPARABLE.map((args) => ({ args, returns: 'boolean', kernel }));
}

export function areEqual(a: Value, b: Value): boolean {
  return a === b || (typeof a !== 'string' && compareValues(a, b) === 0);
}

const equals = comparing(equal, areEqual);

function isDistinct(site: CallSite): Kernel {
  const equalRows = equals(site);
  return (args, length) => {
    const { values } = asNumbers(equalRows(args, length));
    const [a, b] = args.map(nullsOf);
    const distinct = new Float64Array(length);
    for (let i = 0; i < length; i++) {
      const nulls = (a ? a[i] : 0) + (b ? b[i] : 0);
      distinct[i] = nulls === 0 ? 1 - values[i] : 2 - nulls;
    }
    return numberColumn(distinct);
  };
}

function nullIf(site: CallSite): Kernel {
  const equalRows = equals(site);
  return (args, length) => {
    const { values, nulls } = asNumbers(equalRows(args, length));
    const kept = new Int32Array(length);
    for (let i = 0; i < length; i++) kept[i] = values[i] === 1 && !nulls?.[i] ? -1 : i;
    return take(args[0], kept);
  };
}

const larger: Loop = (out, a, b) => {
  for (let i = 0; i < out.length; i++) out[i] = Math.max(a[i], b[i]);
};
const smaller: Loop = (out, a, b) => {
  for (let i = 0; i < out.length; i++) out[i] = Number.isNaN(a[i]) || b[i] < a[i] ? b[i] : a[i];
};

function extreme(sign: 1 | -1): ScalarSignature {
  const signature = lenient({ args: ['same'], rest: 'same', returns: 'same' }, (args) =>
    args.reduce((best, x) => (best === null || (x !== null && sign * compareValues(x, best) > 0) ? x : best)),
  );
  return {
    ...signature,
    kernel(site) {
      const general = signature.kernel(site);
      return (args, length) =>
        args.every((column) => column.kind === 'numbers' && !column.nulls)
          ? args.reduce((best, column) => runLoop(sign > 0 ? larger : smaller, best, column))
          : general(args, length);
    },
  };
}

export const COMPARISONS: readonly ScalarFunction[] = [
  operator('=', 'x = y', 'Equal. NaN equals NaN, and json values compare by content.', signatures(equals)),
  operator('<>', 'x <> y', 'Not equal. Also `x != y`.', signatures(comparing(unequal, (a, b) => !areEqual(a, b)))),
  operator(
    '<',
    'x < y',
    'Less than. Text compares by code point, and NaN is above every number.',
    signatures(comparing(below, (a, b) => compareValues(a, b) < 0)),
  ),
  operator('<=', 'x <= y', 'At most.', signatures(comparing(atMost, (a, b) => compareValues(a, b) <= 0))),
  operator(
    '>',
    'x > y',
    'Greater than.',
    signatures(
      comparing(
        (out, a, b) => below(out, b, a),
        (a, b) => compareValues(a, b) > 0,
      ),
    ),
  ),
  operator(
    '>=',
    'x >= y',
    'At least.',
    signatures(
      comparing(
        (out, a, b) => atMost(out, b, a),
        (a, b) => compareValues(a, b) >= 0,
      ),
    ),
  ),
  operator(
    'is distinct from',
    'x IS [NOT] DISTINCT FROM y',
    'Like `<>`, but NULL equals NULL, and the result is never NULL.',
    signatures(isDistinct),
  ),
  operator('is null', 'x IS [NOT] NULL', 'Whether `x` is NULL.', {
    args: ['any'],
    returns: 'boolean',
    kernel: () => (args, length) => numberColumn(new Float64Array(nullsOf(args[0]) ?? new Uint8Array(length))),
  }),
  operator(
    'not',
    'NOT x',
    'True for false, false for true, and NULL for NULL.',
    looped(['boolean'], 'boolean', (out, a) => {
      for (let i = 0; i < out.length; i++) out[i] = 1 - a[i];
    }),
  ),
  condition(
    'nullif',
    'NULLIF(x, y)',
    'NULL if `x = y`, else `x`.',
    COMPARABLE.map((args) => ({ args, returns: args[0], kernel: nullIf })),
  ),
  condition('greatest', 'GREATEST(x, …)', 'The largest argument that is not NULL.', extreme(1)),
  condition('least', 'LEAST(x, …)', 'The smallest argument that is not NULL.', extreme(-1)),
];
