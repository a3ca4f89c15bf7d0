import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { bykey, folderWith, SALES } from './command.js';

const FLAGS =
  `table file param plugin help version output format max-rows digits pager no-escape-formulas input-format delimiter
  header no-header columns types encoding decimal date-format nulls skip comment escape no-quote no-trim sheet range
  hive http-header filename on-bad-row threads partitions strategy memory-limit time-zone temp-dir state every spark`.split(
    /\s+/,
  );

const read = (path) => readFileSync(new URL(`../../${path}`, import.meta.url), 'utf8');

test('--help starts with examples, fits two screens, and has the flags that the manual has', async () => {
  const { stdout, status } = await bykey(['--help'], { env: { COLUMNS: '80' } });
  expect(status).toBe(0);
  expect(stdout).toMatch(/^Examples:\n {2}bykey /);
  expect(stdout.split('\n').length).toBeLessThanOrEqual(60);
  expect(stdout).not.toMatch(/.{81}/);
  expect(Array.from(stdout.matchAll(/^ {2}(?:-\w, )?--([\w-]+)/gm), ([, name]) => name)).toEqual(FLAGS);
  expect(FLAGS.filter((name) => !read('docs/cli.md').includes(`--${name}`))).toEqual([]);
});

test('--version', async () => {
  expect((await bykey(['--version'])).stdout).toBe(`${JSON.parse(read('package.json')).version}\n`);
});

test.each([
  [['--fromat', 'csv'], 'Did you mean --format?'],
  [['-format=csv'], 'Did you mean --format?'],
  [['--format', 'jsno'], 'Did you mean "json"?'],
  [['--format'], '--format needs a value'],
  [['--no-header=1'], 'takes no value'],
  [['--threads', '0'], '--threads takes a whole number'],
  [['--memory-limit', 'lots'], '512MB'],
  [['--delimiter', 'ab'], 'delimiter'],
  [['--types', 'zip=txt'], 'Did you mean "text"?'],
  [['--param', '2=x', 'SELECT 1'], 'numbers from 1'],
  [['-t', 'a=x.csv', '-t', 'a=y.csv'], 'Two tables'],
  [['-o', 'out.csv.gz', 'SELECT 1'], 'Cannot write .gz'],
  [['--spark', 'nowhere', 'SELECT 1'], 'sc://host'],
  [['SELECT', '1'], 'one argument'],
  [['sales', 'SELECT 1'], 'There is no file "sales"'],
])('%j is wrong usage', async (args, message) => {
  const { status, stdout, stderr } = await bykey(args);
  expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
  expect(stderr).toContain(message);
});

test('SQL may start with a comment, and a table is named after its file', async () => {
  expect(await bykey([`-t${SALES}`, '--count them\nSELECT COUNT(*) AS n FROM sales'])).toEqual({
    status: 0,
    stdout: 'n\n300\n',
    stderr: '',
  });
});

test('standard input is a table, which a script can hold for many statements', async () => {
  const input = 'key,v\na,1\nb,2\na,3\n';
  const grouped = await bykey(['SELECT key, SUM(v) FROM stdin GROUP BY key ORDER BY 1'], { input });
  expect(grouped.stdout).toBe('key,SUM(v)\na,4\nb,2\n');
  const twice = await bykey(['.load t -\nSELECT MIN(v) AS a FROM t; SELECT MAX(v) AS b FROM t'], { input });
  expect(twice.stdout).toBe('a\n1\nb\n3\n');
});

test('dates, microseconds and big integers keep every digit', async () => {
  const input = 'd,at,id\n2024-03-04,2024-03-04 05:06:07.123456,9007199254740993\n';
  expect((await bykey(['SELECT * FROM stdin'], { input })).stdout).toBe(input);
});

test('file flags apply to named tables, files in SQL and standard input', async () => {
  const input = Buffer.from('title\n7| \xe9|1,5|01/02/2024|?\nbad\n', 'latin1');
  const flags = `--skip 1 --delimiter | --no-header --columns zip,name,kg,day,gap --types zip=text --no-trim --nulls ?
    --encoding windows-1252 --decimal , --date-format %d/%m/%Y --on-bad-row skip --input-format csv --format jsonl`;
  const sql = "SELECT * FROM t; SELECT * FROM 'a.dat'; SELECT * FROM stdin";
  const cwd = folderWith({ 'a.dat': input });
  const { stdout, stderr } = await bykey([...flags.split(/\s+/), '-t', 't=a.dat', sql], { input, cwd });
  expect(stdout).toBe('{"zip":"7","name":" é","kg":1.5,"day":"2024-02-01","gap":null}\n'.repeat(3));
  expect(stderr).toMatch(/^warning: /);
});

test('an unclosed quote names --no-quote, which reads it as text', async () => {
  const [sql, input] = ['SELECT * FROM stdin', 'title\tn\n"Big\t1\n'];
  expect((await bykey([sql], { input })).stderr).toContain('--no-quote');
  expect((await bykey(['--no-quote', '--format', 'jsonl', sql], { input })).stdout).toBe('{"title":"\\"Big","n":1}\n');
});

describe('--param', () => {
  const run = async (params, sql) =>
    (await bykey([...params.flatMap((param) => ['--param', param]), '--format', 'jsonl', sql])).stdout;

  test('is typed as a cell, unless quoted, and is never SQL', async () => {
    const params = ['a=1.5', 'b=007', "c='12'", 'd=true', 'e=9007199254740993', 'f=', "g=x' OR 1=1", 'h=2024-03-04'];
    expect(await run(params, 'SELECT :a a, :b b, :c c, :d d, :e e, :f f, :g g, :h h')).toBe(
      `{"a":1.5,"b":"007","c":"12","d":true,"e":9007199254740993,"f":null,"g":"x' OR 1=1","h":"2024-03-04"}\n`,
    );
  });

  test('fills positions, and lists', async () => {
    expect(await run(['2=5', '1=4', '2=6'], 'SELECT ? AS a, 6 IN (?) AS b')).toBe('{"a":4,"b":true}\n');
  });
});

describe('EXPLAIN', () => {
  const sql = `EXPLAIN ANALYZE SELECT region, SUM(amount) FROM '${SALES}' GROUP BY region`;
  const nodes = (node) => [node, ...node.inputs.flatMap(nodes)];

  test('is plain text unless a data format is named', async () => {
    expect((await bykey([sql])).stdout).toMatch(/^reduceByKey .*region/m);
    expect((await bykey(['--format', 'csv', sql])).stdout).toMatch(/^plan\n/);
    expect((await bykey(["SELECT 'a,b' AS plan"])).stdout).toBe('plan\n"a,b"\n');
  });

  test('is a tree in JSON, and follows the engine flags', async () => {
    const aggregation = async (...flags) =>
      nodes(JSON.parse((await bykey(['--format', 'json', ...flags, sql])).stdout)).find((node) => node.reason);
    expect(await aggregation('--partitions', '3')).toMatchObject({ op: 'reduceByKey', shuffled: 12 });
    expect(await aggregation('--strategy', 'groupByKey')).toMatchObject({ op: 'groupByKey', shuffled: 300 });
  });
});

describe('keys that look alike', () => {
  const grouped = (key, input) => bykey([`SELECT ${key} AS k FROM stdin GROUP BY 1`], { input });

  test.each([
    ['Oslo', 'OSLO', 'case'],
    ['Acme Inc', 'acme inc.', 'case and a final period'],
    ['ABC', 'ＡＢＣ', 'width'],
  ])('%s and %s get a note whose cure works', async (a, b, how) => {
    const input = `k,v\n${a},1\n${b},2\n`;
    const { stderr } = await grouped('k', input);
    expect(stderr).toContain(`differ only by ${how},`);
    const cured = await grouped(/group by (.*)\.$/m.exec(stderr)[1], input);
    expect([cured.stdout.match(/\n/g).length, cured.stderr]).toEqual([2, '']);
  });

  test('get none where nothing is grouped', async () => {
    expect((await bykey(['SELECT * FROM stdin'], { input: 'k,v\na,1\nA,2\n' })).stderr).toBe('');
  });
});
