import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { geomean, top3 } from '../../examples/aggregates.js';
import { lengthOf, valuesOf } from '../../src/data/column';
import { intervalCell } from '../../src/data/types/interval';
import { compareValues } from '../../src/data/values';
import { AGGREGATES } from '../../src/functions/aggregates/index';
import { userFunctions } from '../../src/functions/user/user-function';
import { callOf } from './run.js';

const GROUPS = 3;

const VALUES = {
  number: fc.oneof(
    { weight: 30, arbitrary: fc.integer({ min: -40, max: 40 }).map((n) => n / 4) },
    { weight: 1, arbitrary: fc.constantFrom(Number.NaN, Infinity, -Infinity, -0) },
  ),
  bigint: fc.bigInt(-3n, 3n).map((n) => n * 2n ** 70n + 1n),
  text: fc.constantFrom('', 'a', 'b', 'ab', 'é', '\ufffd', '😀'),
  boolean: fc.constantFrom(0, 1),
  date: fc.integer({ min: -3, max: 20_000 }),
  timestamp: fc.integer({ min: -3, max: 9 }).map((n) => n * 1e14 + 1),
  decimal: fc.oneof(fc.integer(), fc.constantFrom(2 ** 53 - 1, 1 - 2 ** 53, 10n ** 19n + 1n)),
  time: fc.integer({ min: 0, max: 23 }).map((hour) => hour * 3600e6),
  interval: fc
    .tuple(fc.nat(2), fc.nat(3), fc.nat(5))
    .map(([months, days, hours]) => intervalCell(months, days, hours * 3600e6)),
  json: fc.constantFrom([1], [1, 2], [], [2]),
};

const SETTINGS = { number: [0, 0.3, 0.5, 1], json: [[0.9, 0.1, 0.5]], text: ['; '], boolean: [1] };

/** Every signature of every aggregate, with each type that it takes. */
function* calls() {
  const plugins = userFunctions(Object.entries({ geomean, top3 }), 'plugin');
  for (const definition of [...AGGREGATES, ...plugins]) {
    for (const signature of definition.signatures) {
      const args = signature.args.slice(0, signature.args.length - (signature.settings ?? 0));
      const isOpen = (arg) => arg === 'any' || arg === 'same';
      const choices = args.some(isOpen) && !definition.origin ? Object.keys(VALUES) : ['number'];
      for (const choice of choices) {
        const types = args.map((arg) => (isOpen(arg) ? choice : arg));
        const tried = definition.usage.endsWith(', n)') ? [1, 3] : SETTINGS[signature.args.at(-1)];
        for (const settings of signature.settings ? tried.map((one) => [one]) : [[]]) {
          const title = `${definition.name}(${[...types, ...settings.map((one) => JSON.stringify(one))].join(', ')})`;
          yield { title, definition, signature, types, call: callOf(definition, types, settings, signature) };
        }
      }
    }
  }
}

/** Evens out what is not promised: the sign of zero, and the last bits of a float. */
function expectSame(actual, expected) {
  const settle = (value, other) => {
    if (Array.isArray(value)) return value.map((item, i) => settle(item, other?.[i]));
    if (typeof value !== 'number') return value;
    return (typeof other === 'number' && Math.abs(value - other) < 1e-9 ? other : value) + 0;
  };
  expect(settle(actual, expected)).toEqual(settle(expected));
}

describe.each([...calls()])('$title', ({ definition, signature, types, call }) => {
  const value = (type, i) => {
    if (definition.origin) return fc.integer({ min: 1, max: 50 });
    if (definition.name.startsWith('bit_') && type === 'number') return fc.maxSafeInteger();
    if (definition.name === 'product') return fc.constantFrom(-2, 0.5, 3, 0, 2 ** 900, 2 ** -900, Infinity);
    return definition.keepsNulls?.includes(i) ? fc.option(VALUES[type]) : VALUES[type];
  };
  const rows = fc.array(fc.tuple(fc.nat(GROUPS - 1), ...types.map(value)), { maxLength: 24, size: 'max' });
  const law = (name, ...property) => it(name, () => fc.assert(fc.property(...property), { seed: 1, numRuns: 30 }));
  const finished = (accumulator) => valuesOf(accumulator.finish(GROUPS));

  law('keeps groups apart', rows, (all) => {
    const alone = (group) =>
      call.results(
        all.filter((row) => row[0] === group),
        GROUPS,
      )[group];
    expectSame(call.results(all, GROUPS), [0, 1, 2].map(alone));
  });

  if (!definition.ordered) {
    law('ignores the order of rows', rows, (all) =>
      expectSame(call.results(all.toReversed(), GROUPS), call.results(all, GROUPS)),
    );
  }

  if (definition.idempotent) {
    law('ignores repeats', rows, (all) =>
      expectSame(call.results([...all, ...all], GROUPS), call.results(all, GROUPS)),
    );
  }

  if (signature.accumulator) {
    law('merges any split, in any nesting, to the result of one pass', rows, rows, rows, (a, b, c) => {
      const statesOf = (part) => call.accumulate(part, GROUPS, 5).states(GROUPS);
      const inner = call.merge([b, [], c].map(statesOf), GROUPS).states(GROUPS);
      for (const column of inner) expect(lengthOf(column)).toBe(GROUPS);
      expectSame(finished(call.merge([statesOf(a), inner], GROUPS)), call.results([...a, ...b, ...c], GROUPS));
    });

    law('leaves shared states as they were', rows, rows, (a, b) => {
      const states = [a, b].map((part) => call.accumulate(part, GROUPS).states(GROUPS));
      finished(call.merge([...states, ...states], GROUPS, true));
      expectSame(finished(call.merge(states, GROUPS, true)), call.results([...a, ...b], GROUPS));
    });
  }

  if (signature.group?.(call.site).finishSorted) {
    law('gives the same from sorted batches', rows, (all) => {
      fc.pre(all.length > 0);
      const sorted = all.map(([, x]) => [0, x]).sort((a, b) => compareValues(a[1], b[1]));
      const batches = [sorted.slice(0, 2), sorted.slice(2, 7), sorted.slice(7)].map((part) => call.columns(part)[0]);
      expectSame(signature.group(call.site).finishSorted(batches, all.length), call.results(sorted, 1)[0]);
    });
  }

  if (signature.group?.(call.site).finishFrames) {
    law('gives the same over moving frames', rows, fc.integer({ min: -6, max: 3 }), fc.nat(8), (all, offset, width) => {
      const edges = (shift) => Int32Array.from(all, (_, i) => Math.max(0, Math.min(all.length, i + shift)));
      const [starts, ends] = [edges(offset), edges(offset + width)];
      const expected = all.map(
        (_, i) =>
          call.results(
            all.slice(starts[i], ends[i]).map(([, x]) => [0, x]),
            1,
          )[0],
      );
      expectSame(valuesOf(signature.group(call.site).finishFrames(call.columns(all), starts, ends)), expected);
    });
  }
});
