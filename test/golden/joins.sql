-- the smaller side is broadcast, and filters go below
SELECT label, SUM(v * w) FROM u JOIN t ON t.k = u.k WHERE v > 1 AND w > 5 GROUP BY label;
--> reduceByKey  key: u.label  values: SUM(v * w)
--> │  why: SUM is distributive, so each partition combines before the shuffle
--> └─ hashJoin  inner  on: u.k = t.k  broadcast: left
-->    ├─ filter  u.w > 5
-->    │  └─ scan  u  columns: k, label, w (3 of 3)
-->    └─ filter  t.v > 1
-->       └─ scan  t  columns: k, v (2 of 10)
--| label: text | SUM(v * w): number
--| 'Apple' | 40
--| 'Bean' | 120

-- LEFT, with a condition on each side
SELECT id, label FROM t LEFT JOIN u ON t.k = u.k AND w > 5 AND v > 1 WHERE id < 8;
--> hashJoin  left  on: t.k = u.k  where: t.v > 1  broadcast: right
--> ├─ filter  t.id < 8
--> │  └─ scan  t  columns: id, k, v (3 of 10)
--> └─ filter  u.w > 5
-->    └─ scan  u  columns: k, label, w (3 of 3)
--| id: number | label: text
--| 1 | NULL
--| 2 | 'Apple'
--| 3 | 'Bean'
--| 4 | 'Bean'
--| 5 | NULL
--| 6 | NULL
--| 7 | NULL

-- WHERE on the optional side stays above
SELECT id FROM t LEFT JOIN u ON t.k = u.k WHERE label IS NULL;
--> filter  u.label IS NULL
--> └─ hashJoin  left  on: t.k = u.k  broadcast: right
-->    ├─ scan  t  columns: id, k (2 of 10)
-->    └─ scan  u  columns: k, label (2 of 3)
--| id: number
--| 10
--| 6
--| 7
--| 8
--| 9

-- RIGHT
SELECT label, COUNT(id) FROM t RIGHT JOIN u ON t.k = u.k GROUP BY label;
--> reduceByKey  key: u.label  values: COUNT(id)
--> │  why: COUNT is distributive, so each partition combines before the shuffle
--> └─ hashJoin  right  on: t.k = u.k  broadcast: right
-->    ├─ scan  t  columns: id, k (2 of 10)
-->    └─ scan  u  columns: k, label (2 of 3)
--| label: text | COUNT(id): number
--| 'Apple' | 3
--| 'Bean' | 3
--| 'Beet' | 3
--| 'Corn' | 0
--| 'None' | 0

-- FULL, where USING takes the key from either side
SELECT k, COUNT(id), COUNT(label) FROM t FULL JOIN u USING (k) GROUP BY k;
--> reduceByKey  key: COALESCE(t.k, u.k) AS k  values: COUNT(id), COUNT(label)
--> │  why: COUNT is distributive, so each partition combines before the shuffle
--> └─ hashJoin  full  on: t.k = u.k  broadcast: right
-->    ├─ scan  t  columns: id, k (2 of 10)
-->    └─ scan  u  columns: k, label (2 of 3)
--| k: text | COUNT(id): number | COUNT(label): number
--| '' | 1 | 0
--| 'a' | 3 | 3
--| 'b' | 6 | 6
--| 'c' | 0 | 1
--| '😀' | 1 | 0
--| 'ｚ' | 1 | 0
--| NULL | 2 | 1

-- USING puts its column first, once
SELECT * FROM (SELECT id, k FROM t WHERE id = 1) AS s JOIN u USING (k);
--> hashJoin  inner  on: s.k = u.k  broadcast: left
--> ├─ filter  id = 1
--> │  └─ scan  t  columns: id, k (2 of 10)
--> └─ scan  u  columns: k, label, w (3 of 3)
--| k: text | id: number | label: text | w: number
--| 'a' | 1 | 'Apple' | 10

-- a chain of USING
SELECT k, COUNT(*) FROM t JOIN u USING (k) JOIN u AS again USING (k) GROUP BY k;
--> reduceByKey  key: k  values: COUNT(*)
--> │  why: COUNT is distributive, so each partition combines before the shuffle
--> └─ hashJoin  inner  on: k = u.k  broadcast: right
-->    ├─ scan  t  columns: k (1 of 10)
-->    └─ hashJoin  inner  on: u.k = again.k  broadcast: right
-->       ├─ scan  u  columns: k (1 of 3)
-->       └─ scan  u  columns: k (1 of 3)
--| k: text | COUNT(*): number
--| 'a' | 3
--| 'b' | 12

-- CROSS
SELECT COUNT(*) FROM t CROSS JOIN u;
--> reduce  values: COUNT(*)
--> │  why: COUNT is distributive, so each partition combines to one partial result
--> └─ nestedLoopJoin  inner  broadcast: right
-->    ├─ scan  t  columns: none (0 of 10)
-->    └─ scan  u  columns: none (0 of 3)
--| COUNT(*): number
--| 55

-- an equality in WHERE makes a comma a hash join
SELECT id, label FROM t, u WHERE u.k = t.k AND v >= w;
--> hashJoin  inner  on: t.k = u.k  where: t.v >= u.w  broadcast: right
--> ├─ scan  t  columns: id, k, v (3 of 10)
--> └─ scan  u  columns: k, label, w (3 of 3)
--| id: number | label: text
--| 3 | 'Beet'
--| 4 | 'Beet'

-- a comma list is reordered to need no cross product
SELECT a.id, b.id, label FROM t AS a, t AS b, u WHERE a.k = u.k AND b.v = u.w AND a.id < 4;
--> hashJoin  inner  on: u.w = b.v  broadcast: left
--> ├─ hashJoin  inner  on: a.k = u.k  broadcast: left
--> │  ├─ filter  a.id < 4
--> │  │  └─ scan  t  columns: id, k (2 of 10)
--> │  └─ scan  u  columns: k, label, w (3 of 3)
--> └─ scan  t  columns: id, v (2 of 10)
--| id: number | id_1: number | label: text
--| 1 | 6 | 'Apple'
--| 2 | 6 | 'Apple'
--| 3 | 3 | 'Beet'
--| 3 | 4 | 'Beet'

-- without an equality
SELECT label, COUNT(id) FROM u LEFT JOIN t ON v > w GROUP BY label;
--> reduceByKey  key: u.label  values: COUNT(id)
--> │  why: COUNT is distributive, so each partition combines before the shuffle
--> └─ nestedLoopJoin  left  where: t.v > u.w  broadcast: left
-->    ├─ scan  u  columns: label, w (2 of 3)
-->    └─ scan  t  columns: id, v (2 of 10)
--| label: text | COUNT(id): number
--| 'Apple' | 0
--| 'Bean' | 0
--| 'Beet' | 3
--| 'Corn' | 0
--| 'None' | 5

-- NaN joins NaN, and -0 joins 0
SELECT a.id, b.id FROM t AS a JOIN t AS b ON a.f = b.f AND a.id < b.id;
--> hashJoin  inner  on: a.f = b.f  where: a.id < b.id  broadcast: right
--> ├─ scan  t  columns: id, f (2 of 10)
--> └─ scan  t  columns: id, f (2 of 10)
--| id: number | id_1: number
--| 2 | 3
--| 4 | 8

-- a bigint joins only the number that equals it
SELECT id, x FROM t JOIN (VALUES (2), (2.5), (9007199254740992.0)) AS s(x) ON b = x;
--> hashJoin  inner  on: CAST(t.b AS DECIMAL(21,1)) = CAST(s.x AS DECIMAL(21,1))  broadcast: right
--> ├─ scan  t  columns: id, b (2 of 10)
--> └─ values  3 rows
--| id: number | x: number
--| 5 | 2
--| 6 | 2

-- a cast that can fail waits for the join
SELECT n FROM (VALUES ('a', '1'), ('z', 'oops')) AS s(k, n) JOIN u USING (k) WHERE CAST(n AS INTEGER) = 1;
--> hashJoin  inner  on: s.k = u.k  where: CAST(s.n AS INTEGER) = 1  broadcast: left
--> ├─ values  2 rows
--> └─ scan  u  columns: k (1 of 3)
--| n: text
--| '1'

-- SEMI gives each left row once
SELECT id FROM t SEMI JOIN u USING (k);
--> hashJoin  semi  on: t.k = u.k  broadcast: right
--> ├─ scan  t  columns: id, k (2 of 10)
--> └─ scan  u  columns: k (1 of 3)
--| id: number
--| 1
--| 11
--| 2
--| 3
--| 4
--| 5

-- ANTI keeps a row whose key is NULL
SELECT label FROM u ANTI JOIN t ON t.k = u.k AND v < w;
--> hashJoin  anti  on: u.k = t.k  where: t.v < u.w  broadcast: left
--> ├─ scan  u  columns: k, label, w (3 of 3)
--> └─ scan  t  columns: k, v (2 of 10)
--| label: text
--| 'Beet'
--| 'Corn'
--| 'None'

-- what the branches of an OR share is a key, and the rest filters each side
SELECT id, label FROM t, u WHERE (t.k = u.k AND v = 1 AND w = 10) OR (u.k = t.k AND v = 3 AND w = 3);
--> hashJoin  inner  on: t.k = u.k  where: t.v = 1 AND u.w = 10 OR t.v = 3 AND u.w = 3  broadcast: right
--> ├─ filter  t.v = 1 OR t.v = 3
--> │  └─ scan  t  columns: id, k, v (3 of 10)
--> └─ filter  u.w = 10 OR u.w = 3
-->    └─ scan  u  columns: k, label, w (3 of 3)
--| id: number | label: text
--| 1 | 'Apple'
--| 3 | 'Beet'
--| 4 | 'Beet'

-- a filter passes across an equality
SELECT id, label FROM t JOIN u ON t.v = u.w WHERE u.w < 5;
--> hashJoin  inner  on: t.v = u.w  broadcast: right
--> ├─ filter  t.v < 5
--> │  └─ scan  t  columns: id, v (2 of 10)
--> └─ filter  u.w < 5
-->    └─ scan  u  columns: label, w (2 of 3)
--| id: number | label: text
--| 11 | 'None'
--| 2 | 'None'
--| 3 | 'Beet'
--| 4 | 'Beet'

-- WHERE that drops NULLs makes an outer join inner
SELECT id, label FROM t LEFT JOIN u ON t.k = u.k WHERE w > 15;
--> hashJoin  inner  on: t.k = u.k  broadcast: right
--> ├─ scan  t  columns: id, k (2 of 10)
--> └─ filter  u.w > 15
-->    └─ scan  u  columns: k, label, w (3 of 3)
--| id: number | label: text
--| 3 | 'Bean'
--| 4 | 'Bean'
--| 5 | 'Bean'

-- IS NOT DISTINCT FROM is a key
SELECT id, label FROM t JOIN u ON t.k IS NOT DISTINCT FROM u.k WHERE id > 6;
--> hashJoin  inner  on: t.k IS NOT DISTINCT FROM u.k  broadcast: left
--> ├─ filter  t.id > 6
--> │  └─ scan  t  columns: id, k (2 of 10)
--> └─ scan  u  columns: k, label (2 of 3)
--| id: number | label: text
--| 11 | 'Apple'
--| 7 | 'None'
--| 8 | 'None'
