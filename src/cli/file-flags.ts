import type { DeclaredType } from '../data/types/type';
import { COLUMN_TYPES, isDeclaredType } from '../data/types/type';
import type { FileOptions } from '../sources/files/file';
import { INPUT_FORMATS } from '../sources/files/file';
import type { Arguments, FILE_FLAGS } from './flags';
import { UsageError } from './messages';
import { oneOf, pair, wholeNumber } from './words';

type Reader = (last: string, all: readonly string[]) => FileOptions;

const READERS: Readonly<Record<(typeof FILE_FLAGS)[number]['name'], Reader>> = {
  'input-format': (text) => ({ format: oneOf('--input-format', text, INPUT_FORMATS) }),
  delimiter: (text) => ({ delimiter: text === 'tab' || text === '\\t' ? '\t' : text }),
  header: () => ({ header: true }),
  'no-header': () => ({ header: false }),
  columns: (_, all) => ({ columns: items(all).map((name) => name.trim()) }),
  types: (_, all) => ({ types: Object.fromEntries(all.flatMap(typesIn)) }),
  encoding: (encoding) => ({ encoding }),
  decimal: (text) => ({ decimal: oneOf('--decimal', text, ['.', ',']) }),
  'date-format': (dateFormat) => ({ dateFormat }),
  nulls: (_, all) => ({ nulls: items(all) }),
  skip: (text) => ({ skip: wholeNumber('--skip', text, 0) }),
  comment: (comment) => ({ comment }),
  escape: (character) => ({ escape: character }),
  'no-quote': () => ({ quote: false }),
  'no-trim': () => ({ trim: false }),
  sheet: (sheet) => ({ sheet }),
  range: (range) => ({ range }),
  hive: () => ({ hive: true }),

  'http-header': (_, all) => ({ headers: Object.fromEntries(all.map(headerIn)) }),
  filename: () => ({ filename: true }),
  'on-bad-row': (text) => ({ onBadRow: oneOf('--on-bad-row', text, ['error', 'skip', 'pad']) }),
};

export function fileOptionsOf({ flags }: Arguments): FileOptions {
  const options: FileOptions = {};
  for (const [name, read] of Object.entries(READERS)) {
    const all = flags.get(name);
    if (all) Object.assign(options, read(all[all.length - 1], all));
  }
  return options;
}

/** A list may be given with commas, by repeating its flag, or both. */
function items(all: readonly string[]): string[] {
  return all.flatMap((text) => text.split(','));
}

/** Only a comma after a type ends an item, so a column's name may hold one. */
function typesIn(text: string): [string, DeclaredType][] {
  return text.split(/(?<==\s*\w+\s*(?:\([\d,\s]+\)\s*)?),/).map((item) => {
    const [name, type] = pair('--types', item, 'zip=text').map((part) => part.trim());
    return [name, isDeclaredType(type) ? type : oneOf('--types', type, [...COLUMN_TYPES, 'decimal(p,s)'] as const)];
  });
}

function headerIn(text: string): [string, string] {
  const [, name, value] = /^([\w-]+):\s*(.*)$/.exec(text) ?? [];
  if (name === undefined)
    throw new UsageError("--http-header takes a name and a value, such as 'Authorization: Bearer abc'.");
  return [name, value];
}
