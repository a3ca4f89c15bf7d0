import { BykeyError, quoted } from '../../data/errors';
import { toText } from '../../data/types/definitions';
import type { Type, Value } from '../../data/types/type';
import { encodeText } from '../../data/utf8';
import type { ScalarFunction, ScalarSignature } from '../definition';
import { charactersOf, lowerCase, sliceCharacters, upperCase } from './characters';
import { ARRAY_CONCAT, ARRAY_CONTAINS, ARRAY_LENGTH } from './json';
import { definer, lenient, optional, strict, whole } from './lift';
import { SUBSTRING_BY_PATTERN } from './regex';

const define = definer('text', {
  failsOn: {
    substring: [1, 2],
    left: [1],
    right: [1],
    lpad: [1],
    rpad: [1],
    split_part: [2],
    repeat: [1],
    normalize: [1],
    chr: [0],
  },
});
const operator = definer('operators');
const ONE_TEXT = ['text'] as const;
const TEXTS = ['text', 'text'] as const;
const COUNT = 'A number of characters';

function substring(text: string, start: number, count?: number): string {
  const { length } = charactersOf(text);
  const at = whole(start, 'A position') < 0 ? length + start : start - 1;
  const end = count === undefined ? length : at + whole(count, COUNT);
  return sliceCharacters(text, Math.max(0, Math.min(at, end)), Math.max(0, at, end));
}

function trimming(side: 'left' | 'right' | 'both'): ScalarSignature[] {
  const trim = (text: string, unwanted?: string): string => {
    const characters = charactersOf(text);
    const goes = (c: string): boolean => unwanted?.includes(c) ?? /\p{Zs}/u.test(c);
    let [from, to] = [0, characters.length];
    while (side !== 'right' && from < to && goes(characters[from])) from++;
    while (side !== 'left' && from < to && goes(characters[to - 1])) to--;
    return sliceCharacters(text, from, to);
  };
  return optional(1, strict(TEXTS, 'text', trim));
}

function padding(side: 'left' | 'right'): ScalarSignature[] {
  const pad = (text: string, width: number, fill = ' '): string => {
    const missing = whole(width, COUNT) - charactersOf(text).length;
    if (missing <= 0 || fill === '') return sliceCharacters(text, 0, Math.max(0, width));
    const { length } = charactersOf(fill);
    const filling = fill.repeat(Math.floor(missing / length)) + sliceCharacters(fill, 0, missing % length);
    return side === 'left' ? filling + text : text + filling;
  };
  return optional(2, strict(['text', 'number', 'text'], 'text', pad));
}

function split(text: string, separator: string): string[] {
  return separator === '' && text !== '' ? [...text] : text === '' ? [''] : text.split(separator);
}

function position(text: string, part: string): number {
  const at = text.indexOf(part);
  return at < 0 ? 0 : charactersOf(text.slice(0, at)).length + 1;
}

function translate(text: string, from: string, to: string): string {
  const [olds, news] = [charactersOf(from), charactersOf(to)];
  return Array.from(text, (c) => (olds.includes(c) ? (news[olds.indexOf(c)] ?? '') : c)).join('');
}

function normalize(text: string, form = 'NFC'): string {
  if (/^NFK?[CD]$/i.test(form)) return text.normalize(form.toUpperCase());
  throw new BykeyError('input', `${quoted(form)} is not a Unicode form. Use 'NFC', 'NFD', 'NFKC' or 'NFKD'.`);
}

function character(point: number): string {
  const valid = Number.isInteger(point) && point >= 0 && point <= 0x10ffff && (point < 0xd800 || point > 0xdfff);
  if (valid) return String.fromCodePoint(point);
  throw new BykeyError('input', `CHR needs the code point of a Unicode character, not ${point}.`);
}

/** The arguments that are not NULL, as text. */
function texts(args: readonly Value[], types: readonly Type[], zone?: string): string[] {
  const parts: string[] = [];
  for (let i = 0; i < args.length; i++) if (args[i] !== null) parts.push(toText(args[i], types[i], zone));
  return parts;
}

export const TEXT_FUNCTIONS: readonly ScalarFunction[] = [
  operator(
    '||',
    'x || y',
    'Joins text to text or to any other value, or two arrays. NULL if either is.',
    strict(TEXTS, 'text', (a, b) => a + b),
    ARRAY_CONCAT,
    lenient({ args: ['any', 'any'], rest: 'any', returns: 'text' }, (args, types, zone) =>
      args.includes(null) ? null : texts(args, types, zone).join(''),
    ),
  ),
  define(
    'concat',
    'CONCAT(x, …)',
    'Joins values of any type as text, leaving out NULLs.',
    lenient({ args: ['any'], rest: 'any', returns: 'text' }, (args, types, zone) => texts(args, types, zone).join('')),
  ),
  define(
    'concat_ws',
    'CONCAT_WS(separator, x, …)',
    'Like CONCAT, with a separator between the values.',
    lenient({ args: ['text', 'any'], rest: 'any', returns: 'text' }, (args, types, zone) => {
      const [separator, ...parts] = texts(args, types, zone);
      return args[0] === null ? null : parts.join(separator);
    }),
  ),
  define('lower, lcase', 'LOWER(text)', 'In lower case.', strict(ONE_TEXT, 'text', lowerCase)),
  define('upper, ucase', 'UPPER(text)', 'In upper case.', strict(ONE_TEXT, 'text', upperCase)),
  define(
    'initcap',
    'INITCAP(text)',
    'With the first letter of each word in upper case, and the rest in lower.',
    strict(ONE_TEXT, 'text', (text) => lowerCase(text).replace(/(?<![\p{L}\p{M}\p{N}])\p{L}/gu, upperCase)),
  ),
  define(
    'length, len, char_length, character_length',
    'LENGTH(text)',
    'The number of characters, which are code points, or of items in an array.',
    strict(ONE_TEXT, 'number', (text) => charactersOf(text).length),
    ARRAY_LENGTH,
  ),
  define(
    'octet_length, strlen',
    'OCTET_LENGTH(text)',
    'The number of bytes in UTF-8.',
    strict(ONE_TEXT, 'number', (text) => encodeText(text, new Uint8Array(text.length * 3))),
  ),
  define(
    'trim, btrim',
    'TRIM(text [, characters])',
    'Without spaces, or any of `characters`, at its ends. Also `TRIM([BOTH | LEADING | TRAILING] characters FROM text)`.',
    trimming('both'),
  ),
  define('ltrim', 'LTRIM(text [, characters])', 'Trims the start.', trimming('left')),
  define('rtrim', 'RTRIM(text [, characters])', 'Trims the end.', trimming('right')),
  define(
    'substring, substr',
    'SUBSTRING(text, start [, count])',
    'Part of the text, from position 1. A negative `start` counts from the end. Also `SUBSTRING(text FROM start FOR count)`, and `SUBSTRING(text FROM pattern)` for the first group of a match.',
    optional(2, strict(['text', 'number', 'number'], 'text', substring)),
    SUBSTRING_BY_PATTERN,
  ),
  define(
    'left',
    'LEFT(text, n)',
    'The first `n` characters, or with `-n` all but the last `n`.',
    strict(['text', 'number'], 'text', (text, n) => sliceCharacters(text, 0, whole(n, COUNT))),
  ),
  define(
    'right',
    'RIGHT(text, n)',
    'The last `n` characters, or with `-n` all but the first `n`.',
    strict(['text', 'number'], 'text', (text, n) => (n === 0 ? '' : sliceCharacters(text, -whole(n, COUNT)))),
  ),
  define('lpad', 'LPAD(text, n [, fill])', 'Filled on the left, or cut, to `n` characters.', padding('left')),
  define('rpad', 'RPAD(text, n [, fill])', 'Filled on the right, or cut, to `n` characters.', padding('right')),
  define(
    'split_part',
    'SPLIT_PART(text, separator, n)',
    'Part `n`, from 1, or from the end if negative. Empty text if there is no such part.',
    strict(['text', 'text', 'number'], 'text', (text, separator, n) =>
      whole(n, 'A position') === 0 ? '' : (split(text, separator).at(n > 0 ? n - 1 : n) ?? ''),
    ),
  ),
  define(
    'string_split, str_split, split, string_to_array',
    'STRING_SPLIT(text, separator)',
    'An array of the parts.',
    strict(TEXTS, 'json', split),
  ),
  define(
    'replace',
    'REPLACE(text, from, to)',
    'With every `from` replaced.',
    strict(['text', 'text', 'text'], 'text', (text, from, to) => (from === '' ? text : text.split(from).join(to))),
  ),
  define(
    'translate',
    'TRANSLATE(text, from, to)',
    'With each character of `from` replaced by the one at its place in `to`, or dropped if there is none.',
    strict(['text', 'text', 'text'], 'text', translate),
  ),
  define(
    'strpos, instr, position',
    'STRPOS(text, part)',
    'Where `part` first occurs, from 1, or else 0. Also `POSITION(part IN text)`.',
    strict(TEXTS, 'number', position),
  ),
  define(
    'contains',
    'CONTAINS(text, part)',
    'Whether `part` occurs in the text, or is an item of an array.',
    strict(TEXTS, 'boolean', (text, part) => text.includes(part)),
    ARRAY_CONTAINS,
  ),
  define(
    'starts_with, prefix',
    'STARTS_WITH(text, part)',
    'Whether the text starts with `part`.',
    strict(TEXTS, 'boolean', (text, part) => text.startsWith(part)),
  ),
  define(
    'ends_with, suffix',
    'ENDS_WITH(text, part)',
    'Whether the text ends with `part`.',
    strict(TEXTS, 'boolean', (text, part) => text.endsWith(part)),
  ),
  define(
    'repeat',
    'REPEAT(text, n)',
    'The text `n` times.',
    strict(['text', 'number'], 'text', (text, n) => text.repeat(Math.max(0, whole(n, 'A number of repeats')))),
  ),
  define(
    'reverse',
    'REVERSE(text)',
    'The code points in reverse order.',
    strict(ONE_TEXT, 'text', (text) => [...text].reverse().join('')),
  ),
  define(
    'strip_accents, unaccent',
    'STRIP_ACCENTS(text)',
    'Without combining marks: `é` becomes `e`.',
    strict(ONE_TEXT, 'text', (text) => text.normalize('NFD').replace(/\p{M}/gu, '').normalize('NFC')),
  ),
  define(
    'normalize, nfc_normalize',
    'NORMALIZE(text [, form])',
    "In a Unicode form: `'NFC'`, the default, makes both spellings of `é` one key, and `'NFKC'` folds widths too.",
    optional(1, strict(TEXTS, 'text', normalize)),
  ),
  define(
    'ascii',
    'ASCII(text)',
    'The first code point, or 0 for empty text.',
    strict(ONE_TEXT, 'number', (text) => text.codePointAt(0) ?? 0),
  ),
  define(
    'unicode, ord',
    'UNICODE(text)',
    'The first code point, or -1 for empty text.',
    strict(ONE_TEXT, 'number', (text) => text.codePointAt(0) ?? -1),
  ),
  define('chr', 'CHR(n)', 'The character with a code point.', strict(['number'], 'text', character)),
];
