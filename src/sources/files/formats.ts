import type { FormatName } from './file';
import type { Format } from './format';

/** Each is loaded when a query first needs it. */
export const FORMATS: Readonly<Record<FormatName, () => Promise<Format>>> = {
  csv: async () => (await import('../csv/format')).csv,
  json: async () => (await import('../json/format')).json,
  jsonl: async () => (await import('../json/format')).jsonLines,
  arrow: async () => (await import('../arrow/format')).arrow,
  parquet: async () => (await import('../parquet/format')).parquet,
};
