import { query } from 'bykey';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { expect, test } from 'vitest';
import { bykey } from '../cli/command.js';
import { scratch } from '../formats/scratch.js';

const { path, save } = scratch();
const ask = async (sql, files = path('')) => (await query(sql, {}, { files, onWarning() {} })).map(Object.values);

save('a.txt', 'zip;kg,g\n7;1,5\n');
save('b.txt', '7\t-\n');
save('c.jsonl', '{"rows": [{"v": 1}]}\n');
save('d', Buffer.from(parquetWriteBuffer({ columnData: [{ name: 'v', data: [1, 2] }] })));

test.each([
  ["read_csv('a.txt', delim = ';', decimal_separator = ',')", [[7, 1.5]]],
  ["READ_CSV_AUTO('a.txt', sep := ';', types => {'zip': 'VARCHAR', \"kg,g\": text})", [['7', '1,5']]],
  [
    "read_csv('b.txt', delim = '\\t', header = false, columns = {a: 'DECIMAL(4, 1)', b: 'INT'}, nullstr = '-')",
    [[7, null]],
  ],
  ["read_csv('a.txt', delim = ',', skip = 1, names = ['a', 'b'], union_by_name = true)", [['7;1', 5]]],
  ["read_json('c.jsonl')", [[[{ v: 1 }]]]],
  ["read_parquet(['d', './d']) p WHERE p.v = 2", [[2], [2]]],
])('%s', async (from, rows) => {
  expect(await ask(`SELECT * FROM ${from}`)).toEqual(rows);
});

test('each call has its own options, above those of the command', async () => {
  const call = (options) => `read_csv('a.txt', delim = ';'${options})`;
  const sql = `SELECT a.zip AS a, b.zip AS b FROM ${call('')} a, ${call(", types = {zip: 'double'}")} b`;
  expect((await bykey([sql, '--types', 'zip=text', '--format', 'jsonl'], { cwd: path('') })).stdout).toBe(
    '{"a":"7","b":7}\n',
  );
});

test.each([
  ["read_csv('a.txt')", false, /SQL may not name the file/],
  ["read_csv(['a.txt', '../a.txt'])", undefined, /leads outside/],
  ["read_csv('a.txt', delin = ';')", undefined, /no option "delin". Did you mean "delim"/],
  ["read_csv('a.txt', delim = ';;')", undefined, /delimiter must be one ASCII character/],
  ["read_csv('a.txt', quote = '''')", undefined, /cannot honour this value of quote/],
  ["read_parquet('a.txt')", undefined, /a.txt .*Parquet/],
])('%s is refused', async (from, files, message) => {
  await expect(ask(`SELECT * FROM ${from}`, files)).rejects.toThrow(message);
});

test('their names are still free for tables', async () => {
  expect(await query('SELECT * FROM read_csv', { read_csv: [{ v: 1 }] })).toEqual([{ v: 1 }]);
});
