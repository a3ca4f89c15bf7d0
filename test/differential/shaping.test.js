import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { query } from 'bykey';
import { afterAll, describe, expect, test } from 'vitest';
import { cellsOf, difference } from './compare.js';
import { openDuckDB } from './duckdb.js';
import { MODES, prepareSources } from './modes.js';
import { createRandom } from './random.js';

const random = createRandom(17);
const maybe = (value) => (random.int(0, 5) === 0 ? null : value);
const t = Array.from({ length: 300 }, (_, id) => ({
  id,
  shed: random.pick(['e', 'w', 'n']),
  crop: maybe(random.pick(['rye', 'oat', 'pea', 'é'])),
  wk: maybe(random.int(1, 40)),
  kg: maybe(random.int(-40, 400) / 4),
  bits: maybe(random.int(-(2 ** 20), 2 ** 20) * 4099),
  words: maybe(Array.from({ length: random.int(1, 4) }, () => random.pick(['to', 'be', 'or'])).join(' ')),
  cut: maybe(new Date(Date.UTC(2031, random.pick([0, 1, 2]), random.int(25, 33), random.int(0, 23)))),
}));
const TYPES = {
  id: 'number',
  shed: 'text',
  crop: 'text',
  wk: 'number',
  kg: 'number',
  bits: 'number',
  words: 'text',
  cut: 'timestamp',
};

const folder = mkdtempSync(join(tmpdir(), 'bykey-shaping-'));
const sources = await prepareSources({ t }, { t: TYPES }, folder);
const duckdb = await openDuckDB();
await duckdb.ask(`CREATE TABLE t AS FROM read_csv('${join(folder, 't.csv')}', types = {cut: TIMESTAMP})`);

afterAll(() => {
  duckdb.close();
  rmSync(folder, { recursive: true });
});

const WORDS = "STRING_SPLIT(words, ' ')";
const NARROW = '(SELECT shed, crop, kg FROM t)';

const QUERIES = {
  aggregates: [
    'SELECT shed, SKEWNESS(kg), KURTOSIS(kg), MAD(kg), ENTROPY(crop), ENTROPY(wk), PRODUCT(1 + kg / 100) FROM t GROUP BY ROLLUP (shed)',
    'SELECT wk, SKEWNESS(kg), KURTOSIS(kg), BIT_AND(bits), BIT_OR(bits), BIT_XOR(bits), BIT_XOR(bits::BIGINT) FROM t GROUP BY wk',
    'SELECT shed, REGR_COUNT(kg, wk), REGR_AVGX(kg, wk), REGR_AVGY(kg, wk), REGR_SXX(kg, wk), REGR_SYY(kg, wk), REGR_SXY(kg, wk) FROM t GROUP BY 1',
    'SELECT shed, MIN(kg, 3), MAX(crop, 2), MAX(cut, 2), MAX(DISTINCT wk, 4), ARG_MIN(crop, id, 500), ARG_MAX(kg, id, 3) FROM t GROUP BY 1',
    'SELECT shed, COUNT(DISTINCT (crop, wk)), COUNT((crop, wk)), SUM(kg), MAX(wk, 2), SKEWNESS(kg) FROM t GROUP BY 1',
    'SELECT shed, COUNT(DISTINCT (crop, wk)), AVG(kg), KURTOSIS(kg), MAX(crop) FROM t GROUP BY 1',
    'SELECT COUNT(DISTINCT (crop, wk)) FILTER (WHERE kg > 50), COUNT(DISTINCT (shed, crop, words)) FROM t',
    'SELECT COUNT(DISTINCT wk), MAX(wk, 9) FROM t',
    'SELECT PRODUCT(kg), MAD(kg), ENTROPY(kg), BIT_OR(wk), REGR_COUNT(kg, wk), MAX(kg, 2), HISTOGRAM(wk) FROM t WHERE id < 0',
    'SELECT id, BIT_XOR(bits) OVER w, MAX(kg, 2) OVER w, MAD(kg) OVER w, ENTROPY(crop) OVER w FROM t WINDOW w AS (ORDER BY id ROWS 6 PRECEDING)',
  ],
  windows: [
    ...['', 'DESC', 'NULLS FIRST', 'DESC NULLS FIRST'].flatMap((order) =>
      [
        '3 PRECEDING AND 2 FOLLOWING',
        '5 PRECEDING AND 2 PRECEDING',
        '1 FOLLOWING AND UNBOUNDED FOLLOWING',
        'CURRENT ROW AND 0 FOLLOWING',
      ].map(
        (frame) =>
          `SELECT id, SUM(kg) OVER w, MEDIAN(kg) OVER w, COUNT(DISTINCT crop) OVER w, FIRST_VALUE(wk) OVER w FROM t
           WINDOW w AS (PARTITION BY shed ORDER BY wk ${order} RANGE BETWEEN ${frame})`,
      ),
    ),
    'SELECT id, COUNT(*) OVER (ORDER BY kg RANGE 2.5 PRECEDING), COUNT(*) OVER (ORDER BY kg RANGE 1 PRECEDING) FROM t',
    ...['7 DAYS', '1 MONTH', '90 MINUTES'].map(
      (
        width,
      ) => `SELECT id, AVG(kg) OVER w, MEDIAN(kg) OVER w, SUM(kg) OVER (ORDER BY cut::DATE DESC RANGE INTERVAL '${width}' PRECEDING) FROM t
   WINDOW w AS (PARTITION BY shed ORDER BY cut RANGE BETWEEN INTERVAL '${width}' PRECEDING AND INTERVAL 1 DAY FOLLOWING)`,
    ),
    'SELECT wk, AVG(SUM(kg)) OVER (ORDER BY wk RANGE 6 PRECEDING) FROM t GROUP BY wk',
    ...[
      'LAG(kg IGNORE NULLS)',
      'LAG(kg, 3, -1 IGNORE NULLS)',
      'LEAD(crop, 2 IGNORE NULLS)',
      'LEAD(kg, 0 IGNORE NULLS)',
      'LAG(kg RESPECT NULLS)',
    ].map((call) => `SELECT id, ${call} OVER (PARTITION BY shed ORDER BY id) FROM t`),
    `SELECT id, FIRST_VALUE(kg IGNORE NULLS) OVER w, LAST_VALUE(crop IGNORE NULLS) OVER w, LAST_VALUE(crop) OVER w, NTH_VALUE(wk, 2 IGNORE NULLS) OVER w,
       LAST(kg IGNORE NULLS) OVER w FROM t WINDOW w AS (PARTITION BY shed ORDER BY id ROWS BETWEEN 1 PRECEDING AND 1 FOLLOWING)`,
  ],
  unnest: [
    `SELECT word, SUM(kg) FROM t, UNNEST(${WORDS}) AS u(word) GROUP BY 1`,
    `SELECT id, word, n FROM t CROSS JOIN UNNEST(${WORDS}) WITH ORDINALITY AS u(word, n) WHERE n > 1 AND kg > 9`,
    `SELECT id, word FROM t LEFT JOIN UNNEST(${WORDS}) AS u(word) ON true`,
    `SELECT id, word FROM t JOIN LATERAL UNNEST(${WORDS}) AS u(word) ON word < crop`,
    `SELECT id, size FROM t, UNNEST(${WORDS}) AS u(word) JOIN (VALUES ('to', 1), ('or', 2)) v(name, size) ON name = word`,
    `SELECT id, UNNEST(${WORDS}) AS word, UNNEST([1, 2]) * 2 AS n FROM t`,

    'SELECT shed, UNNEST(MAX(kg, 3)) AS kg FROM t GROUP BY shed',

    'SELECT id, n FROM t, UNNEST([wk, id]) AS u(n) WHERE id < 9',
    `SELECT j -> 'a' -> 'b' ->> 1 AS x, j ->> '$.c' = 'z' AS y FROM (VALUES ('{"a": {"b": [1, 2]}, "c": "z"}'), ('{}')) v(j)`,
  ],
  series: [
    'SELECT * FROM RANGE(3), GENERATE_SERIES(7, 1, -3)',
    'SELECT COUNT(*), SUM(n), MAX(n) FROM GENERATE_SERIES(5, 20000, 3) AS g(n)',
    'SELECT n, COUNT(kg) FROM GENERATE_SERIES(1, 45) AS g(n) LEFT JOIN t ON wk = n GROUP BY 1',
    'SELECT id, SUM(n) FROM t, RANGE(35, wk) AS g(n) GROUP BY 1',
    'SELECT * FROM RANGE(5, 5) UNION ALL FROM GENERATE_SERIES(1, NULL) UNION ALL FROM RANGE(0, 5, -1)',
    "FROM GENERATE_SERIES(DATE '2031-01-31', DATE '2031-05-28', INTERVAL 1 MONTH) UNION ALL FROM RANGE(TIMESTAMP '2031-01-02', TIMESTAMP '2031-01-01', INTERVAL '-5 hours')",
    'SELECT day, COUNT(id) FROM GENERATE_SERIES((SELECT MIN(cut::DATE) FROM t), (SELECT MAX(cut) FROM t), INTERVAL 1 DAY) AS g(day) LEFT JOIN t ON cut::DATE = day GROUP BY 1',
    'SELECT RANGE(3) AS a, UNNEST(GENERATE_SERIES(2, 4)) AS b',
  ],
  pivot: [
    'PIVOT t ON crop USING SUM(kg) GROUP BY shed',
    'PIVOT t ON crop, shed USING SUM(kg) AS kg, COUNT(*) AS n, MEDIAN(kg) + 1 AS m GROUP BY wk',
    'PIVOT (SELECT shed, wk FROM t) ON wk ORDER BY shed DESC LIMIT 2',
    `PIVOT ${NARROW} ON crop IN ('rye', 'oat' AS o, 'none') USING COALESCE(MAX(kg), 0)`,
    "PIVOT t ON shed || '-' || crop USING COUNT(DISTINCT words) GROUP BY wk",
    `SELECT * FROM ${NARROW} PIVOT (MAX(kg) FOR crop IN ('rye', oat, NULL))`,
    "SELECT p.* FROM t PIVOT (SUM(kg) FOR (shed, crop) IN (('e', 'rye'), ('w', 'oat')) GROUP BY wk) AS p",
    "FROM t PIVOT (SUM(kg) AS s, COUNT(kg) AS n FOR shed IN ('e', 'w') crop IN ('pea') GROUP BY wk)",
    'WITH p AS (PIVOT t ON shed USING SUM(kg) GROUP BY crop) SELECT crop, e - w AS gap FROM p',
    'UNPIVOT (PIVOT t ON shed USING SUM(kg) GROUP BY wk) ON COLUMNS(* EXCLUDE wk) INTO NAME shed VALUE kg',
    "PIVOT t ON cut::DATE IN ('2031-01-25' AS first, DATE '2031-02-01') USING SUM(kg::DECIMAL(20, 2)) AS kg, MAX(cut) AS cut GROUP BY shed",
    'PIVOT t ON kg IN (2.5, 7.25, 12.25) USING COUNT(*) GROUP BY shed',
    'UNPIVOT t ON wk AS week, kg',
    "SELECT id, n, v FROM t UNPIVOT INCLUDE NULLS (v FOR n IN (crop AS 'c', words, shed))",
    'SELECT id, n, a, b FROM t UNPIVOT ((a, b) FOR n IN ((wk, shed), (kg, crop) AS z))',
  ],
  scalars: [
    "SELECT MD5(crop), MD5(REPEAT('é', id) || shed), MD5(REPEAT('a', id)) FROM t",
    "SELECT PRINTF('%-6s|%5.2s|%05d|%+d|%,d|%x|%%|%c', shed, words, wk, -wk, bits, id, 65 + id % 26) FROM t",
    "SELECT PRINTF('%.1f|%8.0f|%f|%e|%.2E|%g|%g|%.3g|%+09.2f', kg, kg, kg * 1e20, kg, kg / 7, kg, kg / 1e6, kg * 99, kg) FROM t",
    ...['YEAR', 'MONTH', 'DAY', 'HOUR'].map(
      (part) => `SELECT ${part}(AGE(cut, TIMESTAMP '2031-02-28 12:00')), ${part}(AGE(cut, DATE '1999-01-31')) FROM t`,
    ),
  ],
  select: [
    'SELECT DISTINCT ON (shed) shed, crop FROM t ORDER BY shed, wk DESC, id',
    'SELECT DISTINCT ON (1, wk % 3) crop AS c, id FROM t ORDER BY kg, id LIMIT 7',
    'SELECT DISTINCT ON (shed) shed, crop, SUM(kg) AS total FROM t GROUP BY ALL ORDER BY total DESC',
    'FROM t WHERE id < 3',
    'FROM (FROM t SELECT shed, MAX(wk) AS wk GROUP BY ALL) SELECT DISTINCT wk',
    "SELECT shed, MAX(COLUMNS('^(wk|kg)$')) FROM t GROUP BY ALL",
    `SELECT MIN(COLUMNS('^(w.)$')) + MAX(COLUMNS('^(w.)$')) AS "both_\\1" FROM t`,
    "SELECT COLUMNS(['wk', 'id']) FROM t WHERE COLUMNS(* EXCLUDE (cut)) IS NOT NULL AND COLUMNS('^(wk|kg)') > 20",
    'SELECT COUNT(COLUMNS(*)) FROM t',
    'SELECT * EXCLUDE (cut) REPLACE (kg * 2 AS kg, UPPER(crop) AS crop) RENAME (wk AS week) FROM t',
    'SELECT column_name, count, null_percentage FROM (SUMMARIZE t)',
    'SELECT min, max, avg::DOUBLE AS avg, std::DOUBLE AS std FROM (SUMMARIZE SELECT shed, wk FROM t)',
  ],
};

describe.each(Object.entries(QUERIES))('%s', (topic, queries) => {
  test.for(queries)('%s', async (sql) => {
    const expected = await duckdb.ask(sql);
    // Each query takes a third of the modes, in turn. The golden scripts run in all.
    for (const { name, source, options } of MODES.filter((_, i) => i % 3 === queries.indexOf(sql) % 3)) {
      const rows = await query(sql, sources[source], options);
      expect(difference(cellsOf(rows), expected, /ORDER BY [^)]*$/.test(sql)), name).toBeUndefined();
      if (topic === 'pivot' || topic === 'select')
        expect(rows.columns.map((column) => column.name)).toEqual(await duckdb.names(sql));
    }
  });
});
