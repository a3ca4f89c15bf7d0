import { BykeyError, quoted } from './errors';
import { didYouMean } from './names';
import { isDeclaredType } from './types/type';

/** What an option must be, in words and as a test. */
export type Rule = readonly [expected: string, accepts: (value: unknown) => boolean];

export const isText = (value: unknown): value is string => typeof value === 'string';
export const isTexts = (value: unknown): value is string[] => Array.isArray(value) && value.every(isText);
export const isObject = (value: unknown): value is object => typeof value === 'object' && value !== null;
export const isPath = (value: unknown): boolean => (isText(value) && value !== '') || value instanceof URL;
export const oneOf = (...choices: readonly unknown[]): Rule => [
  `one of ${choices.map((choice) => JSON.stringify(choice)).join(', ')}`,
  (value) => choices.includes(value),
];
export const isRecord = (value: unknown): value is object => isObject(value) && !(Symbol.iterator in value);
export const isTypes = (value: unknown): boolean => isRecord(value) && Object.values(value).every(isDeclaredType);

/** A misspelt option is an error, as it would otherwise do nothing. */
export function checkOptions(options: unknown, rules: Readonly<Record<string, Rule>>, of: string): void {
  if (!isRecord(options)) throw new BykeyError('input', `The options of ${of}() must be an object.`);
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(rules, name)) {
      const hint = didYouMean(name, Object.keys(rules)) || ` The options are ${Object.keys(rules).join(', ')}.`;
      throw new BykeyError('input', `There is no ${of} option ${quoted(name)}.${hint}`);
    }
    const [expected, accepts] = rules[name];
    if (value !== undefined && !accepts(value)) {
      const given = isObject(value) ? '' : `, not ${isText(value) ? quoted(value) : String(value)}`;
      throw new BykeyError('input', `The ${of} option ${name} must be ${expected}${given}.`);
    }
  }
}
