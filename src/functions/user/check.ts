import { avalanche, mix } from '../../data/arrays';
import { BykeyError } from '../../data/errors';
import { copyState } from '../copy';
import type { AggregateDefinition } from './define';
import { type CombinerShape, shapeOf } from './shape';
import { combinerOf } from './user-function';

type Law = 'identity' | 'associativity' | 'commutativity' | 'split';

/** Two ways to compute over the same `parts`, each a list of samples, and the two results that should be equal. */
interface Counterexample {
  readonly parts: readonly (readonly unknown[])[];
  readonly left: { readonly expression: string; readonly result: unknown };
  readonly right: { readonly expression: string; readonly result: unknown };
}

type AggregateCheck =
  | { readonly ok: true; readonly law?: undefined; readonly counterexample?: undefined }
  | { readonly ok: false; readonly law: Law; readonly counterexample: Counterexample };

/** A way to compute a state: one pass over some of the parts, named by their letters, or a merge of two states. */
type Term = string | readonly [Term, Term];

const LAWS: readonly { law: Law; parts: number; left: Term; right: Term }[] = [
  { law: 'identity', parts: 1, left: ['', 'a'], right: 'a' },
  { law: 'identity', parts: 1, left: ['a', ''], right: 'a' },
  { law: 'associativity', parts: 3, left: [['a', 'b'], 'c'], right: ['a', ['b', 'c']] },
  { law: 'commutativity', parts: 2, left: ['a', 'b'], right: ['b', 'a'] },
  { law: 'split', parts: 2, left: ['a', 'b'], right: 'ab' },
];

const NAME = 'the aggregate';
const TRIALS = 300;
const TOLERANCE = 1e-9;

/**
 * Tries the laws that let an aggregate run in parallel on splits and orders of the samples, and reports the first that
 * breaks with as few values as it can. For an `add` of several arguments, each sample is an array of them.
 *
 * @example
 * checkAggregate({ reduce: (a, b) => a - b }, [1, 2, 3]); // { ok: false, law: 'associativity', counterexample }
 */
export function checkAggregate(definition: AggregateDefinition, sampleValues: Iterable<unknown>): AggregateCheck {
  const shape = shapeOf(NAME, definition);
  if (shape.kind === 'scalar')
    throw new BykeyError('type', 'checkAggregate needs an aggregate, not a scalar function.');
  const samples = Array.from(sampleValues ?? []).filter((sample) => sample !== null && sample !== undefined);
  if (samples.length === 0) throw new BykeyError('input', 'checkAggregate needs some sample values that are not null.');
  // A holistic aggregate is never split, so it has no law to break.
  if (shape.kind === 'group') return { ok: true };

  const arity = 'add' in definition ? definition.add.length - 1 : 1;
  const resultOf = evaluator(shape, arity > 1 && samples.every(Array.isArray));
  for (const { law, parts: count, left, right } of LAWS) {
    if (law === 'identity' && !shape.zero) continue;
    const breaks = (parts: Parts): boolean => !nearlyEqual(resultOf(left, parts), resultOf(right, parts));
    for (const trial of trials(samples, count)) {
      if (!breaks(trial)) continue;
      const parts = shrink(trial, breaks);
      const side = (term: Term): Counterexample['left'] => ({
        expression: textOf(term),
        result: resultOf(term, parts),
      });
      return { ok: false, law, counterexample: { parts, left: side(left), right: side(right) } };
    }
  }
  return { ok: true };
}

type Parts = Counterexample['parts'];

function evaluator(shape: CombinerShape, several: boolean): (term: Term, parts: Parts) => unknown {
  const { createCombiner, mergeValue, mergeCombiners } = combinerOf(NAME, shape, several);
  const stateOf = (term: Term, parts: Parts): unknown => {
    if (typeof term !== 'string') return mergeCombiners(stateOf(term[0], parts), stateOf(term[1], parts));
    const values = [...term].flatMap((letter) => parts['abc'.indexOf(letter)].map((value) => copyState(value, NAME)));
    if (values.length === 0) return shape.zero?.();
    return values.slice(1).reduce((state, value) => mergeValue(state, value), createCombiner(values[0]));
  };
  // The result is copied at once, in case `zero` hands out the same instance of a class every time.
  return (term, parts) => copyState(shape.finish(stateOf(term, parts)), NAME);
}

function textOf(term: Term): string {
  if (typeof term !== 'string') return `merge(${textOf(term[0])}, ${textOf(term[1])})`;
  return term === '' ? 'zero()' : [...term].join(' then ');
}

/** Lists of `count` parts, none empty: first each sample with its neighbours, then ever longer draws, always the same. */
function* trials(samples: readonly unknown[], count: number): Generator<Parts> {
  for (let i = 0; i < samples.length; i++) {
    yield Array.from({ length: count }, (_, part) => [samples[(i + part) % samples.length]]);
  }
  let draws = 0;
  const below = (bound: number): number => (avalanche(mix(count, ++draws)) >>> 0) % bound;
  const longest = Math.min(Math.max(samples.length, 8), 100);
  for (let trial = 0; trial < TRIALS; trial++) {
    const bound = Math.ceil(longest * ((trial + 1) / TRIALS) ** 2);
    const part = (): unknown[] => Array.from({ length: 1 + below(bound) }, () => samples[below(samples.length)]);
    yield Array.from({ length: count }, part);
  }
}

/** Drops every value that the failure does not need. */
function shrink(parts: Parts, breaks: (parts: Parts) => boolean): Parts {
  for (const [p, part] of parts.entries()) {
    for (let i = 0; i < part.length && part.length > 1; i++) {
      const smaller = parts.with(p, part.toSpliced(i, 1));
      if (breaks(smaller)) return shrink(smaller, breaks);
    }
  }
  return parts;
}

/** Equal by value, apart from the rounding that any order of floating-point sums brings. */
function nearlyEqual(a: unknown, b: unknown): boolean {
  if (a === b || Object.is(a, b)) return true;
  if (typeof a === 'number' && typeof b === 'number') {
    return Math.abs(a - b) <= TOLERANCE * Math.max(1e-3, Math.min(Math.abs(a), Math.abs(b)));
  }
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return false;
  if (a instanceof Date || b instanceof Date) return Object.is(a.valueOf(), b.valueOf());
  if ((a instanceof Set && b instanceof Set) || (a instanceof Map && b instanceof Map)) {
    const others = [...b];
    return a.size === b.size && [...a].every((entry) => others.some((other) => nearlyEqual(entry, other)));
  }
  const [ours, theirs] = [Object.entries(a), new Map(Object.entries(b))];
  return ours.length === theirs.size && ours.every(([key, value]) => nearlyEqual(value, theirs.get(key)));
}
