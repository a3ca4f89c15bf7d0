import { file, query } from 'bykey';
import { expect, test } from 'vitest';
import { read, readText, save } from './read.js';

const STAFF = 'name,city\nAnn,Rome\nBob,Oslo\n';
const column = (...cells) => `k;v\n${cells.map((cell) => `a;${cell}\n`).join('')}`;
const lines = (...values) => save('t.jsonl', values.map((v) => JSON.stringify({ v })).join('\n'));
const lastCells = ({ rows }) => rows.map((row) => row.at(-1));

test.each(['Staff list, March 2024\n', '# by the office, draft\n', 'Printed on,31 Jan 2024\n'])(
  'the title %j is skipped above a table of text that is as wide',
  async (title) => {
    const warnings = [expect.stringContaining('skipped 1 line')];
    expect(await readText(title + STAFF)).toMatchObject({ names: ['name', 'city'], warnings });
  },
);

test.each([
  'name, city\nAnn,Rome\nBob,Oslo\n',
  'First name, Sales 2024\nAnn,1\nBob,2\n',
  'name,city\n\nAnn,Rome\nBob,Oslo\n',
])('the header of %j is no title', async (text) => {
  expect(await readText(text)).toMatchObject({ rows: { length: 2 }, warnings: [] });
});

test.each(
  [
    [`Staff list, Rome office\n${STAFF}`, 'may be a title', { skip: 1 }],
    ['Staff list\n\nname\nAnn\nBob\n', 'may be a title', { skip: 0 }],
    [STAFF + STAFF, '"name" holds its own name', { header: true }],
    ['Ann,Rome\nBob,Rome\nCy,Oslo\n', '"Rome" holds its own name', { header: false }],
    [column(9, 10, '#DIV/0!'), 'was read as text. It holds "#DIV/0!"', { nulls: ['#DIV/0!'] }],
    [column('kg', 9, 10), 'was read as text. It holds "kg"', { types: { v: 'text' } }],
    [`${column(1)}${'a;2\n'.repeat(30_000)}a;?\n`, 'line 30003', { nulls: ['?'] }],
    [column('1/31/24', '12/1/23'), 'dateFormat', { dateFormat: '%m/%d/%y' }],
    [column('$9', '$10'), 'types option', { types: { v: 'number' } }],
    [column('9%', '10%'), 'make the column a number', { types: { v: 'number' } }],
  ].map(([text, words, cure]) => [words, cure, text]),
)('the warning %j ends with %j', async (words, cure, text) => {
  for (const partitions of [1, 3]) {
    expect((await readText(text, {}, { partitions })).warnings).toEqual([expect.stringContaining(words)]);
  }
  expect((await readText(text, cure)).warnings.filter((warning) => !warning.includes('skipped'))).toEqual([]);
});

test('a total may be labelled in a later column', async () => {
  expect((await readText('a,b,kg\nx,n,4\ny,s,5\nAll,Total,9\n')).warnings).toEqual([expect.stringContaining('total')]);
});

test('a title may stand above a table that starts in the second column', async () => {
  expect((await readText(',Staff,\n,name,city\n,Ann,Rome\n')).names).toEqual(['column0', 'name', 'city']);
});

test('a header with spaces stays the header above a row of words', async () => {
  expect((await readText('Order id, Net kg\nAnn,unknown\nBob,1\nCy,2\n')).names).toEqual(['Order id', 'Net kg']);
});

test('codes are text with no warning', async () => {
  expect((await readText(column('192.168.100.200', '192.168.100.201', '10.0.0.1'))).warnings).toEqual([]);
  expect((await readText(column('10115', '80331', '01067'))).warnings).toEqual([]);
});

test('a repeated header is noticed by a query that reads no column', async () => {
  const warningsOf = async (text, options) => {
    const warnings = [];
    const onWarning = ({ message }) => warnings.push(message);
    await query('SELECT COUNT(*) FROM t', { t: file(save('t.csv', text), options) }, { onWarning, partitions: 3 });
    return warnings;
  };
  for (const text of [STAFF + STAFF, `${STAFF}\ufeff${STAFF}`, column(1) + 'a;2\r\n'.repeat(30_000) + column(3)]) {
    expect(await warningsOf(text)).toEqual([expect.stringContaining('holds its own name')]);
  }
  expect(await warningsOf(STAFF + STAFF, { header: true })).toEqual([]);
  expect(await warningsOf(STAFF)).toEqual([]);
});

test('stray quotes that join rows of a tab-separated file get a warning, and a cell of several lines does not', async () => {
  const usual = 'a\tplain\t1\n'.repeat(9000);
  const tsv = (rows, partitions) => read(save('t.tsv', `k\tnote\tn\n${usual}${rows}${usual}`), {}, { partitions });
  for (const partitions of [1, 4]) {
    const { warnings } = await tsv('b\t"Tis so\t2\nc\tplain\t3\nd\tsix by 4"\t4\n', partitions);
    expect(warnings).toEqual([expect.stringMatching(/line 9002: a pair of quotes joins.*--no-quote/)]);
    expect((await tsv('b\t"two\nlines"\t2\n', partitions)).warnings).toEqual([]);
  }
});

test.each([1, 7])(
  'with quote off, every line is a row and every quote is kept, in %i partitions',
  async (partitions) => {
    const notes = ['"Tis so', 'plain', 'six by 4"', '"whole"', '""', 'a ""b""', '"'];
    // Quotes come only in stretches, so that the kernels read the rest.
    const noteOf = (i) => (i % 40_000 < 30_000 ? 'plain' : notes[i % notes.length]);
    const rows = Array.from({ length: 100_000 }, (_, i) => [noteOf(i), i === 70_000 ? '"5"' : '5', i]);
    const path = save('t.tsv', `note\tsize\tn\n${rows.map((row) => row.join('\t')).join('\n')}`);
    const found = await read(path, { quote: false }, { partitions });
    expect(found.rows.length).toBe(rows.length);
    expect(found.rows.find((row, i) => row.some((cell, place) => cell !== rows[i][place]))).toBeUndefined();
  },
);

test('a repeated header among numbers is named as such', async () => {
  const t = file(save('t.csv', column(1, 2) + column(3)));
  await expect(query('SELECT SUM(v) FROM t', { t })).rejects.toThrow(/own name \(.*line 4\).*glob/);
});

test.each([
  ['Grand Total,9', 'total'],
  ['Total for all sheds,9', 'total'],
  ['Subtotal,9\nTotal,9', 'total'],
  ['Source: the office,', 'note'],
])('the last row %j gets a warning', async (row, kind) => {
  for (const partitions of [1, 7]) {
    const { warnings } = await readText(`shed,kg\nn,4\ns,5\n${row}\n\n\n`, {}, { partitions });
    expect(warnings).toEqual([expect.stringContaining(`looks like a ${kind}`)]);
  }
  expect((await readText(`shed,kg\nn,4\n${row}\ns,9\n`)).warnings).toEqual([]);
});

test('a column that is said to be a number takes amounts as ledgers print them', async () => {
  const cells = ['$1,200.50', '-$5', '$-5', '($7.25)', '(3)', '4-', '8 €', '£ 2', '１２．５', 'NA', ''];
  const values = [1200.5, -5, -5, -7.25, -3, -4, 8, 2, 12.5, null, null];
  const types = { v: 'number' };
  expect(lastCells(await readText(column(...cells), { types }))).toEqual(values);
  expect(lastCells(await read(lines(...cells), { types }))).toEqual(values);
  for (const cell of ['5%%', '$', '(5', '-5-', '1$2', '(-5)']) {
    await expect(readText(column(1, 2, cell), { types })).rejects.toThrow('is not a number');
  }
});

test('strings of JSON are converted by the decimal option, and not by a guess', async () => {
  const types = { v: 'number' };
  expect(lastCells(await read(lines('1.234', '2,5'), { types, decimal: ',' }))).toEqual([1234, 2.5]);
  await expect(read(lines('1,234'), { types })).rejects.toThrow('decimal option');
  await expect(read(lines('x'), { dateFormat: '%Q' })).rejects.toThrow('dateFormat cannot be');
});

test.each([
  ['04/Mar/2024:11:00:00 +0100', '2024-03-04T10:00Z'],
  ['Mon, 04 Mar 2024 10:00:00 GMT', '2024-03-04T10:00Z'],
  ['Monday, March 4, 2024', '2024-03-04'],
  ['2024年3月4日 10:00', '2024-03-04T10:00Z'],
  ['2024. 3. 4.', '2024-03-04'],
])('%s is a date', async (cell, iso) => {
  expect(lastCells(await readText(column(cell)))).toEqual([new Date(iso)]);
});

test('JSON that is one object around others gets a warning', async () => {
  const { warnings } = await read(save('t.json', '{"n":2,"k":{"0":"a","1":"b"},"v":{"0":1,"1":2}}'));
  expect(warnings).toEqual([expect.stringContaining('read as one row')]);
});

test('a log of objects under a line of text is JSON Lines', async () => {
  const path = save('t.log', 'Starting\n{"v":1}\n{"v":2}\n');
  await expect(read(path)).rejects.toThrow('line 1: the JSON is broken');
  expect((await read(path, { onBadRow: 'skip' })).rows).toEqual([[1], [2]]);
});
