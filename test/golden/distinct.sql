-- COUNT(DISTINCT) runs in two stages
SELECT g, COUNT(DISTINCT k) FROM t GROUP BY g;
--> reduceByKey  key: g  values: COUNT(DISTINCT k)
--> │  why: COUNT is distributive, so each partition combines before the shuffle
--> └─ reduceByKey  key: g, k
-->    │  why: DISTINCT needs each value once, so each partition drops its repeats before the shuffle
-->    └─ scan  t  columns: k, g (2 of 10)
--| g: text | COUNT(DISTINCT k): number
--| 'x' | 4
--| 'y' | 3
--| NULL | 0

-- without GROUP BY
SELECT COUNT(DISTINCT f) FROM t;
--> reduce  values: COUNT(DISTINCT f)
--> │  why: COUNT is distributive, so each partition combines to one partial result
--> └─ reduceByKey  key: f
-->    │  why: DISTINCT needs each value once, so each partition drops its repeats before the shuffle
-->    └─ scan  t  columns: f (1 of 10)
--| COUNT(DISTINCT f): number
--| 8

-- over no rows
SELECT COUNT(DISTINCT v), SUM(DISTINCT v) FROM t WHERE id < 0;
--> reduce  values: COUNT(DISTINCT v), SUM(DISTINCT v)
--> │  why: COUNT and SUM are distributive, so each partition combines to one partial result
--> └─ reduceByKey  key: v
-->    │  why: DISTINCT needs each value once, so each partition drops its repeats before the shuffle
-->    └─ filter  id < 0
-->       └─ scan  t  columns: id, v (2 of 10)
--| COUNT(DISTINCT v): number | SUM(DISTINCT v): number
--| 0 | NULL

-- aggregates of one argument share the first stage
SELECT g, SUM(DISTINCT v), AVG(DISTINCT v), MAX(v) FROM t GROUP BY g;
--> aggregateByKey  key: g  values: SUM(DISTINCT v), AVG(DISTINCT v), MAX(v)
--> │  why: AVG is algebraic, so each partition combines a small state for each key before the shuffle
--> └─ reduceByKey  key: g, v
-->    │  why: DISTINCT needs each value once, so each partition drops its repeats before the shuffle
-->    └─ scan  t  columns: g, v (2 of 10)
--| g: text | SUM(DISTINCT v): number | AVG(DISTINCT v): number | MAX(v): number
--| 'x' | 16 | 4 | 10
--| 'y' | 3 | 1 | 5
--| NULL | 7 | 7 | 7

-- a group that FILTER empties keeps its row
SELECT g, COUNT(DISTINCT k) FILTER (WHERE v < 4) FROM t GROUP BY g;
--> reduceByKey  key: g  values: COUNT(DISTINCT k) FILTER (WHERE v < 4)
--> │  why: COUNT is distributive, so each partition combines before the shuffle
--> └─ reduceByKey  key: g, CASE WHEN v < 4 THEN k ELSE NULL END AS value
-->    │  why: DISTINCT needs each value once, so each partition drops its repeats before the shuffle
-->    └─ scan  t  columns: k, g, v (3 of 10)
--| g: text | COUNT(DISTINCT k) FILTER (WHERE v < 4): number
--| 'x' | 2
--| 'y' | 1
--| NULL | 0

-- a holistic second stage
SELECT QUANTILE_CONT(DISTINCT v, 0.5) FROM t;
--> groupByKey  values: QUANTILE_CONT(DISTINCT v, 0.5)
--> │  why: QUANTILE_CONT is holistic, so every value crosses the shuffle uncombined; APPROX_QUANTILE would estimate in bounded memory
--> └─ reduceByKey  key: v
-->    │  why: DISTINCT needs each value once, so each partition drops its repeats before the shuffle
-->    └─ scan  t  columns: v (1 of 10)
--| QUANTILE_CONT(DISTINCT v, 0.5): number
--| 3

-- different arguments need groupByKey, and the sketch is named
SELECT g, COUNT(DISTINCT k), COUNT(DISTINCT v) FROM t GROUP BY g;
--> groupByKey  key: g  values: COUNT(DISTINCT k), COUNT(DISTINCT v)
--> │  why: COUNT(DISTINCT) is holistic, so every value crosses the shuffle uncombined; APPROX_COUNT_DISTINCT would estimate in bounded memory
--> └─ scan  t  columns: k, g, v (3 of 10)
--| g: text | COUNT(DISTINCT k): number | COUNT(DISTINCT v): number
--| 'x' | 4 | 4
--| 'y' | 3 | 3
--| NULL | 0 | 1

-- beside SUM, whose partial states cross both stages
SELECT g, COUNT(DISTINCT v), SUM(v) FROM t GROUP BY g;
--> reduceByKey  key: g  values: COUNT(DISTINCT v), SUM(v)
--> │  why: COUNT and SUM are distributive, so each partition combines before the shuffle
--> └─ reduceByKey  key: g, v  values: state of SUM(v)
-->    │  why: DISTINCT needs each value once, so each partition drops its repeats before the shuffle
-->    └─ scan  t  columns: g, v (2 of 10)
--| g: text | COUNT(DISTINCT v): number | SUM(v): number
--| 'x' | 4 | 19
--| 'y' | 3 | 3
--| NULL | 1 | 7

-- beside counts
SELECT g, COUNT(*), COUNT(DISTINCT v), COUNT(k) FROM t GROUP BY g;
--> reduceByKey  key: g  values: SUM(COUNT(*)), COUNT(DISTINCT v), SUM(COUNT(k))
--> │  why: SUM and COUNT are distributive, so each partition combines before the shuffle
--> └─ reduceByKey  key: g, v  values: COUNT(*), COUNT(k)
-->    │  why: DISTINCT needs each value once, so each partition drops its repeats before the shuffle
-->    └─ scan  t  columns: k, g, v (3 of 10)
--| g: text | COUNT(*): number | COUNT(DISTINCT v): number | COUNT(k): number
--| 'x' | 6 | 4 | 6
--| 'y' | 4 | 3 | 3
--| NULL | 1 | 1 | 0

-- DISTINCT is dropped where repeats change nothing
SELECT MAX(DISTINCT v) FROM t;
--> reduce  values: MAX(DISTINCT v)
--> │  why: MAX is distributive, so each partition combines to one partial result
--> └─ scan  t  columns: v (1 of 10)
--| MAX(DISTINCT v): number
--| 10

-- with ORDER BY
SELECT g, ARRAY_AGG(DISTINCT v ORDER BY v DESC) FROM t GROUP BY g;
--> groupByKey  key: g  values: ARRAY_AGG(DISTINCT v ORDER BY v DESC)
--> │  why: ARRAY_AGG(DISTINCT) is holistic, so every value crosses the shuffle uncombined
--> └─ scan  t  columns: g, v (2 of 10)
--| g: text | ARRAY_AGG(DISTINCT v ORDER BY v DESC): json
--| 'x' | [10, 3, 2, 1, NULL]
--| 'y' | [5, 2, -4, NULL]
--| NULL | [7]

-- a subtotal counts a value once
SELECT g, COUNT(DISTINCT k) FROM t GROUP BY ROLLUP (g);
--> groupByKey  key: g  sets: (g), ()  values: COUNT(DISTINCT k)
--> │  why: COUNT(DISTINCT) is holistic, so every value crosses the shuffle uncombined; APPROX_COUNT_DISTINCT would estimate in bounded memory
--> └─ scan  t  columns: k, g (2 of 10)
--| g: text | COUNT(DISTINCT k): number
--| 'x' | 4
--| 'y' | 3
--| NULL | 0
--| NULL | 5

-- SELECT DISTINCT over groups
SELECT DISTINCT COUNT(*) AS n FROM t GROUP BY k ORDER BY n DESC;
--> sort  by: n DESC
--> └─ reduceByKey  key: COUNT(*)
-->    │  why: only the keys are wanted, so each partition drops its repeats before the shuffle
-->    └─ reduceByKey  key: k  values: COUNT(*)
-->       │  why: COUNT is distributive, so each partition combines before the shuffle
-->       └─ scan  t  columns: k (1 of 10)
--| n: number
--| 3
--| 2
--| 1

-- SELECT DISTINCT sorted by an expression of what it selects
SELECT DISTINCT v FROM t WHERE v < 4 ORDER BY -v;
--> sort  by: -v
--> └─ reduceByKey  key: v
-->    │  why: only the keys are wanted, so each partition drops its repeats before the shuffle
-->    └─ filter  v < 4
-->       └─ scan  t  columns: v (1 of 10)
--| v: number
--| 3
--| 2
--| 1
--| -4

-- beside counts and extremes, over no rows
SELECT COUNT(*), COUNT(DISTINCT v), MAX(k) FROM t WHERE id < 0;
--> project  COALESCE(COUNT(*), 0) AS COUNT(*), COUNT(DISTINCT v), MAX(k)
--> └─ reduce  values: SUM(COUNT(*)), COUNT(DISTINCT v), MAX(MAX(k))
-->    │  why: SUM, COUNT and MAX are distributive, so each partition combines to one partial result
-->    └─ reduceByKey  key: v  values: COUNT(*), MAX(k)
-->       │  why: DISTINCT needs each value once, so each partition drops its repeats before the shuffle
-->       └─ filter  id < 0
-->          └─ scan  t  columns: id, k, v (3 of 10)
--| COUNT(*): number | COUNT(DISTINCT v): number | MAX(k): text
--| 0 | 0 | NULL

-- beside a filtered count and an extreme of another column
SELECT COUNT(*) FILTER (WHERE ok), COUNT(DISTINCT v), MAX(k) FROM t;
--> project  COALESCE(COUNT(*) FILTER (WHERE ok), 0) AS COUNT(*) FILTER (WHERE ok), COUNT(DISTINCT v), MAX(k)
--> └─ reduce  values: SUM(COUNT(*) FILTER (WHERE ok)), COUNT(DISTINCT v), MAX(MAX(k))
-->    │  why: SUM, COUNT and MAX are distributive, so each partition combines to one partial result
-->    └─ reduceByKey  key: v  values: COUNT(*) FILTER (WHERE ok), MAX(k)
-->       │  why: DISTINCT needs each value once, so each partition drops its repeats before the shuffle
-->       └─ scan  t  columns: k, v, ok (3 of 10)
--| COUNT(*) FILTER (WHERE ok): number | COUNT(DISTINCT v): number | MAX(k): text
--| 6 | 7 | '😀'
