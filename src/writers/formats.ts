import type { BinaryWriter } from './batches';
import type { TextWriter } from './text';

/** Each is loaded when it is first needed. */
export const TEXT_WRITERS = {
  csv: async () => (await import('./delimited')).csv,
  tsv: async () => (await import('./delimited')).tsv,
  json: async () => (await import('./json')).json,
  jsonl: async () => (await import('./json')).jsonl,
  markdown: async () => (await import('./markdown')).markdown,
} satisfies Record<string, () => Promise<TextWriter>>;

export const BINARY_WRITERS = {
  parquet: async () => (await import('./parquet')).parquet,
  arrow: async () => (await import('./arrow')).arrowFile,
  arrows: async () => (await import('./arrow')).arrowStream,
  xlsx: async () => (await import('./xlsx')).xlsx,
} satisfies Record<string, () => Promise<BinaryWriter>>;

export type BinaryFormat = keyof typeof BINARY_WRITERS;

/** `arrow` is Arrow's IPC file, and `arrows` its stream. */
export const OUTPUT_FORMATS = [
  'csv',
  'tsv',
  'json',
  'jsonl',
  'markdown',
  'parquet',
  'arrow',
  'arrows',
  'xlsx',
] as const;

export type OutputFormat = (typeof OUTPUT_FORMATS)[number];

const OTHER_EXTENSIONS = new Map<string, OutputFormat>([
  ['ndjson', 'jsonl'],
  ['md', 'markdown'],
  ['parq', 'parquet'],
  ['pq', 'parquet'],
  ['feather', 'arrow'],
  ['ipc', 'arrow'],
]);

export function isBinary(format: string): format is BinaryFormat {
  return Object.hasOwn(BINARY_WRITERS, format);
}

export function formatOfPath(path: string): OutputFormat | undefined {
  const extension = /\.(\w+)$/.exec(path)?.[1].toLowerCase() ?? '';
  return OUTPUT_FORMATS.find((format) => format === extension) ?? OTHER_EXTENSIONS.get(extension);
}

/** Why a path cannot be written, if its name promises other programs a format that there is no writer for. */
export function unwritable(path: string): string | undefined {
  const extension = /\.(xls|xlsm|ods|gz|zip|zst)$/i.exec(path)?.[0];
  return (
    extension &&
    `Cannot write ${extension} files. Write .csv, .tsv, .json, .jsonl, .md, .parquet, .arrow or .xlsx instead.`
  );
}
