import type { Forms } from './form';
import { NUMBER_FORMS } from './number-forms';
import { TEXT_FORMS } from './text-forms';
import { TIME_FORMS } from './time-forms';

/** Spark's nearest functions mean something else, so our own kernels run on the executors. */
export const IN_NODE = `gcd width_bucket initcap string_split translate strip_accents normalize unicode chr
  regexp_matches regexp_full_match regexp_extract regexp_extract_all regexp_replace regexp_split_to_array
  date_sub make_time to_interval interval_part make_date make_timestamp strptime try_strptime to_char to_date
  list_value json_object array_length list_contains list_position list_sort list_distinct array_to_string
  json_extract json_extract_string json_keys json_valid range generate_series printf age typeof`.split(/\s+/);

/** Every built-in scalar function, by its first name. */
export const SCALAR_FORMS: Forms = {
  ...NUMBER_FORMS,
  ...TEXT_FORMS,
  ...TIME_FORMS,
  md5: ([x]) => `md5(${x})`,
  random: (args) => (args.length === 0 ? 'rand()' : undefined),
  ...Object.fromEntries(IN_NODE.map((name) => [name, () => undefined])),
};
