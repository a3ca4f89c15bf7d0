import { BykeyError } from '../data/errors';
import { checkOptions, isRecord, isText, type Rule } from '../data/option-rules';
import { BEGIN, type Engine, type RemoteEngine } from '../library/backends/engine';
import { parseAddress } from './connect/address';
import { Client } from './connect/client';
import { SparkSession } from './session';

export interface SparkOptions {
  /** A bearer token, for keeping it out of the connection string. */
  readonly token?: string;
  /** The path of Node on the executors. Default: `node`, found on their PATH. */
  readonly node?: string;
  /** Settings for the Spark session, such as `{ 'spark.sql.shuffle.partitions': 64 }`. */
  readonly config?: Readonly<Record<string, string | number | boolean>>;
}

const RULES: Readonly<Record<keyof SparkOptions, Rule>> = {
  token: ['text', isText],
  node: ['a path', isText],
  config: ['an object of settings', isRecord],
};

/** The settings that the translation relies on. */
const SETTINGS = {
  'spark.sql.ansi.enabled': 'true',
  'spark.sql.ansi.doubleQuotedIdentifiers': 'false',
  'spark.sql.caseSensitive': 'true',
  'spark.sql.decimalOperations.allowPrecisionLoss': 'false',
  'spark.sql.session.timeZone': 'UTC',
  'spark.sql.timestampType': 'TIMESTAMP_LTZ',
  'spark.sql.variable.substitute': 'false',
  'spark.sql.parser.escapedStringLiterals': 'false',
  // Else the name csv.`/path` would read a file, whatever the files option says.
  'spark.sql.runSQLOnFiles': 'false',
  'spark.sql.files.ignoreCorruptFiles': 'false',
  'spark.sql.files.ignoreMissingFiles': 'false',
  // With pruning, a row that has too few or too many fields goes unnoticed.
  'spark.sql.csv.parser.columnPruning.enabled': 'false',
  // What follows AND or OR must not be computed early, where it might fail.
  'spark.sql.subexpressionElimination.skipForShortcutExpr': 'true',
  // Spark's analyzer takes a few rounds for each step of a statement.
  'spark.sql.analyzer.maxIterations': '10000',
  // Spark sets room aside for all the rows of a LIMIT below this.
  'spark.sql.execution.topKSortFallbackThreshold': '100000',
};

/**
 * An engine that runs queries on Apache Spark 4, through Spark Connect. It connects when a query first needs it.
 *
 * @example
 * const engine = spark('sc://host:15002');
 * await query('SELECT kind, COUNT(*) FROM t GROUP BY kind', { t: file('s3a://bucket/*.parquet') }, { engine });
 * await engine.close();
 */
export function spark(url: string, options: SparkOptions = {}): Engine {
  checkOptions(options, RULES, 'spark');
  const { token, node = 'node', config = {} } = options;
  const fixed = Object.keys(config).find((name) => Object.hasOwn(SETTINGS, name));
  if (fixed) throw new BykeyError('input', `The answers depend on ${fixed}, so config cannot set it. Leave it out.`);
  const settings = Object.fromEntries(Object.entries(config).map(([name, value]) => [name, String(value)]));
  const client = new Client(parseAddress(url, token), { ...settings, ...SETTINGS });
  const engine: RemoteEngine = {
    close: () => client.close(),
    [BEGIN]: (query) => new SparkSession(client, query, node),
  };
  return engine;
}
