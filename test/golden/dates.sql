-- by month
SELECT DATE_TRUNC('month', ts) AS month, COUNT(*) FROM t GROUP BY month ORDER BY month;
--> sort  by: month
--> └─ reduceByKey  key: DATE_TRUNC('month', ts) AS month  values: COUNT(*)
-->    │  why: COUNT is distributive, so each partition combines before the shuffle
-->    └─ scan  t  columns: ts (1 of 10)
--| month: timestamp | COUNT(*): number
--| 1969-12-01 | 1
--| 2023-12-01 | 1
--| 2024-01-01 | 4
--| 2024-02-01 | 1
--| 2024-03-01 | 2
--| NULL | 2

-- parts
SELECT YEAR(d), MONTH(d), DAY(d), EXTRACT(hour FROM ts) AS hour, STRFTIME(ts, '%d/%m/%Y') AS shown FROM t WHERE id IN (2, 6);
--> project  YEAR(d), MONTH(d), DAY(d), DATE_PART('hour', ts) AS hour, STRFTIME(ts, '%d/%m/%Y') AS shown
--> └─ filter  id IN (2, 6)
-->    └─ scan  t  columns: id, d, ts (3 of 10)
--| YEAR(d): number | MONTH(d): number | DAY(d): number | hour: number | shown: text
--| 1969 | 12 | 31 | 23 | '31/12/1969'
--| 2024 | 2 | 29 | 23 | '29/02/2024'

-- intervals
SELECT d + INTERVAL '1 month' AS a, ts - INTERVAL 90 MINUTE AS b, d + INTERVAL (v) DAY AS c, d + 2 * INTERVAL '1 day' AS e, d + 1 AS f FROM t WHERE id < 3;
--> project  CAST(d AS TIMESTAMP) + INTERVAL 1 MONTH AS a, ts - INTERVAL 5400 SECOND AS b, CAST(d AS TIMESTAMP) + INTERVAL v DAY AS c, CAST(d AS TIMESTAMP) + INTERVAL 2 DAY AS e, d + 1 AS f
--> └─ filter  id < 3
-->    └─ scan  t  columns: id, v, d, ts (4 of 10)
--| a: timestamp | b: timestamp | c: timestamp | e: timestamp | f: date
--| 2024-02-29 | 2024-01-31T08:45:00.000Z | 2024-02-01 | 2024-02-02 | 2024-02-01
--| 2024-03-29 | 2024-02-29T22:29:59.500Z | 2024-03-02 | 2024-03-02 | 2024-03-01

-- differences
SELECT DATE_DIFF('month', DATE '2023-12-31', d) AS months, d - DATE '2024-01-01' AS days FROM t WHERE id < 3;
--> project  DATE_DIFF('month', TIMESTAMP '2023-12-31 00:00:00', CAST(d AS TIMESTAMP)) AS months, d - DATE '2024-01-01' AS days
--> └─ filter  id < 3
-->    └─ scan  t  columns: id, d (2 of 10)
--| months: number | days: number
--| 1 | 30
--| 2 | 59

-- buckets
SELECT TIME_BUCKET(INTERVAL '30 minutes', ts) AS bucket, COUNT(*) FROM t WHERE d = '2024-01-01' GROUP BY 1;
--> reduceByKey  key: TIME_BUCKET(INTERVAL 1800 SECOND, ts) AS bucket  values: COUNT(*)
--> │  why: COUNT is distributive, so each partition combines before the shuffle
--> └─ filter  d = DATE '2024-01-01'
-->    └─ scan  t  columns: d, ts (2 of 10)
--| bucket: timestamp | COUNT(*): number
--| 2024-01-01 | 1
--| 2024-01-01T00:30:00.000Z | 1

-- ISO text takes the type of what it is compared with
SELECT id FROM t WHERE d IN ('2024-01-31', '2024-01-15 10:00') OR d = '2023-12-31 10:00' OR ts BETWEEN '2024-03-01' AND '2024-03-04 12:00';
--> filter  d IN (DATE '2024-01-31', DATE '2024-01-15') OR d = DATE '2023-12-31' OR ts >= TIMESTAMP '2024-03-01 00:00:00' AND ts <= TIMESTAMP '2024-03-04 12:00:00'
--> └─ scan  t  columns: id, d, ts (3 of 10)
--| id: number
--| 1
--| 11
--| 5
--| 9

-- a column of ISO text
SELECT MONTH(x), x > DATE '2024-03-04' AS later FROM (VALUES ('2024-03-04T10:00:00Z'), ('2024-02-01')) AS s(x);
--> project  MONTH(CAST(x AS TIMESTAMP)) AS MONTH(x), CAST(x AS TIMESTAMP) > TIMESTAMP '2024-03-04 00:00:00' AS later
--> └─ values  2 rows
--| MONTH(x): number | later: boolean
--| 2 | false
--| 3 | true

-- parsing and epochs
SELECT STRPTIME('04/03/2024', '%d/%m/%Y') AS parsed, EPOCH(ts) AS seconds, TO_TIMESTAMP(86400) AS back FROM t WHERE id = 6;
--> project  TIMESTAMP '2024-03-04 00:00:00' AS parsed, EPOCH(ts) AS seconds, TIMESTAMP '1970-01-02 00:00:00' AS back
--> └─ filter  id = 6
-->    └─ scan  t  columns: id, ts (2 of 10)
--| parsed: timestamp | seconds: number | back: timestamp
--| 2024-03-04 | -1 | 1970-01-02

-- time zones
SELECT (ts AT TIME ZONE 'UTC') AT TIME ZONE 'America/New_York' AS local FROM t WHERE id IN (1, 3);
--> project  TIMEZONE('America/New_York', TIMEZONE('UTC', ts)) AS local
--> └─ filter  id IN (1, 3)
-->    └─ scan  t  columns: id, ts (2 of 10)
--| local: timestamp
--| 2024-01-31T05:15:00.000Z
--| 2024-03-10T03:30:00.000Z

-- the time between timestamps can be measured, compared and added
SELECT EXTRACT(EPOCH FROM ts - d) AS seconds, ts - d > INTERVAL '10 hours' AS late, ts - d <= '1 day' AS same_day, DATE '2000-01-01' + (ts - d) AS moved FROM t WHERE id < 5;
--> project  (EPOCH_US(ts) - EPOCH_US(CAST(d AS TIMESTAMP))) / 1000000 AS seconds, EPOCH_US(ts) - EPOCH_US(CAST(d AS TIMESTAMP)) > 36000000000 AS late, EPOCH_US(ts) - EPOCH_US(CAST(d AS TIMESTAMP)) <= 86400000000 AS same_day, TIMESTAMP '2000-01-01 00:00:00' + INTERVAL (EPOCH_US(ts) - EPOCH_US(CAST(d AS TIMESTAMP))) // 86400000000 DAY (EPOCH_US(ts) - EPOCH_US(CAST(d AS TIMESTAMP))) % 86400000000 MICROSECOND AS moved
--> └─ filter  id < 5
-->    └─ scan  t  columns: id, d, ts (3 of 10)
--| seconds: number | late: boolean | same_day: boolean | moved: timestamp
--| 36900 | true | true | 2000-01-01T10:15:00.000Z
--| 86399.5 | true | true | 2000-01-01T23:59:59.500Z
--| 891000 | true | false | 2000-01-11T07:30:00.000Z
--| NULL | NULL | NULL | NULL

-- an interval by itself
SELECT INTERVAL '1 day';
--> project  INTERVAL '1 day'
--> └─ values  1 row
--| INTERVAL '1 day': interval
--| '1 day'

-- the time between timestamps by itself
SELECT ts - d FROM t;
--> project  TO_INTERVAL(EPOCH_US(ts) - EPOCH_US(CAST(d AS TIMESTAMP))) AS ts - d
--> └─ scan  t  columns: d, ts (2 of 10)
--| ts - d: interval
--| '00:00:00'
--| '00:20:00'
--| '00:40:00'
--| '08:00:00'
--| '10 days 07:30:00'
--| '10:15:00'
--| '12:00:00'
--| '23:59:59'
--| '23:59:59.5'
--| NULL
--| NULL
