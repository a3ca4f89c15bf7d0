-- UNNEST in FROM
SELECT tag, COUNT(*), MAX(n) FROM t, UNNEST(j.tags) WITH ORDINALITY AS u(tag, n) GROUP BY tag;
--> reduceByKey  key: u.tag  values: COUNT(*), MAX(n)
--> │  why: COUNT and MAX are distributive, so each partition combines before the shuffle
--> └─ project  item AS tag, ordinality
-->    └─ flatMap  UNNEST(j.tags)
-->       └─ scan  t  columns: j (1 of 10)
--| tag: text | COUNT(*): number | MAX(n): number
--| 'p' | 1 | 1
--| 'q' | 2 | 2
--| 'r' | 1 | 1

-- LEFT JOIN keeps a row that has no item
SELECT id, tag FROM t LEFT JOIN UNNEST(j.tags) AS u(tag) ON tag <> 'p' WHERE id < 5;
--> project  id, item AS tag
--> └─ flatMap  UNNEST(j.tags)  left join on: CAST(item AS TEXT) <> 'p'
-->    └─ filter  id < 5
-->       └─ scan  t  columns: id, j (2 of 10)
--| id: number | tag: text
--| 1 | 'q'
--| 2 | 'q'
--| 3 | NULL
--| 4 | NULL

-- UNNEST after grouping keeps the order of the items
SELECT g, ARRAY_AGG(best) FROM (SELECT g, UNNEST(MAX(v, 2)) AS best FROM t GROUP BY g) GROUP BY g;
--> groupByKey  key: g  values: ARRAY_AGG(best)
--> │  why: ARRAY_AGG is holistic, so every value crosses the shuffle uncombined
--> └─ project  g, item AS best
-->    └─ flatMap  UNNEST(MAX(v, 2))
-->       └─ aggregateByKey  key: g  values: MAX(v, 2)
-->          │  why: MAX is algebraic, so each partition combines a small state for each key before the shuffle
-->          └─ scan  t  columns: g, v (2 of 10)
--| g: text | ARRAY_AGG(best): json
--| 'x' | [10, 3]
--| 'y' | [5, 2]
--| NULL | [7]

-- a series fills gaps
SELECT month, COUNT(id) FROM RANGE(DATE '2023-11-01', DATE '2024-04-01', INTERVAL 1 MONTH) AS s(month) LEFT JOIN t ON DATE_TRUNC('month', d) = month GROUP BY month ORDER BY month;
--> sort  by: month
--> └─ reduceByKey  key: s.month  values: COUNT(id)
-->    │  why: COUNT is distributive, so each partition combines before the shuffle
-->    └─ hashJoin  left  on: s.month = DATE_TRUNC('month', t.d)  broadcast: left
-->       ├─ flatMap  RANGE(TIMESTAMP '2023-11-01 00:00:00', TIMESTAMP '2024-04-01 00:00:00', INTERVAL '1 mon')
-->       │  └─ values  1 row
-->       └─ scan  t  columns: id, d (2 of 10)
--| month: timestamp | COUNT(id): number
--| 2023-11-01 | 0
--| 2023-12-01 | 1
--| 2024-01-01 | 4
--| 2024-02-01 | 2
--| 2024-03-01 | 1

-- PIVOT finds its columns
PIVOT t ON g USING SUM(v) AS total, COUNT(*) AS n GROUP BY ok;
--> project  ok, PIVOT CELL(PIVOT CELLS(SUM(v), g), '["x"]', NULL) AS x_total, PIVOT CELL(PIVOT CELLS(COUNT(*), g), '["x"]', 0) AS x_n, PIVOT CELL(PIVOT CELLS(SUM(v), g), '["y"]', NULL) AS y_total, PIVOT CELL(PIVOT CELLS(COUNT(*), g), '["y"]', 0) AS y_n
--> └─ groupByKey  key: ok  values: PIVOT CELLS(SUM(v), g), PIVOT CELLS(COUNT(*), g)
-->    │  why: PIVOT needs a group's results side by side, so one for each key crosses the shuffle
-->    └─ reduceByKey  key: ok, g  values: SUM(v), COUNT(*)
-->       │  why: SUM and COUNT are distributive, so each partition combines before the shuffle
-->       └─ scan  t  columns: g, v, ok (3 of 10)
--| ok: boolean | x_total: number | x_n: number | y_total: number | y_n: number
--| NULL | 3 | 2 | NULL | 0
--| false | 10 | 1 | -2 | 2
--| true | 6 | 3 | 5 | 2

-- UNPIVOT
UNPIVOT (FROM t SELECT id, v, f WHERE id > 6) ON v, f;
--> filter  NOT value IS NULL
--> └─ flatMap  UNPIVOT('v', v, 'f', f)
-->    └─ filter  id > 6
-->       └─ scan  t  columns: id, v, f (3 of 10)
--| id: number | name: text | value: number
--| 10 | 'f' | -2.5
--| 10 | 'v' | 5
--| 11 | 'f' | 1.5
--| 11 | 'v' | 2
--| 7 | 'v' | -4
--| 8 | 'f' | NaN
--| 8 | 'v' | 7
--| 9 | 'f' | 2.5

-- SUMMARIZE
SUMMARIZE SELECT k, v, d FROM t;
--> flatMap  UNPIVOT('k', 'text', MIN(k), MAX(k), APPROX_COUNT_DISTINCT(k), NULL, NULL, NULL, NULL, NULL, COUNT(*), ROUND((100 * (COUNT(*) - COUNT(k))) / COUNT(*), 2), … 24 others)
--> └─ aggregate  values: COUNT(*), COUNT(k), MIN(k), MAX(k), APPROX_COUNT_DISTINCT(k), COUNT(v), MIN(v), MAX(v), APPROX_COUNT_DISTINCT(v), APPROX_QUANTILE(v, [0.25,0.5,0.75]), AVG(v), STDDEV_SAMP(v), … 6 others
-->    │  why: APPROX_COUNT_DISTINCT, APPROX_QUANTILE, AVG and STDDEV_SAMP are algebraic, so each partition combines its rows into one small state
-->    └─ scan  t  columns: k, v, d (3 of 10)
--| column_name: text | column_type: text | min: text | max: text | approx_unique: number | avg: text | std: text | q25: text | q50: text | q75: text | count: number | null_percentage: number
--| 'd' | 'date' | '1969-12-31' | '2024-03-04' | 7 | '2018-01-25' | NULL | '2024-01-01' | '2024-01-15' | '2024-02-29' | 11 | 18.18
--| 'k' | 'text' | '' | '😀' | 5 | NULL | NULL | NULL | NULL | NULL | 11 | 18.18
--| 'v' | 'number' | '-4' | '10' | 7 | '3.2222222222222223' | '3.929942040850532' | '2' | '3' | '5' | 11 | 18.18

-- DISTINCT ON is top-n by key
SELECT DISTINCT ON (g) g, id FROM t ORDER BY g, v DESC;
--> sort  by: g, v DESC
--> └─ filter  ROW_NUMBER() = 1
-->    └─ window  ROW_NUMBER()  partition: g  order: g, v DESC  top: 1
-->       │  why: top-n by key is algebraic, so it runs as aggregateByKey: each partition keeps a key's best 1 row
-->       └─ scan  t  columns: id, g, v (3 of 10)
--| g: text | id: number
--| 'x' | 6
--| 'y' | 10
--| NULL | 8

-- a sample with a seed
SELECT id FROM t USING SAMPLE 3 ROWS REPEATABLE (1);
--> limit  3
--> └─ topK  first 3 rows  by: draw
-->    └─ project  id, RANDOM(1, ROW_NUMBER()) AS draw
-->       └─ window  ROW_NUMBER()
-->          └─ scan  t  columns: id (1 of 10)
--| id: number
--| 1
--| 2
--| 4

-- a frame by value, and the last known value
SELECT id, SUM(v) OVER (ORDER BY d RANGE INTERVAL 30 DAYS PRECEDING) AS month, LAST_VALUE(v IGNORE NULLS) OVER (ORDER BY id) AS known FROM t;
--> window  LAST_VALUE(v IGNORE NULLS) OVER (ORDER BY id)  order: id
--> └─ window  SUM(v) OVER (ORDER BY d RANGE INTERVAL 30 DAYS PRECEDING)  order: d
-->    └─ scan  t  columns: id, v, d (3 of 10)
--| id: number | month: number | known: number
--| 1 | 6 | 1
--| 10 | 8 | 5
--| 11 | 5 | 2
--| 2 | 6 | 2
--| 3 | 6 | 3
--| 4 | 8 | 3
--| 5 | NULL | 3
--| 6 | 10 | 10
--| 7 | 3 | -4
--| 8 | 3 | 7
--| 9 | 5 | 7

-- distinct pairs, and the sums of a regression
SELECT g, COUNT(DISTINCT (k, ok)), REGR_COUNT(v, id), ROUND(REGR_AVGX(v, id), 9) AS x, ROUND(REGR_AVGY(v, id), 9) AS y, ROUND(REGR_SXX(v, id), 9) AS xx, ROUND(REGR_SYY(v, id), 9) AS yy, ROUND(REGR_SXY(v, id), 9) AS xy FROM t GROUP BY g;
--> project  g, COUNT(DISTINCT (k, ok)), REGR_COUNT(v, id), ROUND(REGR_AVGX(v, id), 9) AS x, ROUND(REGR_AVGY(v, id), 9) AS y, ROUND(REGR_SXX(v, id), 9) AS xx, ROUND(REGR_SYY(v, id), 9) AS yy, ROUND(REGR_SXY(v, id), 9) AS xy
--> └─ aggregateByKey  key: g  values: COUNT(DISTINCT (k, ok)), REGR_COUNT(v, id), REGR_AVGX(v, id), REGR_AVGY(v, id), REGR_SXX(v, id), REGR_SYY(v, id), REGR_SXY(v, id)
-->    │  why: REGR_AVGX, REGR_AVGY, REGR_SXX, REGR_SYY and REGR_SXY are algebraic, so each partition combines a small state for each key before the shuffle
-->    └─ aggregateByKey  key: g, k, ok  values: state of REGR_COUNT(v, id), state of REGR_AVGX(v, id), state of REGR_AVGY(v, id), state of REGR_SXX(v, id), state of REGR_SYY(v, id), state of REGR_SXY(v, id)
-->       │  why: DISTINCT needs each value once, so each partition drops its repeats before the shuffle
-->       └─ scan  t  columns: id, k, g, v, ok (5 of 10)
--| g: text | COUNT(DISTINCT (k, ok)): number | REGR_COUNT(v, id): number | x: number | y: number | xx: number | yy: number | xy: number
--| 'x' | 5 | 5 | 5 | 3.8 | 58 | 50.8 | 9
--| 'y' | 4 | 3 | 6.333333333 | 1 | 32.666666667 | 42 | 7
--| NULL | 1 | 1 | 8 | 7 | 0 | 0 | 0

-- aggregates of each class
SELECT g, PRODUCT(v), BIT_XOR(b), ARG_MAX(id, v, 2), ROUND(SKEWNESS(v), 9) AS skew, HISTOGRAM(v, [2, 5]), MAD(v), HISTOGRAM(ok) FROM t GROUP BY g;
--> project  g, PRODUCT(v), BIT_XOR(b), ARG_MAX(id, v, 2), ROUND(SKEWNESS(v), 9) AS skew, HISTOGRAM(v, [2, 5]), MAD(v), HISTOGRAM(ok)
--> └─ groupByKey  key: g  values: PRODUCT(v), BIT_XOR(b), ARG_MAX(id, v, 2), SKEWNESS(v), HISTOGRAM(v, [2, 5]), MAD(v), HISTOGRAM(ok)
-->    │  why: MAD and HISTOGRAM are holistic, so those values alone cross the shuffle uncombined
-->    └─ scan  t  columns: id, g, v, b, ok (5 of 10)
--| g: text | PRODUCT(v): number | BIT_XOR(b): bigint | ARG_MAX(id, v, 2): json | skew: number | HISTOGRAM(v, [2, 5]): json | MAD(v): number | HISTOGRAM(ok): json
--| 'x' | 180 | -9007199254740995 | [6, 3] | 1.928895333 | {2: 2, 5: 2, Infinity: 1} | 1 | {false: 1, true: 3}
--| 'y' | -40 | 1 | [10, 2] | -0.93521953 | {2: 2, 5: 1} | 3 | {false: 2, true: 2}
--| NULL | 7 | 0 | [8] | NULL | {2: 0, 5: 0, Infinity: 1} | 0 | {true: 1}

-- text from values
SELECT MD5(k), PRINTF('%3d|%.1f', id, f), TYPEOF(d), AGE(ts, DATE '2020-02-29'), j -> 'user' ->> 'name' AS name, RANDOM() < 1 AS drawn FROM t WHERE id IN (1, 9);
--> project  MD5(k), PRINTF('%3d|%.1f', id, f), TYPEOF(d), AGE(ts, TIMESTAMP '2020-02-29 00:00:00') AS AGE(ts, DATE '2020-02-29'), JSON_EXTRACT_STRING(JSON_EXTRACT(j, 'user'), 'name') AS name, RANDOM() < 1 AS drawn
--> └─ project  id, k, f, d, ts, j, RANDOM()
-->    └─ filter  id IN (1, 9)
-->       └─ scan  t  columns: id, k, f, d, ts, j (6 of 10)
--| MD5(k): text | PRINTF('%3d|%.1f', id, f): text | TYPEOF(d): text | AGE(ts, DATE '2020-02-29'): interval | name: text | drawn: boolean
--| '0cc175b9c0f1b6a831c399e269772661' | '  1|0.5' | 'date' | '3 years 11 mons 2 days 10:15:00' | 'ann' | true
--| '2a02eac39d716a70ecf37579185927b6' | '  9|2.5' | 'date' | '4 years 4 days 12:00:00' | NULL | true
