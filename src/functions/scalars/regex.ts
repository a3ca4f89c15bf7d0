import { BykeyError, counted, quoted } from '../../data/errors';
import type { ScalarFunction } from '../definition';
import { definer, optional, strict, whole } from './lift';
import { compiledOnce } from './memo';
import type { Match } from './regex-machine';
import type { Pattern } from './regex-pattern';
import { compilePattern } from './regex-syntax';

const define = definer('text', {
  failsOn: {
    regexp_matches: [1, 2],
    regexp_full_match: [1, 2],
    regexp_extract: [1, 2, 3],
    regexp_extract_all: [1, 2, 3],
    regexp_replace: [1, 2, 3],
    regexp_split_to_array: [1, 2],
  },
});

function compiler(allowed: string, wholeText = false): (pattern: string, flags: string) => Pattern {
  const byFlags = compiledOnce((flags) => {
    if ([...flags].some((flag) => !allowed.includes(flag))) {
      throw new BykeyError(
        'input',
        `The flags ${quoted(flags)} are not valid here. Choose from ${[...allowed].join(', ')}.`,
      );
    }
    // The later of `i` and `c` wins.
    const modes = flags.lastIndexOf('c') > flags.lastIndexOf('i') ? flags.replaceAll('i', '') : flags;
    return compiledOnce((pattern) => compilePattern(pattern, modes, wholeText));
  });
  return (pattern, flags) => byFlags(flags)(pattern);
}

const anywhere = compiler('cils');
const throughout = compiler('cils', true);
const replacing = compiler('cgils');

/** As in RE2, an empty match does not count right after another match. */
function* allMatches(text: string, pattern: Pattern): Generator<Match> {
  let end = -1;
  for (const match of pattern.all(text)) {
    if (match[0] !== '' || match.index !== end) yield match;
    end = match.index + match[0].length;
  }
}

function groupOf(match: Match, group: number): string | null {
  if (whole(group, "A group's number") >= 0 && group < match.length) return match[group] ?? null;
  const groups = counted(match.length - 1, 'group');
  throw new BykeyError(
    'input',
    `There is no group ${group}: the pattern has ${groups}. Put parentheses around the part you want.`,
  );
}

function expand(replacement: string, match: Match): string {
  return replacement.replace(/\\(.?)/gs, (_, c: string) => {
    if (c === '\\') return c;
    if (/[\d&]/.test(c)) return groupOf(match, c === '&' ? 0 : +c) ?? '';
    throw new BykeyError(
      'input',
      `In the replacement ${quoted(replacement)}, a backslash must come before a digit or another backslash.`,
    );
  });
}

function replace(text: string, pattern: string, replacement: string, flags = ''): string {
  let [result, at] = ['', 0];
  for (const match of allMatches(text, replacing(pattern, flags))) {
    result += text.slice(at, match.index) + expand(replacement, match);
    at = match.index + match[0].length;
    if (!flags.includes('g')) break;
  }
  return result + text.slice(at);
}

function extract(text: string, pattern: string, group = 0, flags = ''): string {
  const match = anywhere(pattern, flags).first(text);
  return (match && groupOf(match, group)) ?? '';
}

function split(text: string, pattern: string, flags = ''): string[] {
  const parts: string[] = [];
  let at = 0;
  for (const { 0: separator, index } of allMatches(text, anywhere(pattern, flags))) {
    if (separator === '' && (index === 0 || index === text.length)) continue;
    parts.push(text.slice(at, index));
    at = index + separator.length;
  }
  return [...parts, text.slice(at)];
}

/** PostgreSQL's `SUBSTRING(text FROM pattern)`. */
export const SUBSTRING_BY_PATTERN = strict(['text', 'text'], 'text', (text, pattern) => {
  const match = anywhere(pattern, 's').first(text);
  return match && groupOf(match, Math.min(1, match.length - 1));
});

export const REGEX_FUNCTIONS: readonly ScalarFunction[] = [
  define(
    'regexp_matches, regexp_like',
    'REGEXP_MATCHES(text, pattern [, flags])',
    'Whether the pattern matches anywhere. Also `text ~ pattern`, `~*` to ignore case, and `!~` and `!~*` for the opposite.',
    optional(
      2,
      strict(['text', 'text', 'text'], 'boolean', (text, pattern, flags = '') => anywhere(pattern, flags).test(text)),
    ),
  ),
  define(
    'regexp_full_match',
    'REGEXP_FULL_MATCH(text, pattern [, flags])',
    'Whether the pattern matches the whole text.',
    optional(
      2,
      strict(['text', 'text', 'text'], 'boolean', (text, pattern, flags = '') => throughout(pattern, flags).test(text)),
    ),
  ),
  define(
    'regexp_extract',
    'REGEXP_EXTRACT(text, pattern [, group [, flags]])',
    'The first match, or a group of it. Empty text if there is none.',
    optional(2, strict(['text', 'text', 'number', 'text'], 'text', extract)),
  ),
  define(
    'regexp_extract_all',
    'REGEXP_EXTRACT_ALL(text, pattern [, group [, flags]])',
    'An array of every match, or of a group of each.',
    optional(
      2,
      strict(['text', 'text', 'number', 'text'], 'json', (text, pattern, group = 0, flags = '') =>
        Array.from(anywhere(pattern, flags).all(text), (match) => groupOf(match, group)),
      ),
    ),
  ),
  define(
    'regexp_replace',
    'REGEXP_REPLACE(text, pattern, replacement [, flags])',
    'Replaces the first match, or with flag `g` every one. `\\1` in the replacement is group 1, and `\\0` the match.',
    optional(3, strict(['text', 'text', 'text', 'text'], 'text', replace)),
  ),
  define(
    'regexp_split_to_array, string_split_regex',
    'REGEXP_SPLIT_TO_ARRAY(text, pattern [, flags])',
    'An array of the parts between the matches.',
    optional(2, strict(['text', 'text', 'text'], 'json', split)),
  ),
];
