import type { BinaryFormat } from '../../writers/formats';
import { BINARY_WRITERS, TEXT_WRITERS } from '../../writers/formats';
import type { Format } from './format';

const LOADERS = {
  table: async () => (await import('./table')).table,
  vertical: async () => (await import('./vertical')).vertical,
  bar: async () => (await import('./bar')).bar,
  line: async () => (await import('./line')).line,
  ...TEXT_WRITERS,
} satisfies Record<string, () => Promise<Format>>;

export type TextFormat = keyof typeof LOADERS;
export type FormatName = TextFormat | BinaryFormat;

export const FORMAT_NAMES = Object.keys({ ...LOADERS, ...BINARY_WRITERS }) as FormatName[];

export function loadFormat(name: TextFormat): Promise<Format> {
  return LOADERS[name]();
}

/** The formats that are laid out for a reader, and may leave out rows, columns and digits. */
export function isDisplay(name: FormatName): boolean {
  return name === 'table' || name === 'vertical' || name === 'bar' || name === 'line';
}
