-- three-valued logic
SELECT DISTINCT ok, ok AND NULL AS a, ok OR NULL AS o, NOT ok AS n, ok IS NOT TRUE AS i FROM t;
--> reduceByKey  key: ok, ok AND NULL AS a, ok OR NULL AS o, NOT ok AS n, ok IS DISTINCT FROM TRUE AS i
--> │  why: only the keys are wanted, so each partition drops its repeats before the shuffle
--> └─ scan  t  columns: ok (1 of 10)
--| ok: boolean | a: boolean | o: boolean | n: boolean | i: boolean
--| NULL | NULL | NULL | NULL | true
--| false | false | NULL | true | true
--| true | NULL | true | false | false

-- IN a list
SELECT id, v IN (1, 3) AS a, v NOT IN (1, NULL) AS b, v IN (id, 10) AS c FROM t WHERE id BETWEEN 3 AND 6;
--> project  id, v IN (1, 3) AS a, NOT v IN (1, NULL) AS b, v IN (10) OR v = id AS c
--> └─ filter  id >= 3 AND id <= 6
-->    └─ scan  t  columns: id, v (2 of 10)
--| id: number | a: boolean | b: boolean | c: boolean
--| 3 | true | NULL | true
--| 4 | true | NULL | false
--| 5 | NULL | NULL | NULL
--| 6 | false | NULL | true

-- IN is exact for bigints
SELECT id FROM t WHERE b IN (9007199254740992, 1.5, 3, -9007199254740993);
--> filter  CAST(b AS DECIMAL(21,1)) IN (9007199254740992, 1.5, 3, -9007199254740993)
--> └─ scan  t  columns: id, b (2 of 10)
--| id: number
--| 10
--| 3

-- IN with NaN and -0
SELECT id FROM t WHERE f IN (0, CAST('NaN' AS DOUBLE));
--> filter  f IN (0, NaN)
--> └─ scan  t  columns: id, f (2 of 10)
--| id: number
--| 2
--| 3
--| 4
--| 8

-- rows in comparisons
SELECT id FROM t WHERE (k, v) IN (('a', 2), ('b', 3)) AND (g, ok) <> ('y', FALSE);
--> filter  (k = 'a' AND v = 2 OR k = 'b' AND v = 3) AND NOT (g = 'y' AND ok = FALSE)
--> └─ scan  t  columns: id, k, g, v, ok (5 of 10)
--| id: number
--| 11
--| 3
--| 4

-- CASE, IF, NULLIF, GREATEST and LEAST
SELECT id, CASE g WHEN 'x' THEN 1 WHEN 'y' THEN 2 END AS c, IF(v > 2, 'big', 'small') AS i, NULLIF(v, 7) AS n, GREATEST(v, 6) AS hi, LEAST(v, 6) AS lo FROM t WHERE id > 7;
--> project  id, CASE WHEN g = 'x' THEN 1 WHEN g = 'y' THEN 2 ELSE NULL END AS c, CASE WHEN v > 2 THEN 'big' ELSE 'small' END AS i, NULLIF(v, 7) AS n, GREATEST(v, 6) AS hi, LEAST(v, 6) AS lo
--> └─ filter  id > 7
-->    └─ scan  t  columns: id, g, v (3 of 10)
--| id: number | c: number | i: text | n: number | hi: number | lo: number
--| 10 | 2 | 'big' | 5 | 6 | 5
--| 11 | 1 | 'small' | 2 | 6 | 2
--| 8 | NULL | 'big' | NULL | 7 | 6
--| 9 | 1 | 'small' | NULL | 6 | 6

-- IS DISTINCT FROM
SELECT COUNT_IF(k IS DISTINCT FROM 'a') AS others, COUNT_IF(k <> 'a') AS known FROM t;
--> reduce  values: COUNT_IF(k IS DISTINCT FROM 'a'), COUNT_IF(k <> 'a')
--> │  why: COUNT_IF is distributive, so each partition combines to one partial result
--> └─ scan  t  columns: k (1 of 10)
--| others: number | known: number
--| 8 | 6

-- a branch that is not taken raises no error
SELECT CASE WHEN id > 0 THEN id ELSE CAST('oops' AS INTEGER) END AS c, COALESCE(id, CAST(k AS INTEGER)) AS o FROM t WHERE id < 3;
--> project  CASE WHEN id > 0 THEN id ELSE CAST('oops' AS INTEGER) END AS c, COALESCE(id, CAST(k AS INTEGER)) AS o
--> └─ filter  id < 3
-->    └─ scan  t  columns: id, k (2 of 10)
--| c: number | o: number
--| 1 | 1
--| 2 | 2

-- branches that no row can take are dropped
SELECT CASE WHEN 1 > 2 THEN f WHEN TRUE THEN v END AS c, COALESCE(NULL, v, 0, f) AS o FROM t WHERE id = 5 AND 1 = 1;
--> project  v, COALESCE(v, 0) AS o
--> └─ filter  id = 5
-->    └─ scan  t  columns: id, v (2 of 10)
--| c: number | o: number
--| NULL | 0
