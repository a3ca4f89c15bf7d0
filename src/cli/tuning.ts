import { quoted } from '../data/errors';
import { zoneOption } from '../data/zones';
import { bytesOf, type QueryOptions } from '../library/options';
import { UsageError } from './messages';
import { oneOf, wholeNumber } from './words';

export const STRATEGIES = ['auto', 'groupByKey'] as const;

/** The query options that a flag and `.set` both change, under the flag's name. */
export const TUNING = {
  threads: { option: 'threads', read: (label, text) => wholeNumber(label, text, 1) },
  partitions: { option: 'partitions', read: (label, text) => wholeNumber(label, text, 1) },
  strategy: { option: 'strategy', read: (label, text) => oneOf(label, text, STRATEGIES) },
  'memory-limit': { option: 'memoryLimit', read: size },
  'time-zone': { option: 'timeZone', read: (_, text) => zoneOption(text) ?? text },
  'temp-dir': { option: 'tempDir', read: (_, text) => text },
} as const satisfies Record<string, { option: keyof QueryOptions; read(label: string, text: string): unknown }>;

export type TuningName = keyof typeof TUNING;

export const TUNING_NAMES = Object.keys(TUNING) as TuningName[];

function size(label: string, text: string): string {
  if (bytesOf(text) > 0) return text;
  throw new UsageError(`${label} takes a size such as 512MB, not ${quoted(text)}.`);
}
