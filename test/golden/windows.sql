-- ranks
SELECT id, ROW_NUMBER() OVER (ORDER BY v, id) AS n, RANK() OVER w AS rank, DENSE_RANK() OVER w AS dense, NTILE(2) OVER (ORDER BY v, id) AS half
FROM t WHERE g = 'x' WINDOW w AS (ORDER BY v);
--> window  RANK() OVER w, DENSE_RANK() OVER w  order: v
--> └─ window  ROW_NUMBER() OVER (ORDER BY v, id), NTILE(2) OVER (ORDER BY v, id)  order: v, id
-->    └─ filter  g = 'x'
-->       └─ scan  t  columns: id, g, v (3 of 10)
--| id: number | n: number | rank: number | dense: number | half: number
--| 1 | 1 | 1 | 1 | 1
--| 11 | 2 | 2 | 2 | 1
--| 3 | 3 | 3 | 3 | 1
--| 4 | 4 | 3 | 3 | 2
--| 6 | 5 | 5 | 4 | 2
--| 9 | 6 | 6 | 5 | 2

-- neighbours
SELECT id, LAG(v) OVER w AS before, LEAD(v, 2, 0) OVER w AS later, FIRST_VALUE(id) OVER w AS first, LAST_VALUE(id) OVER w AS last
FROM t WHERE id < 8 WINDOW w AS (PARTITION BY g ORDER BY id);
--> window  LAG(v) OVER w, LEAD(v, 2, 0) OVER w, FIRST_VALUE(id) OVER w, LAST_VALUE(id) OVER w  partition: g  order: id
--> └─ filter  id < 8
-->    └─ scan  t  columns: id, g, v (3 of 10)
--| id: number | before: number | later: number | first: number | last: number
--| 1 | NULL | 3 | 1 | 1
--| 2 | NULL | -4 | 2 | 2
--| 3 | 1 | 10 | 1 | 3
--| 4 | 3 | 0 | 1 | 4
--| 5 | 2 | 0 | 2 | 5
--| 6 | 3 | 0 | 1 | 6
--| 7 | NULL | 0 | 2 | 7

-- the default frame takes in peers
SELECT id, SUM(v) OVER (ORDER BY v) AS running, COUNT(*) OVER () AS n FROM t WHERE g = 'x';
--> window  COUNT(*) OVER ()
--> └─ window  SUM(v) OVER (ORDER BY v)  order: v
-->    └─ filter  g = 'x'
-->       └─ scan  t  columns: id, g, v (3 of 10)
--| id: number | running: number | n: number
--| 1 | 1 | 6
--| 11 | 3 | 6
--| 3 | 9 | 6
--| 4 | 9 | 6
--| 6 | 19 | 6
--| 9 | 19 | 6

-- moving frames
SELECT id, AVG(v) OVER (w ROWS BETWEEN 1 PRECEDING AND 1 FOLLOWING) AS mean, MEDIAN(v) OVER (w ROWS 2 PRECEDING) AS mid,
  MAX(v) OVER (w ROWS BETWEEN 1 FOLLOWING AND UNBOUNDED FOLLOWING) AS ahead
FROM t WHERE id < 8 WINDOW w AS (ORDER BY id);
--> window  AVG(v) OVER (w ROWS BETWEEN 1 PRECEDING AND 1 FOLLOWING), MEDIAN(v) OVER (w ROWS 2 PRECEDING), MAX(v) OVER (w ROWS BETWEEN 1 FOLLOWING AND UNBOUNDED FOLLOWING)  order: id
--> └─ filter  id < 8
-->    └─ scan  t  columns: id, v (2 of 10)
--| id: number | mean: number | mid: number | ahead: number
--| 1 | 1.5 | 1 | 10
--| 2 | 2 | 1.5 | 10
--| 3 | 2.66666666667 | 2 | 10
--| 4 | 3 | 3 | 10
--| 5 | 6.5 | 3 | 10
--| 6 | 3 | 6.5 | -4
--| 7 | 3 | 3 | NULL

-- DISTINCT and FILTER
SELECT id, COUNT(DISTINCT k) OVER w AS kinds, SUM(v) FILTER (WHERE ok) OVER w AS good FROM t WHERE id < 7 WINDOW w AS (PARTITION BY g);
--> window  COUNT(DISTINCT k) OVER w, SUM(v) FILTER (WHERE ok) OVER w  partition: g
--> └─ filter  id < 7
-->    └─ scan  t  columns: id, k, g, v, ok (5 of 10)
--| id: number | kinds: number | good: number
--| 1 | 3 | 4
--| 2 | 2 | NULL
--| 3 | 3 | 4
--| 4 | 3 | 4
--| 5 | 2 | NULL
--| 6 | 3 | 4

-- over groups
SELECT g, SUM(v) / SUM(SUM(v)) OVER () AS share, RANK() OVER (ORDER BY SUM(v) DESC) AS place FROM t GROUP BY g;
--> project  g, SUM(v) / SUM(SUM(v)) OVER () AS share, RANK() OVER (ORDER BY SUM(v) DESC)
--> └─ window  RANK() OVER (ORDER BY SUM(v) DESC)  order: SUM(v) DESC
-->    └─ window  SUM(SUM(v)) OVER ()
-->       └─ reduceByKey  key: g  values: SUM(v)
-->          │  why: SUM is distributive, so each partition combines before the shuffle
-->          └─ scan  t  columns: g, v (2 of 10)
--| g: text | share: number | place: number
--| 'x' | 0.655172413793 | 1
--| 'y' | 0.103448275862 | 3
--| NULL | 0.241379310345 | 2

-- QUALIFY on a row number needs no full sort
SELECT g, id FROM t QUALIFY ROW_NUMBER() OVER (PARTITION BY g ORDER BY v DESC, id) <= 2;
--> filter  ROW_NUMBER() OVER (PARTITION BY g ORDER BY v DESC, id) <= 2
--> └─ window  ROW_NUMBER() OVER (PARTITION BY g ORDER BY v DESC, id)  partition: g  order: v DESC, id  top: 2
-->    │  why: top-n by key is algebraic, so it runs as aggregateByKey: each partition keeps a key's best 2 rows
-->    └─ scan  t  columns: id, g, v (3 of 10)
--| g: text | id: number
--| 'x' | 3
--| 'x' | 6
--| 'y' | 10
--| 'y' | 2
--| NULL | 8

-- an outer WHERE on a rank keeps the ties
SELECT id FROM (SELECT id, g, RANK() OVER (PARTITION BY g ORDER BY v) AS r FROM t) WHERE r < 4 AND g = 'x';
--> filter  RANK() OVER (PARTITION BY g ORDER BY v) < 4
--> └─ window  RANK() OVER (PARTITION BY g ORDER BY v)  partition: g  order: v  top: 3 with ties
-->    │  why: top-n by key is algebraic, so it runs as aggregateByKey: each partition keeps a key's best 3 rows
-->    └─ filter  g = 'x'
-->       └─ scan  t  columns: id, g, v (3 of 10)
--| id: number
--| 1
--| 11
--| 3
--| 4

-- a total over the partition needs all of its rows
SELECT g, ROW_NUMBER() OVER w AS n, LEAD(id) OVER w AS next FROM t WINDOW w AS (PARTITION BY g ORDER BY id) QUALIFY n = 1;
--> filter  ROW_NUMBER() OVER w = 1
--> └─ window  ROW_NUMBER() OVER w, LEAD(id) OVER w  partition: g  order: id
-->    └─ scan  t  columns: id, g (2 of 10)
--| g: text | n: number | next: number
--| 'x' | 1 | 3
--| 'y' | 1 | 5
--| NULL | 1 | NULL

-- a filter on another column stays above
SELECT id, n FROM (SELECT id, COUNT(*) OVER (PARTITION BY g) AS n FROM t) WHERE id < 3;
--> filter  id < 3
--> └─ window  COUNT(*) OVER (PARTITION BY g)  partition: g
-->    └─ scan  t  columns: id, g (2 of 10)
--| id: number | n: number
--| 1 | 6
--| 2 | 4

-- a window that nothing reads is dropped
SELECT COUNT(*) FROM (SELECT RANK() OVER (ORDER BY v) FROM t);
--> reduce  values: COUNT(*)
--> │  why: COUNT is distributive, so each partition combines to one partial result
--> └─ scan  t  columns: none (0 of 10)
--| COUNT(*): number
--| 11

-- a moving count of distinct values
SELECT id, g, k, COUNT(DISTINCT k) OVER (PARTITION BY g ORDER BY id ROWS 2 PRECEDING) AS recent, COUNT(DISTINCT v) FILTER (WHERE ok) OVER (ORDER BY id ROWS BETWEEN 1 FOLLOWING AND 3 FOLLOWING) AS coming FROM t ORDER BY id;
--> sort  by: id
--> └─ window  COUNT(DISTINCT v) FILTER (WHERE ok) OVER (ORDER BY id ROWS BETWEEN 1 FOLLOWING AND 3 FOLLOWING)  order: id
-->    └─ window  COUNT(DISTINCT k) OVER (PARTITION BY g ORDER BY id ROWS 2 PRECEDING)  partition: g  order: id
-->       └─ scan  t  columns: id, k, g, v, ok (5 of 10)
--| id: number | g: text | k: text | recent: number | coming: number
--| 1 | 'x' | 'a' | 1 | 1
--| 2 | 'y' | 'a' | 1 | 1
--| 3 | 'x' | 'b' | 2 | 0
--| 4 | 'x' | 'b' | 2 | 0
--| 5 | 'y' | 'b' | 2 | 1
--| 6 | 'x' | '' | 2 | 1
--| 7 | 'y' | NULL | 2 | 2
--| 8 | NULL | NULL | 0 | 2
--| 9 | 'x' | '😀' | 3 | 2
--| 10 | 'y' | 'ｚ' | 2 | 1
--| 11 | 'x' | 'a' | 3 | 0
