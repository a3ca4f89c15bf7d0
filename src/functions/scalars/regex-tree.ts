import { compiledOnce } from './memo';

/** A piece of a pattern, as JavaScript writes it. An `atom` matches one character, and an `assertion` none. */
export interface Token {
  readonly kind: 'atom' | 'assertion' | 'operator';
  readonly source: string;
}

/** A set of characters: a bit for each of ASCII, and one for all the others. */
export type Characters = bigint;

export const OTHERS = 128;

/** `first` holds the characters that a match can start with, and `empty` is whether it can have none. */
export type RegexNode = { readonly first: Characters; readonly empty: boolean } & (
  | { readonly kind: 'atom' | 'assertion'; readonly regex: RegExp }
  | { readonly kind: 'sequence' | 'choice'; readonly parts: readonly RegexNode[] }
  | { readonly kind: 'group'; readonly body: RegexNode; readonly index: number }
  | Repeat
);

interface Repeat {
  readonly kind: 'repeat';
  readonly body: RegexNode;
  readonly min: number;
  readonly max: number;
  readonly lazy: boolean;
}

export interface RegexTree {
  readonly root: RegexNode;
  readonly groups: number;
  /** Whether a match can start only where the text does. */
  readonly anchored: boolean;
}

const COUNTS: Readonly<Record<string, string>> = { '*': '{0,}', '+': '{1,}', '?': '{0,1}' };

/** The tokens are those of a pattern that JavaScript has accepted, so they hold no syntax error. */
export function parseRegex(tokens: readonly Token[], ignoresCase: boolean): RegexTree {
  let [at, groups] = [0, 0];
  const accept = (operator: string): boolean => tokens[at]?.source === operator && ++at > 0;

  function choice(): RegexNode {
    const parts = [sequence()];
    while (accept('|')) parts.push(sequence());
    const first = parts.reduce((all, part) => all | part.first, 0n);
    return parts.length === 1 ? parts[0] : { kind: 'choice', parts, first, empty: parts.some(({ empty }) => empty) };
  }

  function sequence(): RegexNode {
    const parts: RegexNode[] = [];
    while (at < tokens.length && tokens[at].source !== '|' && tokens[at].source !== ')')
      parts.push(repeated(operand()));
    const first = parts.reduceRight((rest, part) => part.first | (part.empty ? rest : 0n), 0n);
    return { kind: 'sequence', parts, first, empty: parts.every(({ empty }) => empty) };
  }

  function operand(): RegexNode {
    const { kind, source } = tokens[at++];
    if (kind !== 'operator') {
      const regex = new RegExp(source, ignoresCase ? 'iuy' : 'uy');
      return {
        kind,
        regex,
        first: kind === 'atom' ? charactersIn(regex.flags)(source) : 0n,
        empty: kind === 'assertion',
      };
    }
    const index = source === '(' ? ++groups : 0;
    const body = choice();
    accept(')');
    return index > 0 ? { kind: 'group', body, index, first: body.first, empty: body.empty } : body;
  }

  function repeated(body: RegexNode): RegexNode {
    const source = tokens[at]?.source ?? '';
    const [, least, most = least] = /^\{(\d+)(?:,(\d*))?\}$/.exec(COUNTS[source] ?? source) ?? [];
    if (least === undefined) return body;
    at++;
    const [min, max] = [Number(least), most === '' ? Infinity : Number(most)];
    return { kind: 'repeat', body, min, max, lazy: accept('?'), first: body.first, empty: body.empty || min === 0 };
  }

  const root = choice();
  return { root, groups, anchored: isAnchored(root) };
}

function isAnchored(node: RegexNode): boolean {
  if (node.kind === 'group') return isAnchored(node.body);
  if (node.kind === 'choice') return node.parts.every(isAnchored);
  if (node.kind === 'sequence') return node.parts.length > 0 && isAnchored(node.parts[0]);
  return node.kind === 'assertion' && node.regex.source === '^';
}

const charactersIn = compiledOnce((flags) =>
  compiledOnce((source): Characters => {
    const regex = new RegExp(source, flags);
    // Without regard to case, `k` also matches the Kelvin sign.
    let characters =
      flags.includes('i') || /^\[\^|\\[DWpPu]|\\x[89a-f]|[^ -~]/.test(source) ? 1n << BigInt(OTHERS) : 0n;
    for (let code = 0; code < OTHERS; code++) {
      regex.lastIndex = 0;
      if (regex.test(String.fromCharCode(code))) characters |= 1n << BigInt(code);
    }
    return characters;
  }),
);

/** A set as a table, by character code up to `OTHERS`. */
export function tableOf(characters: Characters): Uint8Array {
  return Uint8Array.from({ length: OTHERS + 1 }, (_, code) => Number((characters >> BigInt(code)) & 1n));
}
