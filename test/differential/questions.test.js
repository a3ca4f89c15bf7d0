import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { file, query } from 'bykey';
import { afterAll, describe, expect, test } from 'vitest';
import { describeWith } from '../support/shared.js';
import { cellsOf, difference } from './compare.js';
import { openDuckDB } from './duckdb.js';
import { createRandom } from './random.js';
import { textLiteral } from './tables.js';

const duckdb = await openDuckDB();
const folder = mkdtempSync(join(tmpdir(), 'bykey-questions-'));
const random = createRandom(8);

afterAll(() => {
  duckdb.close();
  rmSync(folder, { recursive: true });
});

function writeCsv(name, header, count, makeRow) {
  const path = join(folder, name);
  writeFileSync(path, `${[header, ...Array.from({ length: count }, makeRow)].join('\n')}\n`);
  return path;
}

/** Asks both engines about the file, as table `t`. */
async function expectAgreement(path, sql, duckOptions = '') {
  await duckdb.ask(`CREATE OR REPLACE VIEW t AS FROM read_csv(${textLiteral(path)}${duckOptions})`);
  const expected = await duckdb.ask(sql);
  expect(expected.length).toBeGreaterThan(0);
  for (const options of [{}, { threads: 2, partitions: 4 }]) {
    const rows = await query(sql, { t: file(path) }, options);
    expect(difference(cellsOf(rows), expected, /ORDER BY [^)]*$/.test(sql))).toBeUndefined();
  }
}

describe('db-benchmark', () => {
  const ROWS = 20_000;
  const id = (most, digits) => `id${String(random.int(1, most)).padStart(digits, '0')}`;
  const path = writeCsv('groupby.csv', 'id1,id2,id3,id4,id5,id6,v1,v2,v3', ROWS, () => [
    ...[id(100, 3), id(100, 3), id(ROWS / 100, 10)],
    ...[100, 100, ROWS / 100, 5, 15].map((most) => random.int(1, most)),
    (random.int(0, 1e8) / 1e6).toFixed(6),
  ]);

  test.for([
    'SELECT id1, SUM(v1) FROM t GROUP BY id1',
    'SELECT id1, id2, SUM(v1) FROM t GROUP BY id1, id2',
    'SELECT id3, SUM(v1), AVG(v3) FROM t GROUP BY id3',
    'SELECT id4, AVG(v1), AVG(v2), AVG(v3) FROM t GROUP BY id4',
    'SELECT id6, SUM(v1), SUM(v2), SUM(v3) FROM t GROUP BY id6',
    'SELECT id4, id5, MEDIAN(v3), STDDEV(v3) FROM t GROUP BY id4, id5',
    'SELECT id3, MAX(v1) - MIN(v2) FROM t GROUP BY id3',
    'SELECT id6, v3 FROM (SELECT id6, v3, ROW_NUMBER() OVER (PARTITION BY id6 ORDER BY v3 DESC) AS n FROM t) q WHERE n <= 2',
    'SELECT id2, id4, POW(CORR(v1, v2), 2) FROM t GROUP BY id2, id4',
    'SELECT id1, id2, id3, id4, id5, id6, SUM(v3), COUNT(*) FROM t GROUP BY id1, id2, id3, id4, id5, id6',
  ])('%s', (sql) => expectAgreement(path, sql));
});

test('a pricing summary in the shape of TPC-H Q1', async () => {
  const path = writeCsv('lineitem.csv', 'flag,status,quantity,price,discount,tax,shipped', 20_000, () => [
    random.pick(['A', 'N', 'R']),
    random.pick(['F', 'O']),
    random.int(1, 50),
    ...[10_000_000, 10, 8].map((most) => (random.int(0, most) / 100).toFixed(2)),
    new Date(Date.UTC(1992, 0, random.int(2, 2526))).toISOString().slice(0, 10),
  ]);
  await expectAgreement(
    path,
    `SELECT flag, status, SUM(quantity), SUM(price), SUM(price * (1 - discount)), SUM(price * (1 - discount) * (1 + tax)),
       AVG(quantity), AVG(price), AVG(discount), COUNT(*)
     FROM t WHERE shipped <= DATE '1998-12-01' - INTERVAL '90' DAY GROUP BY flag, status ORDER BY flag, status`,
  );
});

const REAL = fileURLToPath(new URL('../../../shared/data/real/', import.meta.url));

/** By file: what DuckDB must be told to read it as we do unprompted, then the questions. */
const REAL_QUESTIONS = {
  'airports.csv': [
    '',
    'SELECT state, COUNT(*) AS n, AVG(latitude), MIN(name), MAX(longitude) FROM t GROUP BY state ORDER BY n DESC, state',
    "SELECT country, COUNT(DISTINCT city), MEDIAN(latitude), COUNT_IF(name LIKE '%,%') FROM t GROUP BY country",
  ],
  'birdstrikes.csv': [
    '',
    'SELECT "Origin State", SUM("Cost Total $"), AVG("Speed IAS in knots"), COUNT("Speed IAS in knots") FROM t GROUP BY 1',
    'SELECT YEAR("Flight Date"), "Wildlife Size", COUNT(*), MEDIAN("Cost Repair") FROM t GROUP BY ROLLUP (YEAR("Flight Date"), "Wildlife Size")',
    `SELECT "Time of day", "Wildlife Species", COUNT(*) AS n FROM t GROUP BY 1, 2
     QUALIFY RANK() OVER (PARTITION BY "Time of day" ORDER BY COUNT(*) DESC) <= 3`,
  ],
  'penguins.csv': [
    ", nullstr = 'NA'",
    'SELECT species, island, COUNT(*), COUNT(body_mass_g), AVG(body_mass_g), STDDEV(bill_length_mm) FROM t GROUP BY CUBE (species, island)',
    'SELECT year, CORR(flipper_length_mm, body_mass_g), QUANTILE_CONT(bill_depth_mm, 0.9) FROM t GROUP BY year',
  ],
  'penguins_raw.csv': [
    ", nullstr = 'NA'",
    'SELECT Species, Stage, AVG("Culmen Length (mm)"), MIN("Date Egg"), MAX("Delta 15 N (o/oo)") FROM t GROUP BY ALL',
    'SELECT studyName, COUNT(DISTINCT "Individual ID"), STRING_AGG(DISTINCT Island, \', \' ORDER BY Island) FROM t GROUP BY 1',
  ],
  'seattle-weather.csv': [
    '',
    "SELECT DATE_TRUNC('month', date) AS month, SUM(precipitation), MAX(temp_max - temp_min) FROM t GROUP BY month ORDER BY month",
    'SELECT weather, COUNT(*) / SUM(COUNT(*)) OVER (), MEDIAN(wind), REGR_SLOPE(temp_max, temp_min) FROM t GROUP BY weather',
  ],
  'zipcodes.csv': [
    '',
    'SELECT state, COUNT(DISTINCT county), MIN(zip_code), AVG(latitude) FROM t GROUP BY state',
    'SELECT LEFT(zip_code, 2), city, COUNT(*) AS n FROM t GROUP BY 1, 2 HAVING n > 40 ORDER BY n DESC, 1, 2',
  ],
};

describeWith(REAL, 'public data', () => {
  describe.each(Object.entries(REAL_QUESTIONS))('%s', (name, [duckOptions, ...questions]) => {
    test.for(questions)('%s', (sql) => expectAgreement(join(REAL, name), sql, duckOptions));
  });
});
