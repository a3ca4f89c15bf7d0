import { foldName } from '../data/names';
import { tokenize } from './lexer';
import { splitStatements } from './statements';
import { quoteName, suggest } from './suggest';

const NAME = /^["`\p{L}_]/u;

/** What could replace the word that ends at the cursor, and that word. */
export type Completion = readonly [choices: readonly string[], word: string];

/** What an editor knows by name. */
export interface Names {
  readonly tables: readonly string[];
  functions(): Promise<readonly string[]>;
  /** The columns of a table or a quoted path, as SQL names it. */
  columns(source: string): Promise<readonly { readonly name: string }[]>;
  /** The files and folders whose paths start so. A folder's ends in a slash. */
  paths(start: string): readonly string[];
}

/** Completes SQL at a cursor, from the text on each side of it. */
export async function completeSql(known: Names, before: string, after: string): Promise<Completion> {
  const { rest } = splitStatements(before);
  const earlier = tokensOf(rest);
  const last = earlier.at(-1) ?? '';
  const word = rest.endsWith(last) && (NAME.test(last) || last.startsWith("'")) ? last : '';
  if (word !== '') earlier.pop();
  const { keywords, wants } = suggest(rest.slice(0, rest.length - word.length));

  if (word.startsWith("'")) {
    const typed = word.slice(1);
    const found = wants.includes('table') ? known.paths(typed.replaceAll("''", "'")) : [];
    return [found.map((path) => closed(path.replaceAll("'", "''"), after.startsWith("'") ? '' : "'")), typed];
  }

  const qualifier = earlier.at(-1) === '.' ? earlier.at(-2) : undefined;
  const names = wants.includes('table') ? [...known.tables] : [];
  const isQuoted = /^["`]/.test(word);
  if (wants.includes('column')) {
    const later = tokensOf(isQuoted ? after.replace(/^["`]/, '') : after);
    const end = later.includes(';') ? later.indexOf(';') : undefined;
    names.push(...(await columnsIn(known, [...earlier, ...later.slice(0, end)], qualifier)));
  }
  const own = startingWith(unquoted(word), names).map(isQuoted ? inQuotes : quoteName);
  // The user's own names come first, or `reg` would never get to `region` past REGR_SLOPE and the like.
  if (own.length > 0 || isQuoted || qualifier) return [own, word];
  const calls = wants.includes('function') ? (await known.functions()).map((name) => `${name}(`) : [];
  const words = startingWith(word, [...keywords, ...calls]);
  return [words.map((text) => (/\p{Ll}/u.test(word) ? text.toLowerCase() : text.toUpperCase())), word];
}

function tokensOf(sql: string): string[] {
  return tokenize(sql).map(({ image }) => image);
}

/** The columns of the tables and files that a statement names, or of every table while it names none. */
async function columnsIn(known: Names, tokens: readonly string[], qualifier?: string): Promise<string[]> {
  const { tables } = known;
  const isNamed = (token: string | undefined, name: string): boolean =>
    foldName(unquoted(token ?? '')) === foldName(name);
  const from = tokens.findIndex((token) => /^from$/i.test(token));
  const mentions = tokens.flatMap((token, i) => {
    const isFile = token.startsWith("'") && /^(from|join)$/i.test(tokens[i - 1] ?? '');
    const isTable = from >= 0 && i > from && tables.some((name) => isNamed(token, name));
    const alias = tokens[/^as$/i.test(tokens[i + 1] ?? '') ? i + 2 : i + 1];
    return isFile || isTable ? { source: token, alias } : [];
  });
  const named = mentions.length > 0 ? mentions : tables.map((name) => ({ source: quoteName(name), alias: undefined }));
  const wanted = unquoted(qualifier ?? '');
  const meant = named.filter(({ source, alias }) => qualifier && (isNamed(source, wanted) || isNamed(alias, wanted)));
  const sources = new Set((meant.length > 0 ? meant : named).map(({ source }) => source));
  // A table that cannot be read has nothing to offer. Running the statement will say why.
  const columns = await Promise.all([...sources].map((source) => known.columns(source).catch(() => [])));
  const aliases = qualifier ? [] : tokens.filter((token, i) => /^as$/i.test(tokens[i - 1] ?? '') && NAME.test(token));
  return [...columns.flat().map(({ name }) => name), ...aliases.map(unquoted)];
}

/** A path with its closing quote, unless it is a folder's, which goes on. */
export function closed(path: string, quote: string): string {
  return path.endsWith('/') ? path : path + quote;
}

export function startingWith(typed: string, choices: readonly string[]): string[] {
  return choices.filter((choice) => foldName(choice).startsWith(foldName(typed)));
}

function unquoted(token: string): string {
  return /^["`]/.test(token) ? token.slice(1).replace(/["`]$/, '').replaceAll('""', '"') : token;
}

function inQuotes(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}
