import { BykeyError, causeOf, escapeControls, SqlError } from './errors';

/** How much of a long line is shown on each side of the place. */
const CONTEXT = 60;

const originals = new WeakMap<object, SqlError>();

/** The error from which `withCaret` made this one: its bare message and its place, for an editor to mark. */
export function withoutCaret(error: unknown): SqlError | undefined {
  return error instanceof BykeyError ? originals.get(error) : undefined;
}

/** Renders an error's place in `sql` as a line, a column and a caret. Other errors pass through. */
export function withCaret(error: unknown, sql: string): unknown {
  if (!(error instanceof SqlError)) return error;
  const lines = sql.slice(0, error.at.start).split(/\r\n|\n|\r/);
  const before = lines[lines.length - 1];
  const rest = sql.slice(error.at.start).split(/[\r\n]/, 1)[0];
  const head = shown(before.length > CONTEXT ? `...${before.slice(-CONTEXT)}` : before);
  const tail = shown(rest.length > CONTEXT ? `${rest.slice(0, CONTEXT)}...` : rest);
  const marked = shown(rest.slice(0, Math.min(error.at.end - error.at.start, CONTEXT)));
  const message = [
    error.message,
    `  at line ${lines.length}, column ${[...before].length + 1}:`,
    `  ${head}${tail}`,
    `  ${' '.repeat(width(head))}${'^'.repeat(Math.max(1, width(marked)))}`,
  ].join('\n');
  const rendered = new BykeyError(error.code, message, causeOf(error));
  originals.set(rendered, error);
  return rendered;
}

function shown(text: string): string {
  return escapeControls(text.replaceAll('\t', ' '));
}

/** Terminal cells, near enough for a caret: East Asian letters and emoji take two, and marks none. */
function width(text: string): number {
  const wide = text.match(/[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Emoji_Presentation}]/gu);
  return [...text.replace(/\p{M}/gu, '')].length + (wide?.length ?? 0);
}
