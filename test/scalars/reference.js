import { UNIT_NAMES } from '../../src/data/intervals';
import { BUILT_INS } from '../../src/functions/catalog';
import { castTarget, TYPE_NAMES } from '../../src/functions/scalars/cast';

/** What the planner does itself, and so the catalog lacks: its topic, how it is written, and what it means. */
const FORMS = [
  ['operators', 'x AND y', 'False if either is false, else NULL if either is NULL.'],
  ['operators', 'x OR y', 'True if either is true, else NULL if either is NULL.'],
  ['operators', 'x IS [NOT] TRUE', 'Never NULL. Also `IS FALSE`.'],
  ['operators', 'x [NOT] BETWEEN a AND b', '`a <= x AND x <= b`.'],
  ['operators', 'x [NOT] IN (a, …)', '`x = a OR …`. The list may be a subquery.'],
  ['conditions', 'CASE [x] WHEN a THEN b … [ELSE c] END', 'The result of the first branch that holds.'],
  ['conditions', 'IF(condition, a, b)', 'A CASE with one condition.', ['iif']],
  ['conditions', 'COALESCE(x, …)', 'The first argument that is not NULL.', ['ifnull']],
  [
    'conditions',
    'GROUPING(key, …)',
    'A bit for each key, the last lowest: 1 if the row is a subtotal over that key.',
    ['grouping_id'],
  ],
  ['dates', 'NOW()', 'The timestamp at which the query began.', ['current_timestamp']],
  ['dates', 'CURRENT_DATE', 'The date on which the query began.', ['today']],
  [
    'json',
    "x.key, x['key'], x[n]",
    'A member of an object, or an item of an array from 1, with the type that the data has.',
  ],
  ['json', 'x -> path, x ->> path', 'JSON_EXTRACT and JSON_EXTRACT_STRING.'],
  ['json', 'UNNEST(array)', 'A row for each item; see [shaping](shaping.md#arrays-as-rows).'],
].map(([topic, usage, help, aliases]) => ({ topic, usage, help, aliases }));

const code = (text) => `\`${text}\``;

function table(heads, rows) {
  const line = (cells) => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
  return [heads, heads.map(() => '---'), ...rows].map(line).join('\n');
}

function functions(belongs, ...more) {
  const rows = [...BUILT_INS, ...FORMS].filter(belongs).map((definition) => {
    const { usage, help, aliases = [] } = definition;
    const others = aliases.map((alias) => code(alias.toUpperCase())).join(', ');
    return [code(usage), ...more.map((key) => definition[key.toLowerCase()]), help, others];
  });
  return table(['Written', ...more, 'Result', 'Other names'], rows);
}

function topic(name) {
  return functions((definition) => definition.topic === name);
}

function typeNames() {
  const names = new Map();
  for (const name of TYPE_NAMES) {
    const { type, places } = castTarget(name, []);
    const meaning = code(type.kind) + (places === 0 ? ', rounded to a whole one' : '');
    names.set(meaning, [...(names.get(meaning) ?? []), code(name.toUpperCase())]);
  }
  return table(
    ['Gives', 'Names'],
    [...names].map(([meaning, spellings]) => [meaning, spellings.join(', ')]),
  );
}

const FORMAT_FIELDS = [
  ['Year', '%Y %y', 'YYYY YY', '2024, 24'],
  ['Month', '%m %b %B', 'MM Mon FMMonth', '03, Mar, March'],
  ['Day of the month, of the year', '%d %j', 'DD DDD', '04, 064'],
  ['Weekday', '%a %A', 'Dy FMDay', 'Mon, Monday'],
  ['Hour', '%H %I %p', 'HH24 HH12 AM', '17, 05, PM'],
  ['Minute, second', '%M %S', 'MI SS', '06, 07'],
  ['Fraction of a second', '%g %f', 'MS US', '089, 089000'],
  ['Offset, zone', '%z %Z', 'OF TZ', '+00, UTC'],
  ['ISO year, week and weekday, and quarter; not for reading', '%G %V %u %q', 'IYYY IW ID Q', '2024, 10, 1, 1'],
  ['Without leading zeros', '%-d', 'FMDD', '4'],
];

/** For each row of the table of formats: the two spellings, and what they write for 2024-03-04 17:06:07.089. */
export const FORMAT_EXAMPLES = FORMAT_FIELDS.map(([, ...rest]) => rest);

/** The text of docs/functions.md. */
export function reference() {
  const spaced = (fields) => fields.split(' ').map(code).join(' ');
  return `<!-- Generated from the catalog by test/scalars/reference.js. To update: npx vitest run test/scalars/reference -u -->

# Functions

[Aggregates](#aggregates) · [Window functions](#window-functions) · [Operators](#operators) ·
[Conditions](#conditions) · [Casts](#casts) · [Numbers](#numbers) · [Text](#text) · [Dates and times](#dates-and-times) ·
[Arrays and JSON](#arrays-and-json)

A scalar function gives NULL when an argument is NULL, unless its line says otherwise. For the clauses of a query see
[SQL](sql.md), and to add a function see [JavaScript functions](javascript-functions.md).

## Aggregates

The most demanding class in a query [chooses its operator](operators.md): with GROUP BY, distributive aggregates run as
\`reduceByKey\`, algebraic ones as \`aggregateByKey\` and holistic ones as \`groupByKey\`.

${functions(({ kind }) => kind === 'aggregate', 'Class')}

## Window functions

Any aggregate also works with \`OVER\`.

${functions(({ kind }) => kind === 'window')}

## Operators

${topic('operators')}

## Conditions

A branch or an argument that CASE, IF or COALESCE does not reach raises no error.

${topic('conditions')}

## Casts

\`CAST(x AS type)\` and \`x::type\` fail on a value that does not fit, and \`TRY_CAST(x AS type)\` gives NULL.

${typeNames()}

- Rounding is half away from zero. \`DECIMAL(p, s)\` is [exact](types.md#decimals), with \`s\` places, and a value of more than
  \`p\` digits does not fit. \`VARCHAR(n)\` and \`SMALLINT\` are only other names, with no length or range.
- Text becomes a number if it is decimal, with or without an exponent, or \`NaN\` or \`Infinity\`.
- Text becomes a boolean if it is \`true\`, \`t\`, \`yes\`, \`y\`, \`on\` or \`1\`, or one of their opposites.
- Text becomes a date or a timestamp if it is ISO 8601. Without an offset, it is in the query's time zone.
- Text cast to JSON is parsed. A number, string or boolean inside JSON casts as it would outside.

## Numbers

A \`number\` is a double, so \`ROUND(x, 2)\` is 1 for a column that holds 1.005: the nearest double is just below it.
[Decimals](types.md#decimals) round as they are written.

${topic('numbers')}

## Text

${topic('text')}

### Regular expressions

Patterns have the syntax of RE2, as in DuckDB: \`\\d\`, \`\\w\`, \`\\s\` and \`\\b\` are ASCII, and \`\\pL\`, \`\\p{Greek}\`,
\`[[:alpha:]]\`, \`\\A\`, \`\\z\` and \`\\Q…\\E\` work. Backreferences and lookaround are errors.

| Flag | Meaning |
| --- | --- |
| \`i\`, \`c\` | Ignore case, or heed it. Also \`(?i)\`. |
| \`s\` | \`.\` matches a line break. Also \`(?s)\`. |
| \`(?m)\` | \`^\` and \`$\` match at each line. |
| \`l\` | The pattern is plain text. |
| \`g\` | Replace every match. |

No pattern backtracks without bound. Where JavaScript's engine could be slow, as with \`(a+)+$\` or with \`.*a.*b\` on a long
text, a slower engine that takes linear time runs in its place. Unlike in RE2, flags in a pattern must come at its start.
Elsewhere they are errors, as are \`(?U)\`, \`\\C\`, \`[[:^alpha:]]\` and octal escapes.

## Dates and times

\`t\` is a timestamp, a date, or ISO text. Days and hours are those of UTC, or of the option [\`timeZone\`](types.md#time-zones).
To use another zone in one place, convert first:

\`\`\`sql
SELECT DATE(date AT TIME ZONE 'America/New_York') AS day, SUM(amount) FROM sales GROUP BY day
\`\`\`

${topic('dates')}

### Units and intervals

The units are ${UNIT_NAMES.map(code).join(', ')}, with their plurals and short forms such as \`min\` and \`h\`.
DATE_PART also takes \`dow\`, \`isodow\`, \`doy\`, \`isoyear\`, \`yearweek\` and \`epoch\`.

An interval is written \`INTERVAL '1 day 2 hours'\`, \`INTERVAL 3 MONTH\` or \`INTERVAL (n) DAY\`. It is
[a type](types.md#times-and-intervals) of its own. Adding a month to January 31 gives the last day of February.

### Formats

${table(
  ['Field', 'STRFTIME, STRPTIME', 'TO_CHAR, TO_DATE', 'Example'],
  FORMAT_FIELDS.map(([field, percent, template, example]) => [field, spaced(percent), spaced(template), example]),
)}

STRFTIME also has \`%w\` (weekday from Sunday, 0), \`%U\` and \`%W\` (weeks from the first Sunday or Monday), \`%n\`
(nanoseconds), \`%F\` or \`%x\` (date), \`%T\` or \`%X\` (time), \`%c\` (both) and \`%%\`. A year of two digits is read as 1969 to
2068. In a template, a name takes the case of its field (\`MON\`, \`Mon\`, \`mon\`), \`Month\` and \`Day\` without \`FM\` are padded
to nine characters, and other letters go in double quotes.

## Arrays and JSON

LENGTH, CONTAINS and \`||\` also take arrays.

${topic('json')}
`;
}
