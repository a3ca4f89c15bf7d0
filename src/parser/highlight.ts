import type { Span } from '../data/errors';
import { kindOf, spanOf, tokenize } from './lexer';
import { isKeyword, isReserved, type Kind } from './vocabulary';

export type Colour = 'keyword' | 'function' | 'string' | 'number' | 'parameter' | 'comment';

export interface Highlight extends Span {
  readonly colour: Colour;
}

/** Words that start or go on with a statement, and that the lexer leaves to the grammar or to the command. */
const LEADING_WORDS = /^(create|or|replace|temp|temporary|table|view|drop|if|not|exists|summarize|pivot|unpivot)$/i;

/** The stretches of SQL that an editor colours, in order. The text may be unfinished or wrong. */
export function highlight(sql: string): Highlight[] {
  const tokens = tokenize(sql);
  const found: Highlight[] = [];
  let end = 0;
  let leading = true;
  // The lexer drops white space and comments, so whatever else lies between two tokens is a comment.
  const commentUpTo = (start: number): void => {
    if (sql.slice(end, start).trim() !== '') found.push({ start: end, end: start, colour: 'comment' });
  };
  for (const [i, token] of tokens.entries()) {
    const [kind, span] = [kindOf(token), spanOf(token)];
    commentUpTo(span.start);
    leading &&= LEADING_WORDS.test(token.image);
    const colour = leading
      ? 'keyword'
      : colourOf(kind, token.image, tokens[i + 1]?.startOffset === span.end && sql[span.end] === '(');
    if (colour) found.push({ ...span, colour });
    leading ||= kind === ';';
    end = span.end;
  }
  commentUpTo(sql.length);
  return found;
}

function colourOf(kind: Kind | 'end', text: string, isCalled: boolean): Colour | undefined {
  if (kind === 'string' || kind === 'number' || kind === 'parameter') return kind;
  if (kind === 'unclosed') return text.startsWith('/') ? 'comment' : text.startsWith("'") ? 'string' : undefined;
  const isWord = kind !== 'end' && isKeyword(kind);
  if (isCalled && (kind === 'name' || (isWord && !isReserved(kind)))) return 'function';
  return isWord ? 'keyword' : undefined;
}
