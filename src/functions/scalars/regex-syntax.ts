import { BykeyError, messageOf, quoted } from '../../data/errors';
import { Pattern } from './regex-pattern';
import type { Token } from './regex-tree';

const NAMED_CLASSES: ReadonlyMap<string, string> = new Map([
  ['alnum', '0-9A-Za-z'],
  ['alpha', 'A-Za-z'],
  ['ascii', '\\0-\\x7f'],
  ['blank', '\\t '],
  ['cntrl', '\\0-\\x1f\\x7f'],
  ['digit', '0-9'],
  ['graph', '!-~'],
  ['lower', 'a-z'],
  ['print', ' -~'],
  ['punct', '!-/:-@\\[-`{-~'],
  ['space', '\\t-\\r '],
  ['upper', 'A-Z'],
  ['word', '\\w'],
  ['xdigit', '0-9A-Fa-f'],
]);

/** JavaScript's own `\s` takes in every Unicode space. */
const SPACES: Readonly<Record<string, string>> = { s: '\\t\\n\\f\\r ', S: '\\0-\\x08\\v\\x0e-\\x1f!-\\u{10ffff}' };
/** Left to itself, V8 finds a `\B` between the two halves of an emoji. */
const ANCHORS: Readonly<Record<string, string>> = { A: '^', z: '$', b: '\\b', B: '\\B(?=[^]|$)' };

const ESCAPE = String.raw`\\(?:[pPx]\{[^}]*\}|[pP].|x..|.|$)`;
const MEMBER = String.raw`\[:\^?[a-z]+:\]|${ESCAPE}`;
const TOKEN = String.raw`\\Q.*?(?:\\E|$)|${ESCAPE}|\[\^?\]?(?:\[:\^?[a-z]+:\]|\\.|[^\]\\])*\]?|\(\?(?:P?<\w+>|<?.?)|\{\d+(?:,\d*)?\}|.`;

/**
 * Compiles a pattern in RE2's syntax. Whatever JavaScript would read another way is rewritten or
 * refused. `flags` may hold `i`, `s`, `m`, and `l` for a pattern that is plain text.
 */
export function compilePattern(pattern: string, flags: string, whole = false): Pattern {
  const [prefix, inline] = (!flags.includes('l') && /^\(\?([ims]+)\)/.exec(pattern)) || ['', ''];
  const modes = flags + inline;
  const refuse = (part: string): never => {
    const hint = 'Patterns are in the syntax of RE2, with flags such as (?i) only at the start.';
    throw new BykeyError('unsupported', `${quoted(part)} in the pattern ${quoted(pattern)} is not supported. ${hint}`);
  };
  const written = flags.includes('l')
    ? undefined
    : (pattern.slice(prefix.length).match(new RegExp(TOKEN, 'gsu')) ?? []);
  const tokens = written?.flatMap((token) => tokensOf(token, modes, refuse)) ?? literalTokens(pattern);
  const regexOf = (parts: readonly Token[]): RegExp =>
    new RegExp(parts.map(({ source }) => source).join(''), modes.includes('i') ? 'giu' : 'gu');
  try {
    const regex = regexOf(tokens);
    if (!whole) return new Pattern(regex, tokens);
    const around = (...parts: string[]): Token[] => parts.flatMap((token) => tokensOf(token, '', refuse));
    const anchored = [...around('^', '(?:'), ...tokens, ...around(')', '$')];
    return new Pattern(regexOf(anchored), anchored);
  } catch (error) {
    const reason = messageOf(error).split(': ').at(-1)?.toLowerCase();
    const hint = 'To match a special character itself, put a backslash before it.';
    throw new BykeyError('input', `The pattern ${quoted(pattern)} is not a regular expression: ${reason}. ${hint}`);
  }
}

type Refuse = (part: string) => never;

function tokensOf(token: string, modes: string, refuse: Refuse): Token[] {
  if (token.startsWith('\\Q')) return literalTokens(token.slice(2).replace(/\\E$/, ''));
  const kind = /^([$^]|\\[AzbB])$/.test(token) ? 'assertion' : /^([()|*+?]|\{\d)/.test(token) ? 'operator' : 'atom';
  return [{ kind, source: translate(token, modes, refuse) }];
}

function literalTokens(text: string): Token[] {
  return Array.from(text, (character) => ({ kind: 'atom', source: literal(character) }));
}

function translate(token: string, modes: string, refuse: Refuse): string {
  if (token === '.') return modes.includes('s') ? '[^]' : '[^\\n]';
  if (token === '^' && modes.includes('m')) return '(?<=^|\\n)';
  if (token === '$' && modes.includes('m')) return '(?=$|\\n)';
  if (token === '{' || token === '}' || token === ']') return literal(token);
  if (token.startsWith('\\')) return ANCHORS[token[1]] ?? `[${escaped(token, refuse)}]`;
  if (token.startsWith('(?')) return token === '(?:' ? token : /^\(\?P?<\w+>/.test(token) ? '(' : refuse(token);
  return token.startsWith('[') ? characterClass(token, refuse) : token;
}

function characterClass(token: string, refuse: Refuse): string {
  // A closing bracket that comes first is a member.
  return token
    .replace(/^(\[\^?)\]/, '$1\\]')
    .replace(new RegExp(`(?!^)(${MEMBER})(-(?!\\]))?`, 'gsu'), (_, member, dash) => {
      const members = member.startsWith('[')
        ? (NAMED_CLASSES.get(member.slice(2, -2)) ?? refuse(member))
        : escaped(member, refuse);
      // After a class, as in `[\w-.]`, a dash cannot begin a range.
      return members + (dash ? (/^(\[|\\[dswp])/i.test(member) ? '\\-' : '-') : '');
    });
}

/** An escape as a member of a class. */
function escaped(token: string, refuse: Refuse): string {
  const letter = token[1] ?? refuse(token);
  const argument = token.slice(2).replace(/^\{|\}$/g, '');
  if ('dDwWfnrtv'.includes(letter)) return token;
  if (letter === 'x') return `\\u{${argument}}`;
  if (letter === 'p' || letter === 'P')
    return `\\${letter}{${/^(..?|Any)$/.test(argument) ? '' : 'Script='}${argument}}`;
  return SPACES[letter] ?? (/[ -/:-@[-`{-~]/.test(letter) ? literal(letter) : refuse(token));
}

function literal(text: string): string {
  return text.replace(/[ -/:-@[-`{-~]/g, (c) => `\\x${c.charCodeAt(0).toString(16)}`);
}
