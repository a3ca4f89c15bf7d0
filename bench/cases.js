// What is measured. A case is `cold` (a whole process for each query) or `warm` (queries in a process that has its
// data loaded and has run others). The first contender is compared with each of the rest.

/** A grouped query inside an outer aggregate over all its measures, so that printing is left out of the time. */
function grouped(keys, measures, where = '') {
  const inner = `SELECT ${measures.map((measure, i) => `${measure} AS m${i}`).join(', ')} FROM t ${where} GROUP BY ${keys}`;
  return summary(inner.replace('SELECT', `SELECT ${keys},`), measures.length);
}

function summary(inner, measures) {
  const outer = Array.from({ length: measures }, (_, i) => `SUM(m${i}) AS s${i}, MAX(m${i}) AS x${i}`);
  return `SELECT COUNT(*) AS n, ${outer.join(', ')} FROM (${inner}) AS g`;
}

const QUESTIONS = {
  q1: grouped('id1', ['SUM(v1)']),
  q2: grouped('id1, id2', ['SUM(v1)']),
  q3: grouped('id3', ['SUM(v1)', 'AVG(v3)']),
  q4: grouped('id4', ['AVG(v1)', 'AVG(v2)', 'AVG(v3)']),
  q5: grouped('id6', ['SUM(v1)', 'SUM(v2)', 'SUM(v3)']),
  q6: grouped('id4, id5', ['MEDIAN(v3)', 'STDDEV(v3)']),
  q7: grouped('id3', ['MAX(v1) - MIN(v2)']),
  q8: summary('SELECT id6, v3 AS m0 FROM t QUALIFY ROW_NUMBER() OVER (PARTITION BY id6 ORDER BY v3 DESC) <= 2', 1),
  q9: grouped('id2, id4', ['POW(CORR(v1, v2), 2)']),
  q10: grouped('id1, id2, id3, id4, id5, id6', ['SUM(v3)', 'COUNT(*)']),
};
const pick = (...names) => Object.fromEntries(names.map((name) => [name, QUESTIONS[name]]));

/** Sums by the keys of q1 to q5. All their rows are returned, as a program with an array would want. */
const SUMS = Object.fromEntries(
  Object.entries({ q1: 'id1/v1', q2: 'id1,id2/v1', q3: 'id3/v1,v3', q4: 'id4/v1,v2,v3', q5: 'id6/v1,v2,v3' }).map(
    ([name, text]) => {
      const [keys, values] = text.split('/').map((list) => list.split(','));
      return [name, `SELECT ${keys}, ${values.map((value) => `SUM(${value}) AS s${value}`)} FROM t GROUP BY ${keys}`];
    },
  ),
);

const REVENUE = 'SUM(price * quantity)';
const ORDERS = {
  'monthly revenue': `SELECT ${REVENUE} AS revenue, COUNT(*) AS n FROM t WHERE status = 'paid' GROUP BY DATE_TRUNC('month', created_at)`,
  'by country':
    'SELECT COUNT(*) AS n, AVG(price) AS price, COUNT(discount) AS discounts FROM t GROUP BY country, status',
  'top products': `SELECT product AS id, ${REVENUE} AS revenue FROM t GROUP BY product ORDER BY revenue DESC LIMIT 10`,
  'top customers': `SELECT email AS id, ${REVENUE} AS revenue FROM t GROUP BY email ORDER BY revenue DESC LIMIT 10`,
  'customers by country': `SELECT COUNT(DISTINCT email) AS customers, ${REVENUE} AS revenue FROM t GROUP BY country`,
  'repeated ids': 'SELECT COUNT(*) AS n FROM (SELECT order_id FROM t GROUP BY order_id HAVING COUNT(*) > 1) AS g',
  'latest order': summary(
    'SELECT email, status, price AS m0 FROM t QUALIFY ROW_NUMBER() OVER (PARTITION BY email ORDER BY created_at DESC) = 1',
    1,
  ),
  percentiles: 'SELECT MEDIAN(price) AS median, QUANTILE_CONT(price, 0.95) AS p95 FROM t GROUP BY country',
  'mail domains': "SELECT COUNT(*) AS n FROM t WHERE product LIKE '%lamp%' GROUP BY SPLIT_PART(email, '@', 2)",
};
const SHAPING = {
  unnest: "SELECT COUNT(*) AS n FROM t, UNNEST(STRING_SPLIT(product, ' ')) AS u(word) GROUP BY word",
  pivot: "SELECT SUM(paid) AS paid FROM t PIVOT (SUM(price) FOR status IN ('paid', 'shipped') GROUP BY product)",
  unpivot: 'SELECT SUM(v) AS total FROM t UNPIVOT (v FOR measure IN (price, discount))',
  summarize: 'SELECT SUM(null_percentage)::DOUBLE AS nulls FROM (SUMMARIZE SELECT * FROM t) AS s',
  'top five': 'SELECT LEN(ARG_MAX(email, price, 5)) AS n FROM t GROUP BY country',
  'moving mean': summary(
    'SELECT AVG(price) OVER (PARTITION BY country ORDER BY created_at RANGE INTERVAL 7 DAYS PRECEDING) AS m0 FROM t',
    1,
  ),
  'nested repeats': "SELECT COUNT(*) AS n FROM t WHERE REGEXP_MATCHES(email, '^(\\w+\\.?)+@.*org$')",
};
const REQUESTS = {
  'slow URLs':
    'SELECT req.url AS id, SUM(res.ms) AS ms, COUNT(*) AS n FROM t GROUP BY req.url ORDER BY ms DESC LIMIT 10',
  'errors by hour':
    "SELECT COUNT(*) AS n FROM t WHERE res.status >= 500 GROUP BY DATE_TRUNC('hour', CAST(time AS TIMESTAMP))",
  'users by method': 'SELECT COUNT(DISTINCT req.user) AS users, SUM(res.bytes) AS bytes FROM t GROUP BY req.method',
  'search messages': "SELECT COUNT(*) AS n FROM t WHERE msg LIKE '%abc%' GROUP BY level",
};

/** The questions with these names, each on `data`, which has `scale` times --rows. */
function askOf(data, scale, questions, names = Object.keys(questions)) {
  return names.map((name) => [`${data.replace(/^\w+\./, '')} ${name}`, { sql: questions[name], data, scale }]);
}
const EVERYDAY = [
  ...askOf('orders.csv', 0.3, ORDERS),
  ...askOf('orders.csv.gz', 0.3, ORDERS, ['monthly revenue']),
  ...askOf('orders.parquet', 0.3, ORDERS, [
    'monthly revenue',
    'by country',
    'top products',
    'top customers',
    'customers by country',
  ]),
  ...askOf('requests.jsonl', 0.15, REQUESTS),
];

const bykey = { engine: 'bykey' };
const duckdb = { engine: 'duckdb' };
const variant = (label, options) => ({ ...bykey, label, options });
const cold = (data, queries, contenders = [bykey, duckdb], scale = 1) => ({
  mode: 'cold',
  data,
  queries,
  contenders,
  scale,
});
const byOneThread = variant('bykey, 1 thread', { threads: 1 });

/** `scale` is the case's rows as a multiple of --rows; `rows` fixes them. `inputs` gives queries data of their own. */
export const CASES = {
  everyday: {
    ...cold('', Object.fromEntries(EVERYDAY.map(([name, { sql }]) => [name, sql]))),
    inputs: Object.fromEntries(EVERYDAY),
  },
  shaping: cold('orders.parquet', SHAPING, undefined, 0.3),
  csv: cold('groupby.csv', pick('q1', 'q4', 'q3', 'q5', 'q10'), [bykey, duckdb]),
  polars: cold('groupby.csv', pick('q1', 'q4', 'q3', 'q5'), [bykey, { engine: 'polars' }]),
  threads: cold('groupby.csv', pick('q1'), [
    bykey,
    byOneThread,
    duckdb,
    { ...duckdb, label: 'duckdb, 1 thread', options: { threads: 1 } },
    { engine: 'read', label: 'only reading the file' },
  ]),
  quoted: cold('quoted.csv', pick('q1')),
  where: cold('groupby.csv', { 'q1, computed key': grouped('UPPER(id1)', ['SUM(v1)'], 'WHERE v2 > 5') }),
  nulls: cold('nulls.csv', pick('q1')),
  sorted: cold('sorted.csv', pick('q3', 'q5')),
  skewed: cold('skewed.csv', pick('q3', 'q5')),
  long: cold('long.csv', pick('q3')),
  weather: cold(
    'weather.txt',
    { 'MIN, AVG, MAX': grouped('name', ['MIN(temperature)', 'AVG(temperature)', 'MAX(temperature)']) },
    undefined,
    5,
  ),
  jsonl: cold('groupby.jsonl', pick('q1', 'q3'), undefined, 0.5),
  parquet: cold('groupby.parquet', pick('q1', 'q3')),
  // It has several tables and compares whole answers, so it runs by itself. The default --rows is scale 1.
  tpch: { script: 'bench/tpch/run.js', rowsPerScale: 1e7 },
  view: { script: 'bench/view.js', rowsPerScale: 1e7 },
  loaded: { mode: 'warm', data: 'groupby.csv', queries: QUESTIONS, contenders: [bykey, duckdb], scale: 1 },
  arrow: {
    mode: 'warm',
    data: 'arrow',
    queries: Object.fromEntries(
      Object.entries({ dictionary: 'id1', 'plain text': 'id2', integer: 'id4' }).map(([name, key]) => [
        `by ${name}`,
        grouped(key, ['SUM(v3)', 'AVG(v3)']),
      ]),
    ),
    contenders: [
      { engine: 'arrow' },
      { engine: 'arrow', label: 'loaded, 1 thread', options: { loaded: true, threads: 1 } },
      { engine: 'arrow', label: 'loaded', options: { loaded: true } },
    ],
    scale: 1,
  },
  // DuckDB reads workbooks only with an extension that it downloads.
  workbook: cold('groupby.xlsx', pick('q1'), [bykey], 0.05),
  write: cold(
    'groupby.csv',
    { 'CSV to Parquet': 'SELECT * FROM t' },
    [
      { engine: 'write', label: 'bykey' },
      { engine: 'write', label: 'duckdb', options: { duckdb: true } },
    ],
    0.2,
  ),
  decimals: {
    mode: 'warm',
    data: 'groupby.csv',
    queries: { 'SUM by 100 keys': grouped('id4', ['SUM(v3)']) },
    contenders: [variant('decimal(12,6)', { fileTypes: { v3: 'decimal(12,6)' } }), variant('doubles')],
    scale: 1,
  },
  objects: {
    mode: 'warm',
    data: 'objects',
    queries: SUMS,
    contenders: [bykey, { engine: 'loop' }, { engine: 'alasql' }, { engine: 'arquero' }],
    scale: 0.1,
  },
  command: { ...cold('groupby.csv', pick('q1'), [{ ...bykey, command: true }, duckdb]), rows: 300 },
  repeated: {
    mode: 'warm',
    data: 'objects',
    queries: { q1: SUMS.q1 },
    contenders: [bykey, { engine: 'alasql' }],
    rows: 100,
    calls: 5000,
  },
  plugin: cold('groupby.csv', { 'geomean, top3': grouped('id1', ['geomean(v3 + 1)', 'LEN(top3(v3))']) }, [
    variant('bykey', { plugins: ['examples/aggregates.js'] }),
    variant('bykey, 1 thread', { plugins: ['examples/aggregates.js'], threads: 1 }),
  ]),
  spill: cold('groupby.csv', pick('q10'), [
    variant('bykey, 256MB', { memoryLimit: '256MB' }),
    variant('bykey, no limit'),
    duckdb,
  ]),
  'hot-key': cold('groupby.csv', { 'one group': 'SELECT MEDIAN(v3) AS m, COUNT(DISTINCT v3) AS d FROM t' }, [
    variant('bykey, 32MB', { memoryLimit: '32MB' }),
    variant('bykey, no limit'),
    duckdb,
  ]),
  'growth-file': cold('pairs.csv', pick('q1'), [{ ...bykey, label: 'ten times the rows', times: 10 }, bykey]),
  'growth-generator': cold('generator', pick('q1'), [{ ...bykey, label: 'ten times the rows', times: 10 }, bykey]),
};
