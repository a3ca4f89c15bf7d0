import { expect, test } from 'vitest';
import { columnOf, valuesOf } from '../../src/data/column';
import { Dictionary } from '../../src/data/dictionary';
import { TEXT, typeNamed } from '../../src/data/types/type';
import { rowKernel } from '../../src/functions/scalars/lift';
import { MAX_REMEMBERED_BYTES } from '../../src/functions/scalars/memo';

/** A kernel over columns of `types`, and the arguments of each call that it makes. */
function watched(types, returns, compute, skipsNulls) {
  const calls = [];
  const site = { types: types.map(typeNamed), constants: types.map(() => undefined), returns: typeNamed(returns) };
  const kernel = rowKernel(site, (...args) => calls.push(args) && compute(...args), skipsNulls);
  return { calls, run: (...columns) => valuesOf(kernel(columns, valuesOf(columns[0]).length)) };
}

const repeated = (values, times) => Array(times).fill(values).flat();

test('a function runs once for each entry that a row uses, as the dictionary grows', () => {
  const dictionary = new Dictionary();
  dictionary.codeOfString('unused');
  const { calls, run } = watched(['text'], 'text', (text) => text.toUpperCase());
  expect(run(columnOf(typeNamed('text'), ['a', null, 'b', 'a'], dictionary))).toEqual(['A', null, 'B', 'A']);
  const more = Array.from({ length: 100 }, (_, i) => `x${i}`);
  expect(run(columnOf(typeNamed('text'), ['b', ...more], dictionary))).toEqual([
    'B',
    ...more.map((x) => x.toUpperCase()),
  ]);
  expect(calls.flat()).toEqual(['a', 'b', ...more]);
});

test('the codes of a new dictionary are not taken for those of the old', () => {
  const { run } = watched(['text'], 'number', (text) => text.length);
  expect(run(columnOf(typeNamed('text'), ['a', 'bb']))).toEqual([1, 2]);
  expect(run(columnOf(typeNamed('text'), ['ccc', 'a']))).toEqual([3, 1]);
});

test('a function of dates runs once for each', () => {
  const { calls, run } = watched(['date'], 'number', (days) => days % 7);
  expect(run(columnOf(typeNamed('date'), repeated([19_000, null, 0, 19_001], 1000)))).toEqual(
    repeated([2, null, 0, 3], 1000),
  );
  expect(calls).toHaveLength(3);
});

test.each([[-0], [-1], [0.5], [65_536], [NaN]])('%s is not taken for a small whole number', (odd) => {
  const values = repeated([0, odd, 65_535], 1000);
  expect(watched(['number'], 'number', (x) => x).run(columnOf(typeNamed('number'), values))).toEqual(values);
});

test.each(['text', 'number', 'json'])('remembered %s results of several arguments are those of each row', (returns) => {
  const shape = { text: String, number: (text) => (text.length % 3 ? text.length : null), json: (text) => [text] }[
    returns
  ];
  const compute = (...args) => shape(args.map(String).join('/'));
  const { calls, run } = watched(['text', 'number', 'text'], returns, compute, false);
  let dictionary = new Dictionary();
  let seed = 1;
  const random = (limit) => {
    seed = (seed * 48_271) % 2_147_483_647;
    return seed % limit;
  };
  const sizes = [2, 2, 3, 5, 9, 3, 200, 2, 4, 4];
  for (const [batch, size] of sizes.entries()) {
    if (batch === 8) dictionary = new Dictionary();
    const cell = (make) => (random(8) === 0 ? null : make(random(size)));
    const rows = Array.from({ length: 2000 }, () => [cell((n) => `a${n}`), cell(Number), cell((n) => 'b'.repeat(n))]);
    const columns = ['text', 'number', 'text'].map((type, i) =>
      columnOf(
        typeNamed(type),
        rows.map((row) => row[i]),
        dictionary,
      ),
    );
    expect(run(...columns)).toEqual(rows.map((row) => compute(...row)));
  }
  expect(calls.length).toBeLessThan((sizes.length * 2000) / 2);
});

test.each(['text', 'number'])('what is remembered from a %s column stays bounded', (type) => {
  const kernel = rowKernel({ types: [typeNamed(type)], constants: [undefined], returns: TEXT }, (x) =>
    String(x).padEnd(10_000),
  );
  const dictionary = new Dictionary();
  for (let batch = 0; batch < 25; batch++) {
    const numbers = Array.from({ length: 100 }, (_, i) => (i === 0 ? 0.5 : batch * 100 + i));
    const result = kernel(
      [columnOf(typeNamed(type), type === 'text' ? numbers.map(String) : numbers, dictionary)],
      100,
    );
    expect(valuesOf(result).map(Number)).toEqual(numbers);
    expect(result.dictionary.bytes).toBeLessThan(2 * MAX_REMEMBERED_BYTES);
  }
});
