import { query } from 'bykey';
import { expect, test } from 'vitest';
import { columnOf } from '../../src/data/column.ts';
import { SCALARS } from '../../src/functions/scalars/index.ts';

/** By type: a value that every function takes, and values that some refuse. */
const VALUES = {
  number: [1, -1, 0, 0.5, 1e300, Number.NaN, Infinity],
  bigint: [1n, 0n, -1n],
  text: ['a', '', '(', '\\', '%Q', '$['],
  json: [[1], { a: 1 }, 'a', 3],
  boolean: [true, false],
  date: [1, -100_000],
  timestamp: [1, -1e12],
};

function fails(signature, kinds, row) {
  const types = kinds.map((kind) => ({ kind }));
  const returns = signature.returns === 'same' ? types[0] : { kind: signature.returns };
  try {
    const kernel = signature.kernel({ types, constants: row.map(() => undefined), returns });
    kernel(
      row.map((value, i) => columnOf(types[i], [value])),
      1,
    );
    return false;
  } catch {
    return true;
  }
}

test('a function fails only on the arguments that it declares', () => {
  const undeclared = SCALARS.flatMap(({ name, signatures }) =>
    signatures.flatMap((signature) => {
      const { args, failsOn = [] } = signature;
      const kinds = args.map((kind) => (kind === 'any' || kind === 'same' ? 'text' : kind));
      if (failsOn === 'any' || !kinds.every((kind) => kind in VALUES)) return [];
      const usual = kinds.map((kind) => VALUES[kind][0]);
      if (fails(signature, kinds, usual)) return failsOn.length > 0 ? [] : `${name}(${kinds})`;
      return kinds.flatMap((kind, i) =>
        !failsOn.includes(i) && VALUES[kind].some((value) => fails(signature, kinds, usual.with(i, value)))
          ? `${name}(${kinds}), argument ${i}`
          : [],
      );
    }),
  );
  expect(undeclared).toEqual([]);
});

test.for([
  'REGEXP_MATCHES(s, p)',
  "s LIKE p ESCAPE '('",
  "LEFT(s, n) = 'a'",
  "DATE '2020-01-01' + n > DATE '2000-01-01'",
])('%s does not meet a row that the join drops', async (condition) => {
  const t = [
    { k: 1, s: 'a', p: 'a', n: 1 },
    { k: 2, s: 'a', p: '(', n: 0.5 },
  ];
  expect(await query(`SELECT k FROM t JOIN u USING (k) WHERE ${condition}`, { t, u: [{ k: 1 }] })).toEqual([{ k: 1 }]);
});
