import { BykeyError, quoted } from '../../data/errors';
import type { CallSite, Kernel, ScalarFunction, ScalarSignature } from '../definition';
import { lowerCase } from './characters';
import { definer, optional, rowKernel, strict } from './lift';
import { compiledOnce } from './memo';

const operator = definer('operators', { failsOn: { like: [1, 2], ilike: [1, 2] } });

/** What stands between two `%`: runs of literal text, and `null` for each `_`. */
type Piece = (string | null)[];

function parsePattern(pattern: string, escapeWith: string, fold: (text: string) => string): Piece[] {
  const pieces: Piece[] = [[]];
  let escaped = false;
  for (const character of pattern) {
    const piece = pieces[pieces.length - 1];
    if (!escaped && character === escapeWith) {
      escaped = true;
      continue;
    }
    if (!escaped && character === '%') pieces.push([]);
    else if (!escaped && character === '_') piece.push(null);
    else piece.push((typeof piece.at(-1) === 'string' ? piece.pop() : '') + fold(character));
    escaped = false;
  }
  if (!escaped) return pieces;
  throw new BykeyError(
    'input',
    `The pattern ${quoted(pattern)} ends with its escape character. Double it to match it.`,
  );
}

/** Where a piece that starts at `at` ends, or -1 if the text differs. */
function endOfMatch(text: string, piece: Piece, start: number): number {
  let at = start;
  for (const part of piece) {
    if (part === null ? at >= text.length : !text.startsWith(part, at)) return -1;
    at += part?.length ?? ((text.codePointAt(at) ?? 0) > 0xffff ? 2 : 1);
  }
  return at;
}

/** Where the first match at or after `from` ends, or -1. With `last`, it must end with the text. */
function search(text: string, piece: Piece, from: number, last: boolean): number {
  const lead = piece[0] ?? '';
  const longest = piece.reduce((sum, part) => sum + (part?.length ?? 2), 0);
  for (let at = last ? Math.max(from, text.length - longest) : from; at <= text.length; at++) {
    at = text.indexOf(lead, at);
    if (at < 0) break;
    const insidePair = (text.codePointAt(at - 1) ?? 0) > 0xffff;
    const end = insidePair ? -1 : endOfMatch(text, piece, at);
    if (last ? end === text.length : end >= 0) return end;
  }
  return -1;
}

/** The earliest match of a piece leaves the most for those after it, so no choice is ever taken back. */
function matches(text: string, pieces: readonly Piece[]): boolean {
  let at = endOfMatch(text, pieces[0], 0);
  for (let i = 1; i < pieces.length && at >= 0; i++) at = search(text, pieces[i], at, i === pieces.length - 1);
  return at === text.length;
}

/** A constant pattern with no `_`, which is the usual kind, is a few calls of `indexOf`. */
function plainMatcher(pattern: string): ((text: string) => boolean) | undefined {
  if (!pattern.includes('%') || /[_\ud800-\udfff]/.test(pattern)) return undefined;
  const [first, ...middle] = pattern.split('%');
  const last = middle.pop() ?? '';
  return (text) => {
    if (first !== '' && !text.startsWith(first)) return false;
    let at = first.length;
    for (let i = 0; i < middle.length; i++) {
      at = text.indexOf(middle[i], at);
      if (at < 0) return false;
      at += middle[i].length;
    }
    return last === '' || (at <= text.length - last.length && text.endsWith(last));
  };
}

function like(fold: (text: string) => string): ScalarSignature[] {
  const parser = compiledOnce((escapeWith) => {
    if ([...escapeWith].length <= 1) return compiledOnce((pattern) => parsePattern(pattern, escapeWith, fold));
    throw new BykeyError('input', `ESCAPE takes one character, not ${quoted(escapeWith)}.`);
  });
  const general = strict(['text', 'text', 'text'], 'boolean', (text, pattern, escapeWith = '') =>
    matches(fold(text), parser(escapeWith)(pattern)),
  );
  const kernel = (site: CallSite): Kernel => {
    const [, pattern] = site.constants;
    const matcher =
      site.types.length === 2 && typeof pattern === 'string' && plainMatcher([...pattern].map(fold).join(''));
    return matcher ? rowKernel(site, (text: string) => matcher(fold(text))) : general.kernel(site);
  };
  return optional(2, { ...general, kernel });
}

export const LIKE: readonly ScalarFunction[] = [
  operator(
    'like',
    'text [NOT] LIKE pattern [ESCAPE c]',
    'Matches the whole text: `%` is any run of characters and `_` any one. Nothing escapes them unless ESCAPE says so.',
    like((text) => text),
  ),
  operator('ilike', 'text [NOT] ILIKE pattern [ESCAPE c]', 'LIKE without regard to case.', like(lowerCase)),
];
