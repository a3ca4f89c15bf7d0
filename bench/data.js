// The benchmark's inputs. Each is generated from a fixed seed, once, into bench/data or the folder in BENCH_DATA.
import {
  closeSync,
  createReadStream,
  createWriteStream,
  existsSync,
  mkdirSync,
  openSync,
  renameSync,
  writeSync,
} from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { fileURLToPath } from 'node:url';
import { createGzip } from 'node:zlib';
import { orders, requests } from './everyday.js';
import { randomFrom } from './random.js';

export const folder = process.env.BENCH_DATA ?? fileURLToPath(new URL('data', import.meta.url));

const label = (number, digits) => `id${String(number).padStart(digits, '0')}`;

/** The rows of db-benchmark's group-by data. `shape` bends id3 and id6: uniform, sorted, skewed or long. */
export function* groupByRows(count, shape = 'uniform') {
  const random = randomFrom(108);
  const upTo = (most) => 1 + Math.floor(random() * most);
  const many = Math.max(1, Math.floor(count / 100));
  for (let row = 0; row < count; row++) {
    const key = () => {
      if (shape === 'sorted') return 1 + Math.floor((row * many) / count);
      return shape === 'skewed' ? Math.floor(many ** random()) : upTo(many);
    };
    yield {
      id1: label(upTo(100), 3),
      id2: label(upTo(100), 3),
      id3: (shape === 'long' ? 'https://example.com/catalog/products/by-number/' : '') + label(key(), 10),
      id4: upTo(100),
      id5: upTo(100),
      id6: key(),
      v1: upTo(5),
      v2: upTo(15),
      v3: Math.floor(random() * 1e8) / 1e6,
    };
  }
}

function* csv(count, { shape, cell = String, end = '\n' } = {}) {
  yield `id1,id2,id3,id4,id5,id6,v1,v2,v3`
    .split(',')
    .map(cell === quoted ? quoted : String)
    .join(',') + end;
  for (const row of groupByRows(count, shape)) yield Object.values(row).map(cell).join(',') + end;
}

const quoted = (value) => `"${value}"`;

function sometimesEmpty() {
  const random = randomFrom(5);
  return (value) => (random() < 0.05 ? '' : value);
}

function* weather(count) {
  const random = randomFrom(1);
  const letter = () => String.fromCharCode(97 + random() * 26);
  const names = Array.from(
    { length: 400 },
    (_, i) => `${'SÅZ'[i % 3]}${Array.from({ length: 3 + (i % 12) }, letter).join('')}`,
  );
  for (let row = 0; row < count; row++)
    yield `${names[Math.floor(random() * 400)]};${(random() * 80 - 30).toFixed(1)}\n`;
}

export function* pairs(count) {
  const random = randomFrom(2);
  for (let row = 0; row < count; row++) yield { id1: Math.floor(random() * 100), v1: row % 5 };
}

function* lines(rows, write, header = '') {
  yield header;
  for (const row of rows) yield `${write(row)}\n`;
}

const TEXTS = {
  'groupby.csv': (count) => csv(count),
  'quoted.csv': (count) => csv(count, { cell: quoted, end: '\r\n' }),
  'nulls.csv': (count) => csv(count, { cell: sometimesEmpty() }),
  'sorted.csv': (count) => csv(count, { shape: 'sorted' }),
  'skewed.csv': (count) => csv(count, { shape: 'skewed' }),
  'long.csv': (count) => csv(count, { shape: 'long' }),
  'weather.txt': weather,
  'orders.csv': orders,
  'requests.jsonl': requests,
  'groupby.jsonl': (count) => lines(groupByRows(count), JSON.stringify),
  'pairs.csv': (count) => lines(pairs(count), ({ id1, v1 }) => `${id1},${v1}`, 'id1,v1\n'),
};

/** The path of a data set of `count` rows. */
export async function dataFile(name, count) {
  const path = join(folder, `${count}-${name}`);
  if (existsSync(path)) return path;
  console.error(`generating ${path}`);
  mkdirSync(folder, { recursive: true });
  if (name.endsWith('.parquet'))
    await writeParquet(await dataFile(name.replace('.parquet', '.csv'), count), `${path}.part`);
  else if (name.endsWith('.xlsx'))
    await writeWorkbook(await dataFile(name.replace('.xlsx', '.csv'), count), `${path}.part`);
  else if (name.endsWith('.gz'))
    await pipeline(
      createReadStream(await dataFile(name.slice(0, -3), count)),
      createGzip(),
      createWriteStream(`${path}.part`),
    );
  else writeText(TEXTS[name](count), `${path}.part`);
  renameSync(`${path}.part`, path);
  return path;
}

function writeText(pieces, path) {
  const descriptor = openSync(path, 'w');
  let text = '';
  for (const piece of pieces) {
    text += piece;
    if (text.length < 2 ** 16) continue;
    writeSync(descriptor, text);
    text = '';
  }
  writeSync(descriptor, text);
  closeSync(descriptor);
}

/** DuckDB writes it, with its defaults: Snappy, and row groups of 122,880. */
async function writeParquet(from, to) {
  const { connect, literal } = await import('./engines/duckdb.js');
  await (await connect()).run(`COPY (FROM ${literal(from)}) TO ${literal(to)} (FORMAT parquet)`);
}

async function writeWorkbook(from, to) {
  const { file, write } = await import('bykey');
  await write('SELECT * FROM t', { t: file(from) }, to, { format: 'xlsx' });
}
