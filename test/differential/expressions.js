import { BIGS, COLUMNS, DAYS, KEYS, textLiteral, WORDS } from './tables.js';

export const SORTS = ['int', 'real', 'text', 'bool', 'big', 'date', 'time'];

const UNITS = ['year', 'quarter', 'month', 'week', 'day', 'hour', 'minute'];
const COMPARISONS = ['=', '<>', '!=', '<', '<=', '>', '>=', 'IS DISTINCT FROM', 'IS NOT DISTINCT FROM'];
const ZONES = ['UTC', 'Asia/Kolkata', 'America/New_York', 'Australia/Sydney'];

/** The columns of a table as `{ sql, sort }`. */
export function columnsOf(table, qualifier) {
  return Object.entries(COLUMNS[table]).map(([name, sort]) => ({
    sql: qualifier ? `${qualifier}.${name}` : name,
    sort,
  }));
}

/**
 * Makes expressions over `columns` whose values are exact, and mean the same in bykey and DuckDB. In a template,
 * `{int}` stands for an expression of that sort, `{=int}` for a constant, and `{a|b}` for one of the choices.
 */
export function createExpressions(random, columns) {
  const constants = {
    int: () => String(random.int(0, 6)),
    real: () => `${random.int(0, 40) / 4}e0`,
    text: () => textLiteral(random.pick(random.chance(0.6) ? KEYS : WORDS)),
    bool: () => random.pick(['TRUE', 'FALSE']),
    big: () => `CAST(${random.pick(BIGS)} AS BIGINT)`,
    date: () => `DATE '${random.pick(DAYS)}'`,
    time: () => `TIMESTAMP '${random.pick(DAYS)} 0${random.int(0, 9)}:30:00'`,
  };

  function column(sort) {
    const fitting = columns.filter((candidate) => candidate.sort === sort);
    return fitting.length > 0 ? random.pick(fitting).sql : constants[sort]();
  }

  function fill(template, depth = 1) {
    const any = random.pick(SORTS);
    return template.replace(/\{([^{}]*)\}/g, (_, hole) => {
      if (hole.includes('|')) return random.pick(hole.split('|'));
      const sort = hole.replace(/^[=.]/, '').replace('any', any);
      if (hole.startsWith('=')) return constants[sort]();
      return hole.startsWith('.') ? column(sort) : expression(sort, depth);
    });
  }

  function expression(sort, depth = 1) {
    if (depth <= 0 || random.chance(0.25)) return column(sort);
    const template = random.chance(0.2) ? random.pick(ANY_SORT).replaceAll('same', sort) : random.pick(TEMPLATES[sort]);
    return fill(template, depth - 1);
  }

  return {
    column,
    expression,
    fill,
    where: (probability = 0.4) => random.maybe(probability, ` WHERE ${expression('bool', 2)}`),
  };
}

const choice = (items) => `{${items.join('|')}}`;

/** `{.int}` is a bare column, and every `{any}` of one template has the same sort. */
const ANY_SORT = [
  'CASE WHEN {bool} THEN {same} {ELSE NULL |}END',
  'CASE WHEN {bool} THEN {=same} WHEN {bool} THEN {same} ELSE {same} END',
  'CASE {any} WHEN {=any} THEN {same} WHEN {any} THEN NULL ELSE {=same} END',
  '{COALESCE|IFNULL}({same}, {=same})',
  'COALESCE({same}, NULL, {same})',
  'NULLIF({same}, {=same})',
  '{GREATEST|LEAST}({same}, {same}, {=same})',
  'IF({bool}, {same}, {same})',
];

const TEMPLATES = {
  int: [
    '({int} {+|-} {int})',
    '({int} {+|-|*} {=int})',
    '({.int} + {.int} * 2 - 1)',
    '({int} {%|//} {2|3|7|-3})',
    '({int} {%|//} NULLIF({int}, 0))',
    '(- {int})',
    '{ABS|SIGN}({int})::BIGINT',
    'LENGTH({text})',
    'STRPOS({text}, {=text})',
    'POSITION({=text} IN {text})',
    'CAST({bool} AS INTEGER)::BIGINT',
    'CAST({FLOOR|CEIL|ROUND|TRUNC}({real}) AS BIGINT)',
    "TRY_CAST(NULLIF({.text}, '') AS BIGINT)",
    "CASE WHEN {.text} = '12' THEN CAST('12' AS BIGINT) WHEN FALSE THEN CAST('twelve' AS BIGINT) END",
    '{YEAR|MONTH|DAY|QUARTER|WEEK|DAYOFWEEK|DAYOFYEAR}({date})',
    '{YEAR|HOUR|MINUTE|SECOND}({time})',
    'EXTRACT({YEAR|MONTH|DAY|DOW|ISODOW|DOY|HOUR|MINUTE|ISOYEAR} FROM {time})',
    "DATE_PART('{year|month|week|quarter}', {date})",
    "DATE_DIFF('{day|month|year}', {date}, {date})",
    '({date} - {date})',
    '{HOUR|MINUTE}({time}::TIME)',
  ],
  real: [
    '({real} {+|-} {real})',
    '({real} * {int})',
    '({real} / {2|4|-8})',
    '({int} / 4)',
    '{ABS|FLOOR|CEIL|ROUND|TRUNC}({real})',
    '(- {real})',
    'CAST({int} AS DOUBLE)',
    'POW({.real}, 2)',
    'EPOCH({.time})',
    'EPOCH({time} - {time})',
    '({.real}::DECIMAL(9, 2) {+|-|*} {0.5|1.25|3})::DOUBLE',
    '{FLOOR|CEIL|ROUND|ABS}({.int}::DECIMAL(20, 3) * 0.1 * 5)::DOUBLE',
  ],
  text: [
    '{UPPER|LOWER|TRIM|LTRIM|RTRIM|REVERSE}({text})',
    '({text} || {text})',
    'CONCAT({text}, {=text}, {int})',
    "CONCAT_WS('-', {text}, {text})",
    'SUBSTRING({text}, {1|2|3}, {0|1|2})',
    'SUBSTRING({text} FROM {1|2} FOR 2)',
    '{LEFT|RIGHT}({text}, {0|1|3|-1})',
    "SPLIT_PART({text}, '{,|a| }', {1|2|3})",
    "REPLACE({text}, '{a|😀|,}', {=text})",
    "TRIM({BOTH|LEADING|TRAILING} '{a|😀| }' FROM {text})",
    "{LPAD|RPAD}({text}, 4, '*')",
    "REGEXP_REPLACE({text}, '{[a-c]|^.|[0-9]+}', '_'{|, 'g'})",
    "REGEXP_EXTRACT({text}, '{[a-z]+|[0-9]+}')",
    'CAST({int} AS {TEXT|VARCHAR})',
    '{big}::TEXT',
    '{date}::TEXT',
    'CAST({bool} AS TEXT)',
    "({time}::TIME {+|-} INTERVAL '{90 minutes|25 hours}')::TEXT",
    "STRFTIME({time}, '{%Y-%m|%d/%m/%y|%H:%M:%S|%a %b|%j}')",
    '{DAYNAME|MONTHNAME}({date})',
  ],
  bool: [
    `({any} ${choice(COMPARISONS)} {any})`,
    `({any} ${choice(COMPARISONS)} {=any})`,
    `({int} ${choice(COMPARISONS)} {real})`,
    `({big} ${choice(COMPARISONS)} {int})`,
    `({date} ${choice(COMPARISONS)} {time})`,
    `({date} {<|>=|=} '${choice(DAYS)}')`,
    `({.int}::DECIMAL(12, 2) * 0.1 {+|-|%} 0.2 ${choice(COMPARISONS)} {0.3|0.1|0|-0.1})`,
    `({.big}::DECIMAL(25, 2) + 0.01 ${choice(COMPARISONS)} {big})`,
    `({time}::TIME ${choice(COMPARISONS)} TIME '{05:30:00|12:15:00}')`,
    `(COALESCE({time} - {time}, INTERVAL '1 day') ${choice(COMPARISONS)} INTERVAL '{24 hours|2 months}')`,
    '({bool} {AND|OR} {bool})',
    '({bool} OR {bool} AND NOT {bool})',
    '(NOT {bool})',
    '({any} IS {|NOT }NULL)',
    '({bool} IS {|NOT }{TRUE|FALSE})',
    '({any} {|NOT }BETWEEN {=any} AND {any})',
    '({any} {|NOT }IN ({=any}, {=any}{|, NULL}))',
    '({any} {|NOT }IN ({any}, {=any}))',
    "({text} {|NOT }{LIKE|ILIKE} '{a%|%b|_|%a%b%|_y_z%|%|}')",
    "({text} LIKE '%!{%|_}%' ESCAPE '!')",
    '{STARTS_WITH|CONTAINS|ENDS_WITH}({text}, {=text})',
    "REGEXP_MATCHES({text}, '{^a|[0-9]$|^.$|a.?b}')",
  ],
  big: [
    '({.big} {+|-} {=int})',
    '(- {.big})',
    'ABS({big})',
    '({big} {%|//} {10|-3})',
    'CAST(CAST({big} AS TEXT) AS BIGINT)',
  ],
  date: [
    '({date} {+|-} {=int})',
    'CAST({time} AS DATE)',
    "DATE_TRUNC('{year|quarter|month|week}', {date})::DATE",
    'CAST({date} + INTERVAL {1|13} {MONTH|YEAR|DAY} AS DATE)',
    'LAST_DAY({date})',
    'CAST({date}::TEXT AS DATE)',
  ],
  time: [
    `DATE_TRUNC('${choice(UNITS)}', {time})::TIMESTAMP`,
    "({time} {+|-} INTERVAL {'1 month'|'36 hours'|'1 day 30 minutes'|90 MINUTE|'2' YEAR})",
    "TIME_BUCKET(INTERVAL '{15 minutes|6 hours|1 day|7 days|3 months}', {time})",
    'CAST({date} AS TIMESTAMP)',
    "STRPTIME(STRFTIME({time}, '%d.%m.%Y %H:%M'), '%d.%m.%Y %H:%M')",
    'EPOCH_MS(EPOCH_MS({time}))',
    'TO_TIMESTAMP({.int} * 86400)::TIMESTAMP',
    `({time} AT TIME ZONE 'UTC' AT TIME ZONE '${choice(ZONES)}')`,
  ],
};
