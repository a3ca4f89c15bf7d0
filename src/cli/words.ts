import { quoted } from '../data/errors';
import { didYouMean } from '../data/names';
import type { Places } from './formats/readable';
import { UsageError } from './messages';

/** Words are apart at spaces, except inside quotes. A backslash is itself, as Windows paths need. */
export function wordsOf(line: string): string[] {
  return Array.from(line.matchAll(/"([^"]*)"|'([^']*)'|\S+/g), ([word, double, single]) => double ?? single ?? word);
}

/** Reads the words given to a flag or a dot command. `label` is how the user named it. */
export function oneOf<const T extends string>(label: string, text: string, choices: readonly T[]): T {
  const choice = choices.find((name) => name.toLowerCase() === text.toLowerCase());
  if (choice !== undefined) return choice;
  throw new UsageError(`${label} takes one of ${choices.join(', ')}, not ${quoted(text)}.${didYouMean(text, choices)}`);
}

export function wholeNumber(label: string, text: string, least: number): number {
  if (/^\d{1,15}$/.test(text) && Number(text) >= least) return Number(text);
  throw new UsageError(`${label} takes a whole number, ${least} or more, not ${quoted(text)}.`);
}

/** Splits `name=value` at its first `=`. */
export function pair(label: string, text: string, example: string): [name: string, value: string] {
  const equals = text.indexOf('=');
  if (equals > 0) return [text.slice(0, equals), text.slice(equals + 1)];
  throw new UsageError(`${label} takes a name and a value, such as ${example}, not ${quoted(text)}.`);
}

export function digitsOf(label: string, text: string): Places {
  if (/^(auto|all)$/i.test(text)) return oneOf(label, text, ['auto', 'all']);
  if (/^1?\d$/.test(text)) return Number(text);
  throw new UsageError(`${label} takes auto, all, or a number of places below 20, not ${quoted(text)}.`);
}

/** The most rows that a display shows. 0 stands for all. */
export function rowLimit(label: string, text: string): number {
  return wholeNumber(label, text, 0) || Infinity;
}
