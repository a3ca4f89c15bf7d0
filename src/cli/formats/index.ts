import { extname } from 'node:path';
import { csv, tsv } from '../../writers/delimited';
import { json, jsonl } from '../../writers/json';
import { markdown } from '../../writers/markdown';
import type { Format } from './format';

const LOADERS = {
  table: async () => (await import('./table')).table,
  vertical: async () => (await import('./vertical')).vertical,
  bar: async () => (await import('./bar')).bar,
  csv: async () => csv,
  tsv: async () => tsv,
  json: async () => json,
  jsonl: async () => jsonl,
  markdown: async () => markdown,
} satisfies Record<string, () => Promise<Format>>;

export type FormatName = keyof typeof LOADERS;

export const FORMAT_NAMES = Object.keys(LOADERS) as FormatName[];

const EXTENSIONS = new Map<string, FormatName>([
  ['.csv', 'csv'],
  ['.tsv', 'tsv'],
  ['.json', 'json'],
  ['.jsonl', 'jsonl'],
  ['.ndjson', 'jsonl'],
  ['.md', 'markdown'],
  ['.markdown', 'markdown'],
]);

export function loadFormat(name: FormatName): Promise<Format> {
  return LOADERS[name]();
}

export function formatOfPath(path: string): FormatName | undefined {
  return EXTENSIONS.get(extname(path).toLowerCase());
}

/** The formats that are laid out for a reader, and may leave out rows, columns and digits. */
export function isDisplay(name: FormatName): boolean {
  return name === 'table' || name === 'vertical' || name === 'bar';
}
