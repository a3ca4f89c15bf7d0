-- a correlated aggregate is a grouping and a join
SELECT id FROM t AS a WHERE v > (SELECT AVG(v) FROM t AS b WHERE b.k = a.k);
--> hashJoin  inner  on: k IS NOT DISTINCT FROM k  where: v > AVG(v)  broadcast: right
--> ├─ scan  t  columns: id, k, v (3 of 10)
--> └─ aggregateByKey  key: k  values: AVG(v)
-->    │  why: the subquery is grouped by what it takes from the outer query, so it runs once for all rows
-->    └─ filter  NOT k IS NULL
-->       └─ scan  t  columns: k, v (2 of 10)
--| id: number
--| 11
--| 2

-- the COUNT of no rows is 0, and their SUM is NULL
SELECT label, (SELECT COUNT(*) + 1 FROM t WHERE t.k = u.k) AS n, (SELECT SUM(v) FROM t WHERE t.k = u.k) AS total FROM u;
--> project  label, COALESCE(COUNT(*), 0) + 1 AS n, SUM(v)
--> └─ hashJoin  left  on: k IS NOT DISTINCT FROM k  broadcast: right
-->    ├─ hashJoin  left  on: k IS NOT DISTINCT FROM k  broadcast: right
-->    │  ├─ scan  u  columns: k, label (2 of 3)
-->    │  └─ reduceByKey  key: k  values: COUNT(*)
-->    │     │  why: the subquery is grouped by what it takes from the outer query, so it runs once for all rows
-->    │     └─ filter  NOT k IS NULL
-->    │        └─ scan  t  columns: k (1 of 10)
-->    └─ reduceByKey  key: k  values: SUM(v)
-->       │  why: the subquery is grouped by what it takes from the outer query, so it runs once for all rows
-->       └─ filter  NOT k IS NULL
-->          └─ scan  t  columns: k, v (2 of 10)
--| label: text | n: number | total: number
--| 'Apple' | 4 | 5
--| 'Bean' | 4 | 6
--| 'Beet' | 4 | 6
--| 'Corn' | 1 | NULL
--| 'None' | 1 | NULL

-- HAVING takes the row of a total away
SELECT label, (SELECT COUNT(*) FROM t WHERE t.k = u.k HAVING COUNT(*) < 3) AS n FROM u;
--> project  label, CASE WHEN COALESCE(COUNT(*), 0) < 3 THEN COALESCE(COUNT(*), 0) ELSE NULL END AS n
--> └─ hashJoin  left  on: k IS NOT DISTINCT FROM k  broadcast: right
-->    ├─ scan  u  columns: k, label (2 of 3)
-->    └─ reduceByKey  key: k  values: COUNT(*)
-->       │  why: the subquery is grouped by what it takes from the outer query, so it runs once for all rows
-->       └─ filter  NOT k IS NULL
-->          └─ scan  t  columns: k (1 of 10)
--| label: text | n: number
--| 'Apple' | NULL
--| 'Bean' | NULL
--| 'Beet' | NULL
--| 'Corn' | 0
--| 'None' | 0

-- an inequality needs the distinct outer values
SELECT label, (SELECT COUNT(*) FROM t WHERE v > w) AS n FROM u;
--> project  label, COALESCE(COUNT(*), 0) AS n
--> └─ hashJoin  left  on: w IS NOT DISTINCT FROM w  broadcast: right
-->    ├─ shared  rows of the outer query  computed once
-->    │  └─ scan  u  columns: label, w (2 of 3)
-->    └─ reduceByKey  key: w  values: COUNT(*)
-->       │  why: the subquery is grouped by what it takes from the outer query, so it runs once for all rows
-->       └─ nestedLoopJoin  inner  where: v > w  broadcast: right
-->          ├─ scan  t  columns: v (1 of 10)
-->          └─ reduceByKey  key: w
-->             │  why: the subquery is needed once for each distinct value that it takes from the outer query
-->             └─ shared  rows of the outer query  computed once
--| label: text | n: number
--| 'Apple' | 0
--| 'Bean' | 0
--| 'Beet' | 3
--| 'Corn' | 0
--| 'None' | 5

-- EXISTS and NOT EXISTS
SELECT id FROM t WHERE EXISTS (SELECT 1 FROM u WHERE u.k = t.k) AND NOT EXISTS (SELECT 1 FROM u WHERE w = v);
--> hashJoin  semi  on: k = k  broadcast: right
--> │  why: one join finds for every row whether the subquery has a matching row
--> ├─ hashJoin  anti  on: v = w  broadcast: right
--> │  │  why: one join finds for every row whether the subquery has a matching row
--> │  ├─ scan  t  columns: id, k, v (3 of 10)
--> │  └─ scan  u  columns: w (1 of 3)
--> └─ scan  u  columns: k (1 of 3)
--| id: number
--| 1
--| 5

-- EXISTS with one inequality looks at the extreme alone
SELECT id FROM t WHERE EXISTS (SELECT 1 FROM u WHERE u.k = t.k AND w > 4 * v);
--> hashJoin  semi  on: k = k  where: MAX(w) > 4 * v  broadcast: right
--> │  why: one join finds for every row whether the subquery has a matching row
--> ├─ scan  t  columns: id, k, v (3 of 10)
--> └─ reduceByKey  key: k  values: MAX(w)
-->    │  why: MAX is distributive, so each partition combines before the shuffle
-->    └─ scan  u  columns: k, w (2 of 3)
--| id: number
--| 1
--| 11
--| 2
--| 3
--| 4

-- EXISTS under OR
SELECT id FROM t WHERE id = 10 OR EXISTS (SELECT 1 FROM u WHERE u.k = t.k AND w < 5);
--> filter  id = 10 OR EXISTS (subquery)
--> └─ hashJoin  mark  on: k = k  broadcast: right
-->    │  why: one join finds for every row whether the subquery has a matching row
-->    ├─ scan  t  columns: id, k (2 of 10)
-->    └─ filter  w < 5
-->       └─ scan  u  columns: k, w (2 of 3)
--| id: number
--| 10
--| 3
--| 4
--| 5

-- NOT IN is NULL beside a NULL, and true of an empty subquery
SELECT label, w NOT IN (SELECT v FROM t WHERE t.k = u.k) AS absent FROM u;
--> project  label, NOT (EXISTS (subquery) OR (EXISTS (subquery) OR w IS NULL AND EXISTS (subquery)) AND NULL) AS absent
--> └─ hashJoin  mark  on: k = k  broadcast: left
-->    │  why: one join finds for every row whether the subquery has any row
-->    ├─ hashJoin  mark  on: k = k  broadcast: right
-->    │  │  why: one join finds for every row whether the subquery has a NULL
-->    │  ├─ hashJoin  mark  on: k = k, w = v  broadcast: left
-->    │  │  │  why: one join finds for every row whether the subquery has an equal row
-->    │  │  ├─ scan  u  columns: k, label, w (3 of 3)
-->    │  │  └─ scan  t  columns: k, v (2 of 10)
-->    │  └─ filter  v IS NULL
-->    │     └─ scan  t  columns: k, v (2 of 10)
-->    └─ scan  t  columns: k (1 of 10)
--| label: text | absent: boolean
--| 'Apple' | true
--| 'Bean' | NULL
--| 'Beet' | false
--| 'Corn' | true
--| 'None' | true

-- a row IN a subquery
SELECT id, (k, v) IN (SELECT k, w FROM u WHERE w < 15) AS found FROM t;
--> project  id, EXISTS (subquery) OR (EXISTS (subquery) OR EXISTS (subquery)) AND NULL AS found
--> └─ hashJoin  mark  on: k IS NULL OR v IS NULL = TRUE  where: (k = k AND v = w) IS NULL  broadcast: right
-->    │  why: one join finds for every row whether the subquery has a row that a NULL might make equal here
-->    ├─ nestedLoopJoin  mark  where: (k = k AND v = w) IS NULL  broadcast: right
-->    │  │  why: one join finds for every row whether the subquery has a row that a NULL might make equal there
-->    │  ├─ hashJoin  mark  on: k = k, v = w  broadcast: right
-->    │  │  │  why: one join finds for every row whether the subquery has an equal row
-->    │  │  ├─ scan  t  columns: id, k, v (3 of 10)
-->    │  │  └─ shared  subquery  computed once
-->    │  │     └─ filter  w < 15
-->    │  │        └─ scan  u  columns: k, w (2 of 3)
-->    │  └─ filter  k IS NULL OR w IS NULL
-->    │     └─ shared  subquery  computed once
-->    └─ project  k, w, TRUE
-->       └─ shared  subquery  computed once
--| id: number | found: boolean
--| 1 | false
--| 10 | false
--| 11 | NULL
--| 2 | NULL
--| 3 | true
--| 4 | true
--| 5 | NULL
--| 6 | false
--| 7 | false
--| 8 | false
--| 9 | NULL

-- ANY and ALL
SELECT label, w > ALL (SELECT v FROM t WHERE id < 4) AS above, w < ANY (SELECT v FROM t) AS below, w = ALL (SELECT 1 FROM empty) AS vacuous FROM u;
--> project  label, NOT (COUNT(*) > 0 AND (w <= MAX(v) OR COUNT(v) < COUNT(*) AND NULL)) AS above, COUNT(*) > 0 AND (w < MAX(v) OR COUNT(v) < COUNT(*) AND NULL) AS below, NOT (COUNT(*) > 0 AND (w <> MIN(1) OR w <> MAX(1) OR COUNT(1) < COUNT(*) AND NULL)) AS vacuous
--> └─ nestedLoopJoin  inner  broadcast: right
-->    ├─ scan  u  columns: label, w (2 of 3)
-->    └─ nestedLoopJoin  inner  broadcast: right
-->       ├─ nestedLoopJoin  inner  broadcast: right
-->       │  ├─ reduce  values: COUNT(*), COUNT(v), MAX(v)
-->       │  │  │  why: COUNT and MAX are distributive, so each partition combines to one partial result
-->       │  │  └─ filter  id < 4
-->       │  │     └─ scan  t  columns: id, v (2 of 10)
-->       │  └─ reduce  values: COUNT(*), COUNT(v), MAX(v)
-->       │     │  why: COUNT and MAX are distributive, so each partition combines to one partial result
-->       │     └─ scan  t  columns: v (1 of 10)
-->       └─ reduce  values: COUNT(*), COUNT(1), MIN(1), MAX(1)
-->          │  why: COUNT, MIN and MAX are distributive, so each partition combines to one partial result
-->          └─ project  1
-->             └─ scan  empty  columns: none (0 of 0)
--| label: text | above: boolean | below: boolean | vacuous: boolean
--| 'Apple' | true | NULL | true
--| 'Bean' | true | NULL | true
--| 'Beet' | false | true | true
--| 'Corn' | NULL | NULL | true
--| 'None' | false | true | true

-- the first row for each outer row
SELECT id, (SELECT label FROM u WHERE u.k = t.k ORDER BY w LIMIT 1) AS label FROM t WHERE id < 7;
--> project  id, CASE WHEN COALESCE(COUNT(*), 0) > 1 THEN error ELSE ANY_VALUE(label) END AS label
--> └─ hashJoin  left  on: k IS NOT DISTINCT FROM k  broadcast: right
-->    ├─ filter  id < 7
-->    │  └─ scan  t  columns: id, k (2 of 10)
-->    └─ reduceByKey  key: k  values: COUNT(*), ANY_VALUE(label)
-->       │  why: the subquery is grouped by what it takes from the outer query, so it runs once for all rows
-->       └─ filter  ROW_NUMBER() <= 1
-->          └─ window  ROW_NUMBER()  partition: k  order: w  top: 1
-->             │  why: top-n by key is algebraic, so it runs as aggregateByKey: each partition keeps a key's best 1 row
-->             └─ filter  NOT k IS NULL
-->                └─ scan  u  columns: k, label, w (3 of 3)
--| id: number | label: text
--| 1 | 'Apple'
--| 2 | 'Apple'
--| 3 | 'Beet'
--| 4 | 'Beet'
--| 5 | 'Beet'
--| 6 | NULL

-- a second row is an error
SELECT id, (SELECT label FROM u WHERE u.k = t.k) FROM t;
--! input: This subquery is used as one value but gave several rows. Aggregate them, or add LIMIT 1.
--!   at line 1, column 12:
--!   SELECT id, (SELECT label FROM u WHERE u.k = t.k) FROM t
--!              ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^

-- a second row that no row asks for is none
SELECT id, CASE WHEN k <> 'b' THEN (SELECT label FROM u WHERE u.k = t.k) END AS label FROM t WHERE id < 5;
--> project  id, CASE WHEN k <> 'b' THEN CASE WHEN COALESCE(COUNT(*), 0) > 1 THEN error ELSE ANY_VALUE(label) END ELSE NULL END AS label
--> └─ hashJoin  left  on: k IS NOT DISTINCT FROM k  broadcast: right
-->    ├─ filter  id < 5
-->    │  └─ scan  t  columns: id, k (2 of 10)
-->    └─ reduceByKey  key: k  values: COUNT(*), ANY_VALUE(label)
-->       │  why: the subquery is grouped by what it takes from the outer query, so it runs once for all rows
-->       └─ filter  NOT k IS NULL
-->          └─ scan  u  columns: k, label (2 of 3)
--| id: number | label: text
--| 1 | 'Apple'
--| 2 | 'Apple'
--| 3 | NULL
--| 4 | NULL

-- an aggregate of outer columns belongs to the outer query
SELECT k FROM t GROUP BY k HAVING EXISTS (SELECT 1 FROM u WHERE w = MAX(v));
--> hashJoin  semi  on: MAX(v) = w  broadcast: left
--> │  why: one join finds for every row whether the subquery has a matching row
--> ├─ reduceByKey  key: k  values: MAX(v)
--> │  │  why: MAX is distributive, so each partition combines before the shuffle
--> │  └─ scan  t  columns: k, v (2 of 10)
--> └─ scan  u  columns: w (1 of 3)
--| k: text
--| ''
--| 'a'
--| 'b'

-- an outer column must be grouped
SELECT k, (SELECT MAX(w) FROM u WHERE w > v) FROM t GROUP BY k;
--! name: Column "v" is not grouped, so it may have many values in a group. Add it to GROUP BY, or put it inside an aggregate such as ANY_VALUE.
--!   at line 1, column 43:
--!   SELECT k, (SELECT MAX(w) FROM u WHERE w > v) FROM t GROUP BY k
--!                                             ^

-- a column from two queries out
SELECT id FROM t WHERE EXISTS (SELECT 1 FROM u WHERE u.k = t.k AND w IN (SELECT b.v FROM t AS b WHERE b.g = t.g));
--> hashJoin  semi  on: k IS NOT DISTINCT FROM k, g IS NOT DISTINCT FROM g  broadcast: right
--> │  why: one join finds for every row whether the subquery has a matching row
--> ├─ shared  rows of the outer query  computed once
--> │  └─ scan  t  columns: id, k, g (3 of 10)
--> └─ hashJoin  semi  on: g = g, w = v  broadcast: left
-->    │  why: one join finds for every row whether the subquery has an equal row
-->    ├─ hashJoin  inner  on: k = k  broadcast: right
-->    │  ├─ scan  u  columns: k, w (2 of 3)
-->    │  └─ reduceByKey  key: k, g
-->    │     │  why: the subquery is needed once for each distinct value that it takes from the outer query
-->    │     └─ shared  rows of the outer query  computed once
-->    └─ scan  t  columns: g, v (2 of 10)
--| id: number
--| 1
--| 11
--| 3
--| 4

-- a subquery guards a cast
SELECT n FROM (VALUES ('a', '1'), ('z', 'oops')) AS s(k, n) WHERE EXISTS (SELECT 1 FROM u WHERE u.k = s.k) AND CAST(n AS INTEGER) = 1;
--> filter  CAST(n AS INTEGER) = 1
--> └─ hashJoin  semi  on: k = k  broadcast: left
-->    │  why: one join finds for every row whether the subquery has a matching row
-->    ├─ values  2 rows
-->    └─ scan  u  columns: k (1 of 3)
--| n: text
--| '1'

-- in ON of an outer join
SELECT id, label FROM t LEFT JOIN u ON u.k = t.k AND w = (SELECT MAX(w) FROM u AS o WHERE o.k = u.k) WHERE id < 7;
--> hashJoin  left  on: t.k = u.k  broadcast: right
--> ├─ filter  t.id < 7
--> │  └─ scan  t  columns: id, k (2 of 10)
--> └─ hashJoin  inner  on: u.w = MAX(w), u.k IS NOT DISTINCT FROM k  broadcast: right
-->    ├─ scan  u  columns: k, label, w (3 of 3)
-->    └─ reduceByKey  key: k  values: MAX(w)
-->       │  why: the subquery is grouped by what it takes from the outer query, so it runs once for all rows
-->       └─ filter  NOT k IS NULL
-->          └─ scan  u  columns: k, w (2 of 3)
--| id: number | label: text
--| 1 | 'Apple'
--| 2 | 'Apple'
--| 3 | 'Bean'
--| 4 | 'Bean'
--| 5 | 'Bean'
--| 6 | NULL

-- a WITH query that groups is computed once
WITH s AS (SELECT k, SUM(v) AS total, MAX(id) AS unused FROM t GROUP BY k) SELECT k FROM s WHERE total = (SELECT MAX(total) FROM s);
--> filter  total = (subquery)
--> ├─ shared  s  computed once
--> │  └─ reduceByKey  key: k  values: SUM(v)
--> │     │  why: SUM is distributive, so each partition combines before the shuffle
--> │     └─ scan  t  columns: k, v (2 of 10)
--> └─ subquery  scalar, run once
-->    └─ reduce  values: MAX(total)
-->       │  why: MAX is distributive, so each partition combines to one partial result
-->       └─ shared  s  computed once
--| k: text
--| ''

-- one that only filters is not
WITH s AS (SELECT id, v FROM t WHERE ok) SELECT a.id, b.id FROM s AS a JOIN s AS b ON a.v = b.id WHERE a.id > 8;
--> hashJoin  inner  on: a.v = b.id  broadcast: left
--> ├─ filter  ok AND id > 8
--> │  └─ scan  t  columns: id, v, ok (3 of 10)
--> └─ filter  ok
-->    └─ scan  t  columns: id, ok (2 of 10)
--| id: number | id_1: number
--| 10 | 5
