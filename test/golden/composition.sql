-- no FROM, and constants are folded
SELECT 1 + 2 * 3 AS n, UPPER('a') || 'b' AS s, NULL AS nothing;
--> project  7 AS n, 'Ab' AS s, NULL AS nothing
--> └─ values  1 row
--| n: number | s: text | nothing: text
--| 7 | 'Ab' | NULL

-- VALUES
VALUES (1, 'a'), (2.5, NULL);
--> values  2 rows
--| column1: number | column2: text
--| 1 | 'a'
--| 2.5 | NULL

-- an aggregate of an aggregate
SELECT MAX(n), AVG(n) FROM (SELECT k, COUNT(*) AS n FROM t GROUP BY k) AS s;
--> aggregate  values: MAX(n), AVG(n)
--> │  why: AVG is algebraic, so each partition combines its rows into one small state
--> └─ reduceByKey  key: k  values: COUNT(*)
-->    │  why: COUNT is distributive, so each partition combines before the shuffle
-->    └─ scan  t  columns: k (1 of 10)
--| MAX(n): number | AVG(n): number
--| 3 | 1.83333333333

-- a condition on a key goes below the aggregation
SELECT * FROM (SELECT g, SUM(v) AS total FROM t GROUP BY g) WHERE g = 'x' AND total > 0;
--> filter  SUM(v) > 0
--> └─ reduceByKey  key: g  values: SUM(v)
-->    │  why: SUM is distributive, so each partition combines before the shuffle
-->    └─ filter  g = 'x'
-->       └─ scan  t  columns: g, v (2 of 10)
--| g: text | total: number
--| 'x' | 19

-- a WITH query named twice
WITH s(g, total) AS (SELECT g, SUM(v) FROM t GROUP BY g) SELECT a.g, b.g FROM s AS a JOIN s AS b ON a.total < b.total;
--> nestedLoopJoin  inner  where: a.total < b.total  broadcast: right
--> ├─ shared  s  computed once
--> │  └─ reduceByKey  key: g  values: SUM(v)
--> │     │  why: SUM is distributive, so each partition combines before the shuffle
--> │     └─ scan  t  columns: g, v (2 of 10)
--> └─ shared  s  computed once
--| g: text | g_1: text
--| 'y' | 'x'
--| 'y' | NULL
--| NULL | 'x'

-- a WITH query hides a table, but not from itself
WITH t AS (SELECT v FROM t WHERE v > 5), more AS (SELECT v + 1 AS v FROM t) SELECT v FROM more;
--> project  v + 1 AS v
--> └─ filter  v > 5
-->    └─ scan  t  columns: v (1 of 10)
--| v: number
--| 11
--| 8

-- UNION removes duplicates
SELECT k FROM t UNION SELECT k FROM u ORDER BY k LIMIT 4;
--> limit  4
--> └─ topK  first 4 rows  by: k
-->    └─ reduceByKey  key: k
-->       │  why: only the keys are wanted, so each partition drops its repeats before the shuffle
-->       └─ union  all
-->          ├─ scan  t  columns: k (1 of 10)
-->          └─ scan  u  columns: k (1 of 3)
--| k: text
--| ''
--| 'a'
--| 'b'
--| 'c'

-- UNION and UNION ALL apply from the left
SELECT 1 AS n UNION ALL SELECT 1 UNION SELECT 2 UNION ALL SELECT 2;
--> union  all
--> ├─ reduceByKey  key: n
--> │  │  why: only the keys are wanted, so each partition drops its repeats before the shuffle
--> │  └─ union  all
--> │     ├─ project  1 AS n
--> │     │  └─ values  1 row
--> │     ├─ project  1
--> │     │  └─ values  1 row
--> │     └─ project  2
--> │        └─ values  1 row
--> └─ project  2
-->    └─ values  1 row
--| n: number
--| 1
--| 2
--| 2

-- the sides of a UNION take a common type
SELECT b, d FROM t WHERE id = 2 UNION ALL SELECT v, ts FROM t WHERE id = 1;
--> union  all
--> ├─ project  b, CAST(d AS TIMESTAMP) AS d
--> │  └─ filter  id = 2
--> │     └─ scan  t  columns: id, b, d (3 of 10)
--> └─ project  CAST(v AS BIGINT) AS b, ts
-->    └─ filter  id = 1
-->       └─ scan  t  columns: id, v, ts (3 of 10)
--| b: bigint | d: timestamp
--| 1 | 2024-01-31T10:15:00.000Z
--| 9007199254740993 | 2024-02-29

-- a filter goes into each side of a UNION
SELECT k FROM (SELECT k, v FROM t UNION ALL SELECT k, w FROM u) WHERE v = 10;
--> union  all
--> ├─ filter  v = 10
--> │  └─ scan  t  columns: k, v (2 of 10)
--> └─ filter  w = 10
-->    └─ scan  u  columns: k, w (2 of 3)
--| k: text
--| ''
--| 'a'

-- a share of the total
SELECT g, SUM(v) / (SELECT SUM(v) FROM t) AS share FROM t GROUP BY g;
--> project  g, SUM(v) / (subquery) AS share
--> ├─ reduceByKey  key: g  values: SUM(v)
--> │  │  why: SUM is distributive, so each partition combines before the shuffle
--> │  └─ scan  t  columns: g, v (2 of 10)
--> └─ subquery  scalar, run once
-->    └─ reduce  values: SUM(v)
-->       │  why: SUM is distributive, so each partition combines to one partial result
-->       └─ scan  t  columns: v (1 of 10)
--| g: text | share: number
--| 'x' | 0.655172413793
--| 'y' | 0.103448275862
--| NULL | 0.241379310345

-- a scalar subquery with no row is NULL
SELECT (SELECT v FROM t WHERE id < 0) AS v;
--> project  (subquery) AS v
--> ├─ values  1 row
--> └─ subquery  scalar, run once
-->    └─ filter  id < 0
-->       └─ scan  t  columns: id, v (2 of 10)
--| v: number
--| NULL

-- IN a subquery with a NULL is never false
SELECT id, v IN (SELECT w FROM u) AS listed FROM t WHERE id < 6;
--> project  id, v IN (subquery) AS listed
--> ├─ filter  id < 6
--> │  └─ scan  t  columns: id, v (2 of 10)
--> └─ subquery  in, run once
-->    └─ scan  u  columns: w (1 of 3)
--| id: number | listed: boolean
--| 1 | NULL
--| 2 | true
--| 3 | true
--| 4 | true
--| 5 | NULL

-- NOT IN a subquery with no rows is true, even of NULL
SELECT COUNT(*) FROM t WHERE v NOT IN (SELECT w FROM u WHERE w < 0);
--> reduce  values: COUNT(*)
--> │  why: COUNT is distributive, so each partition combines to one partial result
--> └─ filter  NOT v IN (subquery)
-->    ├─ scan  t  columns: v (1 of 10)
-->    └─ subquery  in, run once
-->       └─ filter  w < 0
-->          └─ scan  u  columns: w (1 of 3)
--| COUNT(*): number
--| 11

-- EXISTS
SELECT EXISTS (SELECT * FROM u WHERE w > 10) AS some_rows, EXISTS (SELECT 1 FROM u WHERE w > 99) AS no_rows;
--> project  EXISTS (subquery) AS some_rows, EXISTS (subquery) AS no_rows
--> ├─ values  1 row
--> ├─ subquery  exists, run once
--> │  └─ limit  1
--> │     └─ filter  w > 10
--> │        └─ scan  u  columns: w (1 of 3)
--> └─ subquery  exists, run once
-->    └─ limit  1
-->       └─ filter  w > 99
-->          └─ scan  u  columns: w (1 of 3)
--| some_rows: boolean | no_rows: boolean
--| true | false

-- a subquery in HAVING
SELECT k FROM t GROUP BY k HAVING SUM(v) >= (SELECT MAX(v) FROM t);
--> filter  SUM(v) >= (subquery)
--> ├─ reduceByKey  key: k  values: SUM(v)
--> │  │  why: SUM is distributive, so each partition combines before the shuffle
--> │  └─ scan  t  columns: k, v (2 of 10)
--> └─ subquery  scalar, run once
-->    └─ reduce  values: MAX(v)
-->       │  why: MAX is distributive, so each partition combines to one partial result
-->       └─ scan  t  columns: v (1 of 10)
--| k: text
--| ''
