import { BykeyError, type ErrorCode, escapeControls } from '../../data/errors';
import type { Address } from './address';
import type { CallError } from './call';

/** Our codes for Spark's error classes. Any other is `engine`. */
const CODES: readonly (readonly [RegExp, ErrorCode])[] = [
  [/\[TABLE_OR_VIEW_NOT_FOUND/, 'name'],
  [
    /\[(PATH_NOT_FOUND|FAILED_READ_FILE|MALFORMED_|UNABLE_TO_INFER_SCHEMA|CANNOT_MERGE_|COLUMN_ALREADY_EXISTS)/,
    'input',
  ],
  [/\[(ARITHMETIC_OVERFLOW|NUMERIC_VALUE_OUT_OF_RANGE|CAST_OVERFLOW|DATETIME_OVERFLOW)/, 'limit'],
  [/\[(SCALAR_SUBQUERY_TOO_MANY_ROWS|CAST_INVALID_INPUT)/, 'type'],
];

/** A failure on the server. `messages` are the error's own and then those of its causes. */
export class SparkError extends BykeyError {
  readonly #messages: readonly string[];

  constructor(code: ErrorCode, message: string, messages: readonly string[]) {
    super(code, message);
    this.#messages = messages;
  }

  find(pattern: RegExp): RegExpExecArray | null {
    return pattern.exec(this.#messages.toReversed().join('\n'));
  }
}

export function sparkFailure({ target, token }: Address, reason: CallError['reason'], said: string[]): BykeyError {
  const messages = said.map((message) => (token ? message.replaceAll(token, '…') : message));
  const lines = messages.map((message) => escapeControls(message.trim().split('\n')[0].slice(0, 600)));
  if (reason === 'unreachable') {
    const hint = 'Check the address, that a Spark Connect server is running there, and whether it needs use_ssl=true.';
    return new BykeyError('engine', `Spark at ${target} cannot be reached. ${hint}\n${lines[0]}`);
  }
  if (reason === 'refused') {
    const hint = token ? 'Check the token.' : `Give a token: sc://${target}/;token=…`;
    return new BykeyError('engine', `Spark at ${target} refused the connection. ${hint}\n${lines[0]}`);
  }
  const code = CODES.find(([pattern]) => lines.some((line) => pattern.test(line)))?.[1] ?? 'engine';
  const causes = lines.filter((line, i) => !lines.slice(0, i).some((outer) => outer.includes(line)));
  return new SparkError(code, `Spark at ${target} reports: ${causes.join('\n')}`, messages);
}
