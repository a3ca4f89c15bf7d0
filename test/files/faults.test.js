import { existsSync, readdirSync, truncateSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { file, query, stream } from 'bykey';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { folder, read, readText, save } from './read.js';

const input = (...words) => ({ code: 'input', message: expect.stringMatching(new RegExp(words.join('.*'), 's')) });
/** A header and 60,000 lines, in rows of two lines. */
const LONG = `a,b\n${'"x\ny",1\n'.repeat(30_000)}`;

describe.each([
  ['too many fields', 'x,1,2', 'has 3 fields, not 2'],
  ['too few fields', 'x', 'has 1 field, not 2'],
  ['an unclosed quote', '"x,1', 'never closed'],
])('%s', (_, row, fault) => {
  test.each([1, 5])('is an error with its true line, in %i partitions', async (partitions) => {
    for (const end of ['\n', '\r\n', '\r']) {
      const text = `${LONG}${row}\nz,2\n"z",3\n`.replaceAll('\n', end);
      await expect(readText(text, {}, { partitions })).rejects.toMatchObject(
        input('t.csv, line 60002', fault, 'onBadRow'),
      );
    }
  });

  test('is an error in the first row, too', async () => {
    await expect(readText(`a,b\n${row}\n`)).rejects.toMatchObject(input('line 2', fault));
    await expect(readText(`a,b\n${row}\n${row}\n${row}\n`.replaceAll('"x,1\n"x,1\n', ''))).rejects.toMatchObject(
      input('line 2', fault),
    );
  });

  test('can be skipped and counted', async () => {
    const text = `${LONG}${row}\n${'"z",3\n'.repeat(20_000)}${row}\nz,2\n`;
    for (const source of [save('t.csv', text), save('t.csv.gz', gzipSync(text))]) {
      const { rows, warnings } = await read(source, { onBadRow: 'skip' }, { partitions: 5 });
      expect([rows.length, warnings]).toEqual([50_001, [expect.stringMatching(/Skipped 2 bad rows.*line 60002/)]]);
    }
  });
});

test('an unclosed quote in the header', async () => {
  await expect(readText('a,"b\n1,2\n')).rejects.toMatchObject(input('line 1', 'never closed'));
});

test('a record past the limit, with or without a stray quote', async () => {
  const start = `a,b\n${'x,1\n'.repeat(9)}`;
  await expect(readText(start + 'x'.repeat(65 << 20))).rejects.toMatchObject({
    code: 'limit',
    message: expect.stringContaining('line 11'),
  });
  await expect(readText(`${start}"${`${'x'.repeat(1021)},1\n`.repeat(65 << 10)}`)).rejects.toMatchObject(
    input('line 11', 'never closed'),
  );
});

describe('encodings', () => {
  test.each([
    ['windows-1252', 'café €'],
    ['windows-1251', 'Москва'],
    ['gbk', '北京'],
    ['shift_jis', '表ソ東京'],
    ['euc-kr', '서울 똠'],
  ])('%s needs the option', async (encoding, word) => {
    const bytes = iconv.encode(`${LONG}${`${word},2\n`.repeat(20_000)}`, encoding);
    await expect(readText(bytes, {}, { partitions: 3 })).rejects.toMatchObject(input('line 60002', 'encoding option'));
    expect((await readText(bytes, { encoding })).rows.slice(30_000)).toEqual(Array(20_000).fill([word, 2]));
  });

  test('bytes that the named encoding does not have', async () => {
    const bytes = Buffer.from('a,b\nx,1\n\x81 ,2\n', 'latin1');
    await expect(readText(bytes, { encoding: 'shift_jis' })).rejects.toMatchObject(
      input('line 3', 'not valid shift_jis'),
    );
    await expect(readText(bytes, { encoding: 'klingon' })).rejects.toMatchObject(input('"klingon"'));
  });
});

test('a gzip file that is cut off anywhere, or damaged', async () => {
  const whole = gzipSync(`v\n${Array.from({ length: 50_000 }, (_, i) => `${i}\n`).join('')}`);
  for (const length of [0, 1, 5, 100, whole.length >> 1, whole.length - 8, whole.length - 1]) {
    await expect(read(save('t.csv.gz', whole.subarray(0, length)))).rejects.toMatchObject(input('t.csv.gz', 'cut off'));
  }
  await expect(read(save('t.csv.gz', whole.subarray(0, -4)))).rejects.toMatchObject(input('line 50002'));
  await expect(read(save('t.csv.gz', whole.with(-6, ~whole.at(-6))))).rejects.toMatchObject(input('damaged'));
  await expect(read(new Blob([whole.subarray(0, -99)]), {}, { browser: true })).rejects.toMatchObject(input('cut off'));
});

test.each([
  ['a missing file', () => `${save('sales.csv', 'a\n')}v`, 'does not exist. Did you mean .*sales.csv"'],
  ['a glob that matches nothing', () => `${folder}/*.none`, 'No file matches'],

  ['an old workbook', () => save('t.XLS', Buffer.from('d0cf11e0', 'hex')), 'Save it as plain .xlsx'],
  ['text that is named as a workbook', () => save('t.XLSX', 'a,b\n'), 'is not a workbook'],
  [
    'a stream of objects',
    async function* () {
      yield { a: 1 };
    },
    'stream of objects',
  ],
  [
    'a stream that fails',
    async function* () {
      yield 'a\n1\n';
      throw new Error('reset');
    },
    'reset',
  ],
])('%s', async (_, source, words) => {
  await expect(read(source())).rejects.toMatchObject(input(words));
});

test.each([
  [{ delimeter: ';' }, 'Did you mean "delimiter"'],
  [{ delimiter: '::' }, 'one ASCII character'],
  [{ header: 'yes' }, 'header must be'],
  [{ skip: -1 }, 'skip must be'],
  [{ types: { a: 'int' } }, 'types must be'],
  [{ dateFormat: '%d/%q' }, 'dateFormat cannot be'],
])('the options %j', async (options, words) => {
  await expect(async () => readText('a\n1\n', options)).rejects.toMatchObject(input(words));
});

test('a source that is none', () => {
  for (const source of [undefined, '', [], [{ a: 1 }], 7]) expect(() => file(source)).toThrow('file() takes');
});

test.skipIf(!existsSync('/proc/self/fd'))('no handle is left open by a failure', async () => {
  const before = readdirSync('/proc/self/fd').length;
  const text = `${LONG.repeat(6)}x\n`;
  for (const source of [save('t.csv', text), save('t.gz', gzipSync(text)), new Blob([text]).stream()]) {
    await expect(read(source)).rejects.toMatchObject(input('1 field'));
  }
  expect(readdirSync('/proc/self/fd').length).toBe(before);
});

test('a file that shrinks while it is read', async () => {
  const path = save('t.csv', `v\n${'x\n'.repeat(2_000_000)}`);
  const rows = stream('SELECT v FROM t', { t: file(path) })[Symbol.asyncIterator]();
  await rows.next();
  truncateSync(path, 1000);
  await expect(async () => {
    while (!(await rows.next()).done);
  }).rejects.toMatchObject(input('shrank'));
});

describe('on threads', () => {
  // Inside the quotes, the lines look just like rows.
  const text = `k,v\n${`"${'fake,100\n'.repeat(3000)}",1\nreal,2\n`.repeat(700)}`;
  const sum = (content) =>
    query('SELECT COUNT(*) AS n, SUM(v) AS s FROM t', { t: file(save('t.csv', content)) }, { threads: 2 });

  test('a range may start inside a quoted field', async () => {
    expect(await sum(text)).toEqual([{ n: 1400, s: 2100 }]);
  });

  test('errors have their true lines', async () => {
    await expect(sum(`${text}x\n`)).rejects.toMatchObject(input('line 2101402', '1 field'));
    const message = expect.stringMatching(/"12 kg" \(.*t.csv, line 2101402\)/);
    await expect(sum(`${text}x,12 kg\n`)).rejects.toMatchObject({ code: 'type', message });
  });
});
