/** Their results are exact, so they can be compared and sorted. `{id}` is something unique to a row. */
const EXACT = {
  int: ['COUNT(*)', 'COUNT({any})', 'SUM({int})', '{MIN|MAX}({int})', 'COUNT(DISTINCT {any})', 'SUM(DISTINCT {int})'],
  real: ['SUM({real})', '{MIN|MAX}({real})', 'MEDIAN({real})', 'QUANTILE_DISC({real}, {0|0.25|0.5|1})'],
  text: ['{MIN|MAX}({text})', '{ARG_MIN|ARG_MAX|MIN_BY|MAX_BY}({text}, {id})'],
};

const DISTRIBUTIVE = [
  ...EXACT.int.slice(0, 4),
  'SUM({real})',
  'SUM({big})',
  '{SUM|MIN|MAX}({.real}::DECIMAL(9, 2) * 0.1)',
  '{MIN|MAX}({any})',
  '{BOOL_AND|BOOL_OR}({bool})',
];

const ALGEBRAIC = [
  'AVG({int})',
  'AVG({real})',
  '{VAR_POP|VAR_SAMP|VARIANCE|STDDEV|STDDEV_POP|STDDEV_SAMP}({.real})',
  '{COVAR_POP|COVAR_SAMP|CORR|REGR_SLOPE|REGR_INTERCEPT|REGR_R2}({.real}, {.int})',
  '{ARG_MIN|ARG_MAX|MIN_BY|MAX_BY}({any}, {id})',
];

const HOLISTIC = [
  'MEDIAN({int})',
  'MEDIAN({real})',
  'QUANTILE_CONT({real}, {0|0.1|0.75|1})',
  'QUANTILE_DISC({int}, {0.25|0.5|0.75})',
];

const DISTINCT = [
  'COUNT(DISTINCT {any})',
  '{SUM|AVG|MIN|MEDIAN}(DISTINCT {int})',
  'SUM(DISTINCT {big})',
  'STDDEV(DISTINCT {.real})',
];

const ORDERED = [
  "STRING_AGG({text}, '{,|, |}' ORDER BY {id}{| DESC})",
  "STRING_AGG(DISTINCT {same}, '/' ORDER BY {same}{| DESC})",
  'ARRAY_AGG({any} ORDER BY {.text} {ASC|DESC} NULLS {FIRST|LAST}, {id})',
  '{FIRST|LAST|ANY_VALUE}({any} ORDER BY {.int}{| DESC}, {id})',
  '{PERCENTILE_CONT|PERCENTILE_DISC}({0.25|0.5|1}) WITHIN GROUP (ORDER BY {real}{| DESC})',
];

/** Makes aggregate calls from `expressions`. `id` is the SQL of a value that no two rows share. */
export function createAggregates(random, expressions, id) {
  const make = (templates) => {
    const template = random.pick(templates).replaceAll('{id}', id).replaceAll('{same}', expressions.column('text'));
    return expressions.fill(template + random.maybe(0.2, ' FILTER (WHERE {bool})'));
  };
  return {
    exact: (sort) => make(EXACT[sort]),
    /** Calls that also work with OVER. */
    windowed: () => make(random.pick([DISTRIBUTIVE, DISTRIBUTIVE, ALGEBRAIC, HOLISTIC])),
    /** One to four calls, often of one class, since the most demanding class picks the operator. */
    several() {
      const classes = random.some(1, 2, [DISTRIBUTIVE, DISTRIBUTIVE, ALGEBRAIC, HOLISTIC, DISTINCT, ORDERED]);
      return random.several(1, 4, () => make(random.pick(classes)));
    },
  };
}
