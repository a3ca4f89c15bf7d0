import { quoted, type Span, SqlError } from '../../data/errors';
import { didYouMean } from '../../data/names';

const IN_JAVASCRIPT = 'Define it in JavaScript, with the option functions or a plugin (--plugin).';

/** Functions that people know from other engines, and what to write here. A near spelling would be poor advice. */
const ELSEWHERE: readonly (readonly [names: string, hint: string])[] = [
  ['geomean geometric_mean', 'Use EXP(AVG(LN(x))).'],
  ['pg_typeof', 'Use TYPEOF.'],
  ['format', "Use PRINTF, as in PRINTF('%s: %.2f', name, total)."],
  ['rand', 'Use RANDOM.'],
  ['timestampdiff julianday', "Use DATE_SUB('year', start, end) for whole units, or DATE_DIFF."],
  ['date_format format_date', 'Use STRFTIME or TO_CHAR.'],
  ['dateadd timestampadd', 'Write t + INTERVAL (n) DAY.'],
  ['from_unixtime unix_timestamp', 'Use TO_TIMESTAMP for a timestamp, and EPOCH for seconds.'],
  ['nvl isnull', 'Use COALESCE.'],
  ['to_number', 'Use CAST or TRY_CAST.'],
  ['json_agg jsonb_agg json_group_array collect_list collect_set', 'Use ARRAY_AGG, with DISTINCT for a set.'],

  ['sha1 sha256 hash uuid gen_random_uuid levenshtein', IN_JAVASCRIPT],
];

export function missingFunction(name: string, known: readonly string[], at: Span): SqlError {
  const [, hint] = ELSEWHERE.find(([names]) => names.split(' ').includes(name)) ?? [];
  if (hint) return new SqlError('unsupported', `${name.toUpperCase()} is not supported. ${hint}`, at);
  return new SqlError('name', `There is no function ${quoted(name)}.${didYouMean(name, known)}`, at);
}
