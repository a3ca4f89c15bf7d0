-- division
SELECT v, v / 2 AS half, v // 2 AS whole, v % 3 AS rest, v / 0 AS never FROM t WHERE id IN (3, 7);
--> project  v, v / 2 AS half, v // 2 AS whole, v % 3 AS rest, v / 0 AS never
--> └─ filter  id IN (3, 7)
-->    └─ scan  t  columns: id, v (2 of 10)
--| v: number | half: number | whole: number | rest: number | never: number
--| -4 | -2 | -2 | -1 | NULL
--| 3 | 1.5 | 1 | 0 | NULL

-- rounding goes away from zero
SELECT f, ROUND(f) AS r, CAST(f AS INTEGER) AS i, (f / 3)::DECIMAL(5, 2) AS d, FLOOR(f) AS lo, CEIL(f) AS hi, ABS(f) AS a FROM t WHERE id IN (1, 9, 10);
--> project  f, ROUND(f) AS r, CAST(f AS INTEGER) AS i, CAST(f / 3 AS DECIMAL(5,2)) AS d, FLOOR(f) AS lo, CEIL(f) AS hi, ABS(f) AS a
--> └─ filter  id IN (1, 9, 10)
-->    └─ scan  t  columns: id, f (2 of 10)
--| f: number | r: number | i: number | d: number | lo: number | hi: number | a: number
--| -2.5 | -3 | -3 | -0.83 | -3 | -2 | 2.5
--| 0.5 | 1 | 1 | 0.17 | 0 | 1 | 0.5
--| 2.5 | 3 | 3 | 0.83 | 2 | 3 | 2.5

-- a bigint stays exact beside a whole constant
SELECT b + 1 AS next, b * 0.5 AS half, b > 9007199254740992.0 AS above, COALESCE(b, 0) AS same FROM t WHERE id = 2;
--> project  b + 1 AS next, CAST(b AS DECIMAL(20,0)) * 0.5 AS half, CAST(b AS DECIMAL(21,1)) > 9007199254740992 AS above, COALESCE(b, 0) AS same
--> └─ filter  id = 2
-->    └─ scan  t  columns: id, b (2 of 10)
--| next: bigint | half: number | above: boolean | same: bigint
--| 9007199254740994 | 4503599627370496 | true | 9007199254740993

-- TRY_CAST
SELECT x, TRY_CAST(x AS DOUBLE) AS n FROM (VALUES ('1.5'), ('n/a'), ('')) AS s(x);
--> project  x, TRY_CAST(x AS NUMBER) AS n
--> └─ values  3 rows
--| x: text | n: number
--| '' | NULL
--| '1.5' | 1.5
--| 'n/a' | NULL

-- a bigint stays exact beside a column of whole numbers, and is a number beside fractions
SELECT b + v AS sum, b % v AS rest, GREATEST(b, v) AS most, b * f AS scaled, COALESCE(b, f) AS either FROM t WHERE id IN (2, 9, 10);
--> project  b + CAST(v AS BIGINT) AS sum, b % CAST(v AS BIGINT) AS rest, GREATEST(b, CAST(v AS BIGINT)) AS most, b * CAST(f AS BIGINT) AS scaled, COALESCE(b, CAST(f AS BIGINT)) AS either
--> └─ filter  id IN (2, 9, 10)
-->    └─ scan  t  columns: id, v, f, b (4 of 10)
--| sum: bigint | rest: bigint | most: bigint | scaled: number | either: number
--| 8 | 3 | 5 | -7.5 | 3
--| 9007199254740995 | 1 | 9007199254740993 | 0 | 9007199254740992
--| NULL | NULL | NULL | NULL | 2.5

-- a key that mixes bigints and fractions
SELECT COALESCE(b, f) AS x, COUNT(*) FROM t WHERE id > 8 GROUP BY COALESCE(b, f);
--> reduceByKey  key: COALESCE(b, CAST(f AS BIGINT)) AS COALESCE(b, f)  values: COUNT(*)
--> │  why: COUNT is distributive, so each partition combines before the shuffle
--> └─ filter  id > 8
-->    └─ scan  t  columns: id, f, b (3 of 10)
--| x: number | COUNT(*): number
--| 1 | 1
--| 2.5 | 1
--| 3 | 1

-- a UNION of bigints and fractions
SELECT b, b AS c FROM t WHERE id = 2 UNION SELECT f, id FROM t WHERE id = 9;
--> reduceByKey  key: b, c
--> │  why: only the keys are wanted, so each partition drops its repeats before the shuffle
--> └─ union  all
-->    ├─ filter  id = 2
-->    │  └─ scan  t  columns: id, b (2 of 10)
-->    └─ project  CAST(f AS BIGINT) AS b, CAST(id AS BIGINT) AS c
-->       └─ filter  id = 9
-->          └─ scan  t  columns: id, f (2 of 10)
--| b: number | c: bigint
--| 2.5 | 9
--| 9007199254740992 | 9007199254740993

-- IN compares bigints with fractions exactly
SELECT b, b IN (SELECT * FROM (VALUES (0.5), (1), (9007199254740992.0))) AS found, f IN (SELECT b FROM t WHERE b < 5) AS whole FROM t WHERE id IN (1, 2, 4, 7);
--> project  b, CAST(b AS DECIMAL(21,1)) IN (subquery) AS found, CAST(f AS BIGINT) IN (subquery) AS whole
--> ├─ filter  id IN (1, 2, 4, 7)
--> │  └─ scan  t  columns: id, f, b (3 of 10)
--> ├─ subquery  in, run once
--> │  └─ project  CAST(column1 AS DECIMAL(21,1)) AS column1
--> │     └─ values  3 rows
--> └─ subquery  in, run once
-->    └─ filter  b < 5
-->       └─ scan  t  columns: b (1 of 10)
--| b: bigint | found: boolean | whole: boolean
--| 1 | true | false
--| 9007199254740993 | false | NULL
--| 9007199254740993 | false | true
--| NULL | NULL | false
