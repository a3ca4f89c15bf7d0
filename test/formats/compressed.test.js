import { readFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { python } from '../../scripts/python.js';
import { failure, rowsOf, scratch } from './scratch.js';

const { path } = scratch();
const SQL = 'SELECT COUNT(*), SUM(v) FROM t';
const ANSWER = [[50_000, (50_000 * 49_999) / 2]];

beforeAll(() => {
  python(
    `
import gzip, io, os, sys, zipfile, pyarrow as pa, pyarrow.parquet as pq
os.chdir(sys.argv[1])
def save(name, content):
    with open(name, "wb") as out: out.write(content)
def archive(name, files, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(name, "w", method) as made:
        for entry, content in files.items(): made.writestr(entry, content)
zstd = lambda content: pa.compress(content, "zstd", asbytes=True)
csv = ("k,v\\n" + "".join(f"k{i % 3},{i}\\n" for i in range(50_000))).encode()
parquet = io.BytesIO()
pq.write_table(pa.table({"v": range(50_000)}), parquet)
save("one.csv.zst", zstd(csv))
save("frames", b"P*M\\x18\\x01\\0\\0\\0x" + zstd(csv[:1001]) + zstd(csv[1001:]))
save("rows.zst", zstd("".join(f'{{"v": {i}}}\\n' for i in range(50_000)).encode()))
save("parquet.gz", gzip.compress(parquet.getvalue()))
archive("one.zip", {"data/": "", "data/t.csv": csv, "README.txt": "About", "__MACOSX/data/._t.csv": "x"})
archive("stored", {"t.csv": csv}, zipfile.ZIP_STORED)
archive("parquet.zip", {"t.parquet": parquet.getvalue()})
archive("twice.zip", {"t.csv.zst": zstd(csv)})
archive("two.zip", {"a.csv": csv, "b.csv": csv})
zipfile.ZIP64_LIMIT = 1
archive("large.zip", {"t.csv": csv})
save("endless.zst", zstd(b"v\\n") + zstd(b"1\\n" * 5_000_000) * 10_000)
save("bomb.zst", zstd(b"PAR1\\0") + zstd(bytes(10_000_000)) * 10_000)
`,
    path(''),
  );
}, 120_000);

test.each([
  'one.csv.zst',
  'frames',
  'rows.zst',
  'parquet.gz',
  'one.zip',
  'stored',
  'parquet.zip',
  'twice.zip',
  'large.zip',
])('%s is found from its content, and is an error when it is cut off', async (name) => {
  const bytes = readFileSync(path(name));
  expect(await rowsOf(path(name), SQL)).toEqual(ANSWER);
  expect(await rowsOf(new Blob([bytes]).stream(), SQL)).toEqual(ANSWER);
  expect(await failure(bytes.subarray(0, -5), SQL)).toMatch(/^input: .*cut off or damaged/);
});

test('a changed byte fails the checksum', async () => {
  const stored = readFileSync(path('stored'));
  stored[stored.indexOf('49999')] = 0x35;
  expect(await failure(stored, SQL)).toMatch(/zip data is cut off or damaged/);
  // What the zstd command makes of these lines, which are too short to be compressed.
  const text = 'v\n1\n22\n333\n4444\n55555\n666666\n7777777\n808\n901\n';
  const frame = (content) =>
    Buffer.concat([Buffer.from('28b52ffd0448690100', 'hex'), Buffer.from(content), Buffer.from('abfd318a', 'hex')]);
  expect(await rowsOf(frame(text), 'SELECT MAX(v) FROM t')).toEqual([[7777777]]);
  expect(await failure(frame(text.replace('22', '23')), SQL)).toMatch(/fails its checksum/);
});

test('an archive of several tables names them', async () => {
  expect(await failure(path('two.zip'))).toMatch(/2 files, such as "a.csv", "b.csv". Unpack it/);
});

test('100 GB of text is streamed, and as much of Parquet is refused', { timeout: 30_000 }, async () => {
  expect(await rowsOf(path('endless.zst'), 'SELECT v FROM t LIMIT 1', { types: { v: 'text' } })).toEqual([['1']]);
  expect(await failure(path('bomb.zst'))).toMatch(/^limit: .*too much to hold/);
});
