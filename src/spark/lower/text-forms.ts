import { asText } from './casts';
import { type Form, type Forms, integer, named, provided, type Site, type Term } from './form';
import { string, when } from './sql';

/** Unicode's space separators. */
const SPACES = string(
  ' \u00a0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u202f\u205f\u3000',
);

/** Our case changes one character to one. Spark's may make two, or look at the neighbours. */
const lower = (x: Term | string): string => `lower(translate(${x}, ${string('İΣ')}, ${string('iσ')}))`;

const upper: Form = ([x], site) => {
  const result = `upper(replace(${x}, ${string('ß')}, ${string('ẞ')}))`;
  return provided(`length(${result}) = length(${x})`, result, site);
};

function joining(name: string, ...first: string[]): Form {
  return (args, site) => {
    const parts = args.map((arg) => asText(arg, site));
    return parts.includes(undefined) ? undefined : `${name}(${[...first, ...parts].join(', ')})`;
  };
}

function like(fold: (x: Term | string) => string): Form {
  return ([text, { constant: pattern }, escapeTerm]) => {
    const escapeWith = escapeTerm ? escapeTerm.constant : '';
    // Spark cuts a pattern into UTF-16 units.
    if (typeof pattern !== 'string' || typeof escapeWith !== 'string' || /[^\0-\uffff]/u.test(pattern))
      return undefined;
    if (escapeWith.length > 1 || (escapeWith !== '' && pattern.endsWith(escapeWith))) return undefined;
    let translated = '';
    for (let i = 0; i < pattern.length; i++) {
      const plain = pattern[i] === escapeWith;
      if (plain) i++;
      translated += pattern[i].replace(plain ? /[\\%_]/ : /\\/, '\\$&');
    }
    return `(${fold(text)} LIKE ${fold(string(translated))})`;
  };
}

const trimming = (side: string): Form => {
  return ([x, unwanted]) => `trim(${side} ${unwanted ?? SPACES} FROM ${x})`;
};

const padding = (name: string): Form => {
  return ([x, width, fill], site) => `${name}(${x}, ${integer(width, site, 0)}, ${fill ?? "' '"})`;
};

/** How many characters LEFT and RIGHT keep. */
function kept(x: Term, n: Term, site: Site): string {
  const count = integer(n, site);
  return Number(n.constant) >= 0 ? count : when(`${n} < 0D`, `length(${x}) + ${count}`, count);
}

const substring: Form = ([x, start, count], site) => {
  const from = integer(start, site);
  const length = count ? integer(count, site) : '1000000000';
  if (Number(start.constant) > 0 && (!count || Number(count.constant) >= 0))
    return `substring(${x}, ${from}, ${length})`;
  // A negative count takes the characters before the start.
  const at = when(`${start} < 0D`, `length(${x}) + ${from}`, `${from} - 1`);
  const [low, high] = ['least', 'greatest'].map((pick) => `greatest(0, ${at} + ${pick}(0, ${length}))`);
  return when(`${from} + ${length} IS NOT NULL`, `substring(${x}, ${low} + 1, ${high} - ${low})`);
};

const ofText = (form: Form): Form => {
  return (args, site) => (args[0].type.kind === 'text' ? form(args, site) : undefined);
};

export const TEXT_FORMS: Forms = {
  '||': joining('concat'),
  concat: joining('concat_ws', "''"),
  concat_ws: joining('concat_ws'),
  like: like(String),
  ilike: like(lower),
  lower: ([x]) => lower(x),
  upper,
  length: ofText(([x]) => `double(length(${x}))`),
  octet_length: ([x]) => `double(octet_length(${x}))`,
  trim: trimming('BOTH'),
  ltrim: trimming('LEADING'),
  rtrim: trimming('TRAILING'),
  substring,
  left: ([x, n], site) => `left(${x}, ${kept(x, n, site)})`,
  right: ([x, n], site) => when(`${n} IS NOT NULL`, `right(${x}, ${kept(x, n, site)})`),
  lpad: padding('lpad'),
  rpad: padding('rpad'),
  split_part: ([x, separator, n], site) =>
    provided(`${separator} <> '' AND ${n} <> 0D`, `split_part(${x}, ${separator}, ${integer(n, site)})`, site),
  replace: named('replace'),
  strpos: ([x, part]) => `double(instr(${x}, ${part}))`,
  contains: ofText(named('contains')),
  starts_with: named('startswith'),
  ends_with: named('endswith'),
  repeat: ([x, n], site) => `repeat(${x}, ${integer(n, site)})`,
  reverse: named('reverse'),
  ascii: ([x]) => `double(ascii(${x}))`,
};
