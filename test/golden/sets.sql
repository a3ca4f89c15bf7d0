-- INTERSECT takes NULLs to be equal
SELECT k FROM t INTERSECT SELECT k FROM u;
--> filter  MIN(side) < MAX(side)
--> └─ reduceByKey  key: k  values: MIN(side), MAX(side)
-->    │  why: INTERSECT needs only the sides that each row comes from, which MIN and MAX combine before the shuffle
-->    └─ union  all
-->       ├─ project  k, 1 AS side
-->       │  └─ scan  t  columns: k (1 of 10)
-->       └─ project  k, 2 AS side
-->          └─ scan  u  columns: k (1 of 3)
--| k: text
--| 'a'
--| 'b'
--| NULL

-- INTERSECT ALL keeps the fewer copies
SELECT k FROM t INTERSECT ALL SELECT k FROM u;
--> filter  MIN(side) < MAX(side)
--> └─ reduceByKey  key: k, ROW_NUMBER()  values: MIN(side), MAX(side)
-->    │  why: INTERSECT needs only the sides that each row comes from, which MIN and MAX combine before the shuffle
-->    └─ union  all
-->       ├─ project  k, ROW_NUMBER(), 1 AS side
-->       │  └─ window  ROW_NUMBER()  partition: k
-->       │     └─ scan  t  columns: k (1 of 10)
-->       └─ project  k, ROW_NUMBER(), 2 AS side
-->          └─ window  ROW_NUMBER()  partition: k
-->             └─ scan  u  columns: k (1 of 3)
--| k: text
--| 'a'
--| 'b'
--| 'b'
--| NULL

-- EXCEPT ALL takes one copy away for each
SELECT k FROM t EXCEPT ALL SELECT k FROM u;
--> filter  MAX(side) = 1
--> └─ reduceByKey  key: k, ROW_NUMBER()  values: MAX(side)
-->    │  why: EXCEPT needs only the sides that each row comes from, which MIN and MAX combine before the shuffle
-->    └─ union  all
-->       ├─ project  k, ROW_NUMBER(), 1 AS side
-->       │  └─ window  ROW_NUMBER()  partition: k
-->       │     └─ scan  t  columns: k (1 of 10)
-->       └─ project  k, ROW_NUMBER(), 2 AS side
-->          └─ window  ROW_NUMBER()  partition: k
-->             └─ scan  u  columns: k (1 of 3)
--| k: text
--| ''
--| 'a'
--| 'a'
--| 'b'
--| '😀'
--| 'ｚ'
--| NULL

-- INTERSECT binds more tightly than EXCEPT
SELECT k FROM u EXCEPT SELECT k FROM t INTERSECT SELECT k FROM u WHERE w > 5 ORDER BY k;
--> sort  by: k
--> └─ filter  MAX(side) = 1
-->    └─ reduceByKey  key: k  values: MAX(side)
-->       │  why: EXCEPT needs only the sides that each row comes from, which MIN and MAX combine before the shuffle
-->       └─ union  all
-->          ├─ project  k, 1 AS side
-->          │  └─ scan  u  columns: k (1 of 3)
-->          └─ project  k, 2 AS side
-->             └─ filter  MIN(side) < MAX(side)
-->                └─ reduceByKey  key: k  values: MIN(side), MAX(side)
-->                   │  why: INTERSECT needs only the sides that each row comes from, which MIN and MAX combine before the shuffle
-->                   └─ union  all
-->                      ├─ project  k, 1 AS side
-->                      │  └─ scan  t  columns: k (1 of 10)
-->                      └─ project  k, 2 AS side
-->                         └─ filter  w > 5
-->                            └─ scan  u  columns: k, w (2 of 3)
--| k: text
--| 'c'
--| NULL

-- UNION BY NAME
SELECT id, k FROM t WHERE id < 3 UNION ALL BY NAME SELECT w, K FROM u WHERE w > 5;
--> union  all
--> ├─ project  id, k, CAST(w AS NUMBER) AS w
--> │  └─ project  id, k, NULL AS w
--> │     └─ filter  id < 3
--> │        └─ scan  t  columns: id, k (2 of 10)
--> └─ project  CAST(id AS NUMBER) AS id, k, w
-->    └─ project  NULL AS id, k, w
-->       └─ filter  w > 5
-->          └─ scan  u  columns: k, w (2 of 3)
--| id: number | k: text | w: number
--| 1 | 'a' | NULL
--| 2 | 'a' | NULL
--| NULL | 'a' | 10
--| NULL | 'b' | 20

-- the sides must be as wide
SELECT k, v FROM t EXCEPT SELECT k FROM u;
--! type: This side of EXCEPT has 1 column, but the first has 2. Select as many on each side.
--!   at line 1, column 27:
--!   SELECT k, v FROM t EXCEPT SELECT k FROM u
--!                             ^^^^^^^^^^^^^^^
