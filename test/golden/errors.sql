-- an unknown column
SELECT lable FROM u;
--! name: There is no column "lable". Did you mean "label"?
--!   at line 1, column 8:
--!   SELECT lable FROM u
--!          ^^^^^

-- an unknown column, like no other
SELECT k FROM u WHERE label = "Apple";
--! name: There is no column "Apple". The columns are "k", "label", "w". Text goes in single quotes.
--!   at line 1, column 31:
--!   SELECT k FROM u WHERE label = "Apple"
--!                                 ^^^^^^^

-- an unknown table before a column
SELECT uu.k FROM u;
--! name: There is no table or column "uu" in FROM. Did you mean "u"?
--!   at line 1, column 8:
--!   SELECT uu.k FROM u
--!          ^^

-- an unknown function
SELECT MEDAIN(v) FROM t;
--! name: There is no function "medain". Did you mean "median"?
--!   at line 1, column 8:
--!   SELECT MEDAIN(v) FROM t
--!          ^^^^^^^^^

-- an ambiguous column
SELECT k FROM t, u;
--! name: "k" is ambiguous: it could be "t.k" or "u.k". Put its table's name or alias before it.
--!   at line 1, column 8:
--!   SELECT k FROM t, u
--!          ^

-- two inexact matches
SELECT ab FROM (SELECT 1 AS "Ab", 2 AS "aB");
--! name: "ab" is ambiguous: it could be "Ab" or "aB". Write it in the case that you mean.
--!   at line 1, column 8:
--!   SELECT ab FROM (SELECT 1 AS "Ab", 2 AS "aB")
--!          ^^

-- an ungrouped column
SELECT g, v + 1 FROM t GROUP BY g;
--! name: Column "v" is not grouped, so it may have many values in a group. Add it to GROUP BY, or put it inside an aggregate such as ANY_VALUE.
--!   at line 1, column 11:
--!   SELECT g, v + 1 FROM t GROUP BY g
--!             ^

-- SELECT means the column, not the alias
SELECT g, SUM(v) AS v, v + 1 FROM t GROUP BY g;
--! name: Column "v" is not grouped, so it may have many values in a group. Here the name means the column, not the alias. Add it to GROUP BY, or put it inside an aggregate such as ANY_VALUE.
--!   at line 1, column 24:
--!   SELECT g, SUM(v) AS v, v + 1 FROM t GROUP BY g
--!                          ^

-- an aggregate in WHERE
SELECT g, SUM(v) AS total FROM t WHERE total > 1 GROUP BY g;
--! syntax: SUM cannot be used in WHERE. Use HAVING for this condition.
--!   at line 1, column 40:
--!   SELECT g, SUM(v) AS total FROM t WHERE total > 1 GROUP BY g
--!                                          ^^^^^

-- an aggregate in an aggregate
SELECT MAX(SUM(v)) FROM t;
--! syntax: SUM cannot be used in another aggregate. Compute it in a subquery first.
--!   at line 1, column 12:
--!   SELECT MAX(SUM(v)) FROM t
--!              ^^^^^^

-- an aggregate as a key
SELECT SUM(v) FROM t GROUP BY 1;
--! syntax: Column 1 of the SELECT list holds an aggregate or a window function, so GROUP BY cannot use it.
--!   at line 1, column 31:
--!   SELECT SUM(v) FROM t GROUP BY 1
--!                                 ^

-- a position out of range
SELECT g FROM t ORDER BY 2;
--! name: ORDER BY 2 is not a position in the SELECT list, which has 1 column.
--!   at line 1, column 26:
--!   SELECT g FROM t ORDER BY 2
--!                            ^

-- DISTINCT sorted by something else
SELECT DISTINCT g FROM t ORDER BY v;
--! name: With SELECT DISTINCT, ORDER BY can use only what is selected. Select this too, or use GROUP BY.
--!   at line 1, column 35:
--!   SELECT DISTINCT g FROM t ORDER BY v
--!                                     ^

-- GROUPING of something else
SELECT GROUPING(k) FROM t GROUP BY ROLLUP (g);
--! name: Each argument of GROUPING must be a key in GROUP BY.
--!   at line 1, column 17:
--!   SELECT GROUPING(k) FROM t GROUP BY ROLLUP (g)
--!                   ^

-- too many grouping sets
SELECT COUNT(*) FROM t GROUP BY CUBE (id, k, g, v, f, b, ok), CUBE (id, k, g, v, f, b);
--! limit: GROUP BY makes more than 4,096 grouping sets. List those that you need in GROUPING SETS.
--!   at line 1, column 63:
--!   ...LECT COUNT(*) FROM t GROUP BY CUBE (id, k, g, v, f, b, ok), CUBE (id, k, g, v, f, b)
--!                                                                  ^^^^^^^^^^^^^^^^^^^^^^^^

-- text is not a number
SELECT SUM(k) FROM t;
--! type: SUM takes number, bigint, interval or boolean, not text. Column "k" is text. Row 1 has the text "a". If the column holds numbers, set the option types: { "t": { "k": "number" } }.
--!   at line 1, column 8:
--!   SELECT SUM(k) FROM t
--!          ^^^^^^

-- nor is it compared with one
SELECT id FROM t WHERE v = '1';
--! type: Cannot compare number with text. "1" is text: write a number without quotes.
--!   at line 1, column 24:
--!   SELECT id FROM t WHERE v = '1'
--!                          ^^^^^^^

-- text that is not a date
SELECT id FROM t WHERE d > 'yesterday';
--! type: Cannot compare date with text. "yesterday" is not a date such as '2024-03-04'.
--!   at line 1, column 24:
--!   SELECT id FROM t WHERE d > 'yesterday'
--!                          ^^^^^^^^^^^^^^^

-- a number is not a condition
SELECT id FROM t WHERE v;
--! type: WHERE needs a condition that is true or false, not number. Compare it with something.
--!   at line 1, column 24:
--!   SELECT id FROM t WHERE v
--!                          ^

-- branches of two types
SELECT COALESCE(v, 'none') FROM t;
--! type: COALESCE mixes number and text. Convert with CAST or TRY_CAST.
--!   at line 1, column 8:
--!   SELECT COALESCE(v, 'none') FROM t
--!          ^^^^^^^^^^^^^^^^^^^

-- too many arguments
SELECT AVG(v, f) FROM t;
--! type: AVG does not take 2 arguments. It is written AVG(x).
--!   at line 1, column 8:
--!   SELECT AVG(v, f) FROM t
--!          ^^^^^^^^^

-- a fraction that varies
SELECT QUANTILE_CONT(v, f) FROM t;
--! type: Argument 2 of QUANTILE_CONT must be a constant. It is written QUANTILE_CONT(x, fraction), PERCENTILE_CONT(fraction) WITHIN GROUP (ORDER BY x).
--!   at line 1, column 25:
--!   SELECT QUANTILE_CONT(v, f) FROM t
--!                           ^

-- a negative LIMIT
SELECT id FROM t LIMIT -1;
--! type: LIMIT must be a constant whole number, 0 or more.
--!   at line 1, column 24:
--!   SELECT id FROM t LIMIT -1
--!                          ^^

-- a UNION of different widths
SELECT k, v FROM t UNION SELECT k FROM u;
--! type: This side of UNION has 1 column, but the first has 2. Select as many on each side.
--!   at line 1, column 26:
--!   SELECT k, v FROM t UNION SELECT k FROM u
--!                            ^^^^^^^^^^^^^^^

-- a window function without OVER
SELECT RANK() FROM t;
--! syntax: RANK is a window function. Follow it with OVER (…).
--!   at line 1, column 8:
--!   SELECT RANK() FROM t
--!          ^^^^^^

-- a window function in WHERE
SELECT id FROM t WHERE RANK() OVER (ORDER BY v) = 1;
--! syntax: RANK with OVER cannot be used in WHERE. Use QUALIFY for this condition.
--!   at line 1, column 24:
--!   SELECT id FROM t WHERE RANK() OVER (ORDER BY v) = 1
--!                          ^^^^^^^^^^^^^^^^^^^^^^^^

-- FILTER on a scalar
SELECT ABS(v) FILTER (WHERE ok) FROM t;
--! syntax: ABS is not an aggregate, so it cannot have FILTER.
--!   at line 1, column 8:
--!   SELECT ABS(v) FILTER (WHERE ok) FROM t
--!          ^^^^^^^^^^^^^^^^^^^^^^^^

-- RANGE with an offset and two keys
SELECT SUM(v) OVER (ORDER BY id, k RANGE 1 PRECEDING) FROM t;
--! syntax: RANGE with an offset needs ORDER BY with one key, which the offset is measured on.
--!   at line 1, column 36:
--!   SELECT SUM(v) OVER (ORDER BY id, k RANGE 1 PRECEDING) FROM t
--!                                      ^^^^^^^^^^^^^^^^^

-- recursive WITH
WITH RECURSIVE r AS (SELECT 1) SELECT * FROM r;
--! unsupported: WITH RECURSIVE is not supported.
--!   at line 1, column 1:
--!   WITH RECURSIVE r AS (SELECT 1) SELECT * FROM r
--!   ^^^^^^^^^^^^^^

-- a statement that changes data
DELETE FROM t;
--! unsupported: DELETE is not supported. bykey runs queries, and changes no data.
--!   at line 1, column 1:
--!   DELETE FROM t
--!   ^^^^^^

-- a scalar subquery with several rows
SELECT (SELECT w FROM u);
--! input: This subquery is used as one value but gave several rows. Aggregate them, or add LIMIT 1.
--!   at line 1, column 8:
--!   SELECT (SELECT w FROM u)
--!          ^^^^^^^^^^^^^^^^^

-- a cast that fails
SELECT CAST(label AS INTEGER) FROM u WHERE w = 10;
--! type: The text "Apple" cannot be cast to integer. Use TRY_CAST to get NULL for such values. Row 1 has the text "Apple". If the column holds numbers, set the option types: { "u": { "label": "number" } }.
--!   at line 1, column 8:
--!   SELECT CAST(label AS INTEGER) FROM u WHERE w = 10
--!          ^^^^^^^^^^^^^^^^^^^^^^

-- a type with numbers that it cannot take
SELECT v::DECIMAL(2, 5) FROM t;
--! unsupported: DECIMAL(2, 5) is not supported. Correct or drop the numbers.
--!   at line 1, column 11:
--!   SELECT v::DECIMAL(2, 5) FROM t
--!             ^^^^^^^^^^^^^

-- a negative position
SELECT v FROM t ORDER BY -1;
--! name: ORDER BY -1 is not a position in the SELECT list, which has 1 column.
--!   at line 1, column 26:
--!   SELECT v FROM t ORDER BY -1
--!                            ^^

-- a well-known function that is missing
SELECT GEOMEAN(v) FROM t;
--! unsupported: GEOMEAN is not supported. Use EXP(AVG(LN(x))).
--!   at line 1, column 8:
--!   SELECT GEOMEAN(v) FROM t
--!          ^^^^^^^^^^

-- a slice between columns
SELECT j.tags[id:v] FROM t;
--! unsupported: A slice is not supported.
--!   at line 1, column 17:
--!   SELECT j.tags[id:v] FROM t
--!                   ^^
