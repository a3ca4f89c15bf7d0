import { createCombiningQueries } from './combining.js';
import { createNesting } from './nesting.js';
import { createQueries } from './queries.js';
import { createRandom } from './random.js';
import { generateTables, TABLE_TYPES } from './tables.js';

const SIZES = [40, 0, 300, 7, 2500, 1, 120, 25];
const CASES_PER_DATA = 50;

/** The share of the cases that each topic gets. */
const SHARES = {
  scalars: 4,
  aggregates: 4,
  'odd numbers': 1,
  'more aggregates': 1,
  'input order': 1,
  sketches: 1,
  grouping: 2,
  composition: 3,
  joins: 4,
  'many joins': 2,
  correlated: 4,
  sets: 1,
  windows: 3,
  paths: 1,
};

const TOPICS = Object.keys(SHARES);

/**
 * Gives `{ topic, sql, oracle, tables, types, ordered }`s. `oracle` is the SQL to ask DuckDB, nearly always the same.
 * `types` is the query option of that name. Neighbouring cases share one `tables` object, so it can be loaded once.
 */
export function generateCases(seed, count) {
  const random = createRandom(seed);
  const queries = { ...createQueries(random), ...createCombiningQueries(random) };
  const nest = createNesting(random);
  const topics = TOPICS.flatMap((topic) => Array(SHARES[topic]).fill(topic));
  let tables;
  return Array.from({ length: count }, (_, i) => {
    if (i % CASES_PER_DATA === 0) tables = generateTables(random, SIZES[(i / CASES_PER_DATA) % SIZES.length]);
    const topic = topics[i % topics.length];
    const made = queries[topic]();
    const { sql: plain, oracle, ordered = false } = typeof made === 'string' ? { sql: made } : made;
    const sql = oracle || topic === 'input order' ? plain : nest(plain, ordered);
    return { topic, sql, oracle: oracle ?? sql, tables, types: TABLE_TYPES, ordered };
  });
}
