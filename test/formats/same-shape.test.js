// Runs of rows with the same keys are read by WebAssembly. The nulls option turns that off, which gives the oracle.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ask, scratch } from './scratch.js';

const { save } = scratch();
const ONE_BY_ONE = { nulls: ['no cell is this'] };

const text = fc.oneof(
  fc.constantFrom('', 'null', '12', 'nu', '""'),
  fc.string({ unit: fc.constantFrom(...'"\\/\n\t\0 aé😀'), maxLength: 40, size: 'max' }),
);
const number = fc.oneof(fc.integer(), fc.nat(9), fc.double({ min: -1e15, max: 1e15, noNaN: true }));
const CELLS = {
  text,
  'a key that is longer than sixteen bytes': number.map((value) => value + 0),
  time: fc.date({ min: new Date('1900-01-01'), max: new Date('2100-01-01'), noInvalidDate: true }),
  flag: fc.boolean(),
  nested: fc.array(fc.record({ n: fc.nat(), '}': fc.array(text) }, { noNullPrototype: true }), { maxLength: 2 }),
};
const row = fc.record(Object.fromEntries(Object.entries(CELLS).map(([name, cell]) => [name, fc.option(cell)])));
const ROWS = fc.sample(row, { seed: 1, numRuns: 3000 });

const LAYOUTS = {
  'lines.jsonl': (rows) => rows.map((row) => `${JSON.stringify(row)}\n`).join(''),
  'spaced.jsonl': (rows) => rows.map((row) => JSON.stringify(row, null, 1).replace(/\n */g, ' ')).join('\r\n'),
  'array.json': (rows) => JSON.stringify(rows),
  'indented.json': (rows) =>
    JSON.stringify(
      rows.map(({ nested, ...row }) => ({ ...row, nested: null })),
      null,
      2,
    ),
};

test.for(Object.keys(LAYOUTS))('%s reads back', async (name) => {
  const content = LAYOUTS[name](ROWS);
  const expected = ROWS.map(({ nested, ...row }) => [...Object.values(row), name === 'indented.json' ? null : nested]);
  for (const partitions of [1, 5]) {
    expect((await ask(save(name, content), 'SELECT * FROM t', { partitions })).rows).toEqual(expected);
  }
});

const outcome = (path, sql, options) => ask(path, sql, options).catch(({ message }) => message);

async function expectAlike(name, content, sql, options) {
  const path = save(name, content);
  expect(await outcome(path, sql, options)).toEqual(await outcome(path, sql, { ...options, ...ONE_BY_ONE }));
}

const ODD_VALUES = String.raw`01 -0 - 1. .5 1e 1e+ 1E-2 +1 1.5.5 9007199254740993 0.1234567890123456789 NaN -Infinity
  nul nulll tru true falsy "12" "\x" "\u12g4" "\ud83d" "e\u0301" "a"b" [1,] [,] [1} {"a"} {"a":} {a:1} {"a":1,} {} [[]]
  1,"n":2 1,"late":2 1}{"n":1,"s":"x" ${'['.repeat(40)}${']'.repeat(40)}`.split(/\s+/);

test.for(ODD_VALUES)('a late %s is taken as it is in any other row', async (value) => {
  const usual = '{"n":1,"s":"x"}\n'.repeat(5000);
  for (const odd of [`{"n":${value},"s":"x"}\n`, `{"n":1,"s":${value}}\n`]) {
    for (const sql of ['SELECT DISTINCT * FROM t', 'SELECT COUNT(*) FROM t']) {
      await expectAlike('odd.jsonl', usual + odd + usual, sql);
    }
  }
});

test('damage is found, or not, as it is in any other row', async () => {
  const byte = fc.oneof(fc.nat(127), fc.constantFrom(...Buffer.from('"\\{}[],:\n0-.e ')));
  const sql = fc.constantFrom('SELECT * FROM t', 'SELECT COUNT(*) FROM t');
  const options = fc.record({ partitions: fc.integer({ min: 1, max: 3 }), onBadRow: fc.constantFrom('error', 'skip') });
  const place = fc.nat().map((n) => n * 7919);
  const names = fc.constantFrom(...Object.keys(LAYOUTS));
  const property = fc.asyncProperty(names, place, byte, sql, options, (name, at, byte, sql, options) => {
    const bytes = Buffer.from(LAYOUTS[name](ROWS.slice(0, 400)));
    bytes[at % bytes.length] = byte;
    return expectAlike(name, bytes, sql, options);
  });
  await fc.assert(property, { seed: 3, numRuns: 150 });
});
