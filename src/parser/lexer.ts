import { EOF, type IToken, tokenMatcher } from 'chevrotain';
import type { Span } from '../data/errors';
import { KEYWORD_BEFORE, type Kind, SPELLINGS, TYPES } from './vocabulary';

/** As in PostgreSQL, nearly all that is past ASCII counts as a letter. Spaces and typographic quotes do not. */
const LETTER = 'A-Za-z_\\u00aa-\\u167f\\u1681-\\u1fff\\u200c\\u200d\\u2070-\\u2fff\\u3001-\\ufefe\\uff00-\\uffff';
export const WORD = `[${LETTER}][${LETTER}\\d$]*`;
const DIGITS = '\\d+(?:_\\d+)*';

/** Where a token of some shape that begins at `start` ends, if one does. */
type Matcher = (text: string, start: number) => number | undefined;

function pattern({ source }: RegExp): Matcher {
  const sticky = new RegExp(source, 'y');
  return (text, start) => {
    sticky.lastIndex = start;
    return sticky.test(text) ? sticky.lastIndex : undefined;
  };
}

/** The first that matches is taken, and the last takes any character. Chevrotain's lexer would add 11 KB to a bundle. */
const SHAPES = Object.entries<Matcher>({
  space: pattern(/\s+|--[^\r\n]*/),
  comment: commentEnd,
  word: pattern(new RegExp(WORD)),
  quoted: quoteEnd,
  unclosed: pattern(/(?:['"`]|\/\*)[\s\S]*/),
  number: pattern(new RegExp(`(?:${DIGITS}(?:\\.(?:${DIGITS})?)?|\\.${DIGITS})(?:[eE][+-]?\\d+)?`)),
  parameter: pattern(new RegExp(`\\?|\\$\\d+|[:$]${WORD}`)),
  symbol: pattern(/::|:=|=>|\/\/|\*\*|\|\||->>?|<=>|<<|>>|<>|[<>=!]=|!?~~?\*?|[\s\S]/),
}).map(([name, endOf]) => ({ name, endOf }));

/** Never fails: what is not SQL becomes a `stray` or `unclosed` token, for the grammar to stop at. */
export function tokenize(text: string): IToken[] {
  const tokens: IToken[] = [];
  for (let start = 0; start < text.length; ) {
    for (const shape of SHAPES) {
      const end = shape.endOf(text, start) ?? start;
      if (end <= start) continue;
      if (shape.name !== 'space' && shape.name !== 'comment') {
        tokens.push({ image: text.slice(start, end), startOffset: start, tokenType: shape, tokenTypeIdx: 0 });
      }
      start = end;
      break;
    }
  }
  for (let i = tokens.length - 1; i >= 0; i--) setKind(tokens[i], classify(tokens[i], tokens[i - 1], tokens[i + 1]));
  markQueries(tokens);
  return tokens;
}

export function kindOf(token: IToken | undefined): Kind | 'end' {
  return token === undefined || token.tokenType === EOF ? 'end' : (token.tokenType.name as Kind);
}

export function spanOf(token: IToken): Span {
  return { start: token.startOffset, end: token.startOffset + token.image.length };
}

/** The token in upper case, if that could make it a keyword: `ın` is not IN. */
export function spellingOf({ image }: IToken): string {
  return /^\w+$/.test(image) ? image.toUpperCase() : image;
}

/** The text of a name or a string. */
export function unquoted({ image }: IToken): string {
  const quote = image[0];
  return isQuote(quote) ? image.slice(1, -1).replaceAll(quote + quote, quote) : image;
}

/** `next` has its kind already, and `previous` does not. */
function classify(token: IToken, previous: IToken | undefined, next: IToken | undefined): Kind {
  const shape = token.tokenType.name;
  if (shape === 'quoted') return token.image[0] === "'" ? 'string' : 'name';
  if (shape === 'symbol') return SPELLINGS.get(token.image) ?? 'stray';
  if (shape !== 'word') return shape as Kind;
  const keyword = SPELLINGS.get(spellingOf(token));
  if (keyword === undefined || previous?.image === '.') return 'name';
  const following = kindOf(next);
  const before = KEYWORD_BEFORE[keyword];
  if (before !== undefined && !before.some((kind) => kind === following)) return 'name';
  const isAlias = previous !== undefined && spellingOf(previous) === 'AS' && AFTER_ALIAS.has(following);
  return isAlias ? 'name' : keyword;
}

const AFTER_ALIAS: ReadonlySet<string> = new Set([',', ')', ';', 'end', 'FROM', 'UNION', 'ORDER', 'LIMIT']);
const QUERY_STARTS: ReadonlySet<string> = new Set(['SELECT', 'WITH', 'VALUES', 'FROM']);
const AFTER_QUERY: ReadonlySet<string> = new Set(')|UNION|INTERSECT|EXCEPT|ORDER|LIMIT|OFFSET|FETCH'.split('|'));

const RESHAPINGS: ReadonlySet<string> = new Set(['PIVOT', 'UNPIVOT', 'SUMMARIZE']);

/** PIVOT and its like are names too. They start a query where a table or a query follows. */
export function startsReshaping(token: IToken | undefined, next: IToken | undefined): boolean {
  if (!RESHAPINGS.has(kindOf(token)) || next === undefined) return false;
  return (
    QUERY_STARTS.has(kindOf(next)) || (['name', 'string', '('] as const).some((kind) => tokenMatcher(next, TYPES[kind]))
  );
}

/** Tells `((SELECT 1) UNION …)` from `((SELECT 1) + …)` in one pass, where the grammar would have to backtrack. */
function markQueries(tokens: readonly IToken[]): void {
  const open: number[] = [];
  tokens.forEach((token, i) => {
    if (token.image === '(') {
      open.push(i);
      if (QUERY_STARTS.has(kindOf(tokens[i + 1])) || startsReshaping(tokens[i + 1], tokens[i + 2]))
        setKind(token, 'query(');
    } else if (token.image === ')') {
      const start = open.pop() ?? 0;
      if (kindOf(tokens[start]) !== 'query(' || kindOf(tokens[start - 1]) !== '(' || i + 1 === tokens.length) return;
      if (AFTER_QUERY.has(spellingOf(tokens[i + 1]))) setKind(tokens[start - 1], 'query(');
    }
  });
}

function setKind(token: IToken, kind: Kind): void {
  token.tokenType = TYPES[kind];
  token.tokenTypeIdx = TYPES[kind].tokenTypeIdx ?? 0;
}

function isQuote(character: string): boolean {
  return character === "'" || character === '"' || character === '`';
}

/** A loop, as a regular expression would run out of stack on a long string. */
function quoteEnd(text: string, start: number): number {
  const quote = text[start];
  if (!isQuote(quote)) return start;
  let end = text.indexOf(quote, start + 1);
  while (end >= 0 && text[end + 1] === quote) end = text.indexOf(quote, end + 2);
  return end + 1;
}

/** Block comments nest. */
function commentEnd(text: string, start: number): number {
  if (!text.startsWith('/*', start)) return start;
  const marks = /\/\*|\*\//g;
  marks.lastIndex = start;
  let depth = 0;
  for (let mark = marks.exec(text); mark !== null; mark = marks.exec(text)) {
    depth += mark[0] === '/*' ? 1 : -1;
    if (depth === 0) return marks.lastIndex;
  }
  return start;
}
