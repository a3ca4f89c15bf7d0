import type { Dictionary } from '../../data/dictionary';
import { generate } from '../../data/generate';

export type Row = Readonly<Record<string, unknown>>;

/** A property, and the `typeof` that most of its values have. */
export interface Property {
  readonly name: string;
  readonly usual: keyof typeof STORES;
}

/** Where a property's usual values go: numbers as they are, and text as codes. */
export interface Target {
  readonly out: Float64Array | Int32Array;
  readonly dictionary: Dictionary;
  /** The rows that have any other value, and are left to the caller. */
  readonly left: number[];
}

/** Copies `length` rows to a target for each property. It gives up, and returns false, at a row that is not sound. */
export type PropertyReader = (
  rows: readonly Row[],
  from: number,
  length: number,
  targets: readonly Target[],
) => boolean;

const STORES = { number: () => 'value', string: (i: number) => `dictionary${i}.codeOfString(value)` };
/** A much longer loop would not be optimized. */
const MOST_PROPERTIES = 64;

/** What a row holds under a name. `constructor` and the like count only if they are the row's own. */
export function propertyOf(row: Row, name: string): unknown {
  return name in Object.prototype && !Object.hasOwn(row, name) ? undefined : row[name];
}

/**
 * One loop that names its properties visits each row once, and is compiled for their shapes, as `row[name]` in a shared
 * loop is not. There is none where generating code is forbidden.
 */
export function propertyReader(properties: readonly Property[]): PropertyReader | undefined {
  if (properties.length > MOST_PROPERTIES) {
    const half = properties.length >> 1;
    const [first, second] = [properties.slice(0, half), properties.slice(half)].map(propertyReader);
    if (!first || !second) return undefined;
    return (rows, from, length, targets) =>
      first(rows, from, length, targets) && second(rows, from, length, targets.slice(half));
  }
  const key = properties.map(({ name, usual }) => `${usual} ${name.length} ${name}`).join();
  return generate(`read ${key}`, 'rows, from, length, targets', () => bodyOf(properties));
}
function bodyOf(properties: readonly Property[]): string {
  const copy = ({ name, usual }: Property, i: number): string => `{
    const value = row[${JSON.stringify(name)}];
    if (typeof value === '${usual}') out${i}[at] = ${STORES[usual](i)};
    else targets[${i}].left.push(at);
  }`;
  return `${properties.map((_, i) => `const { out: out${i}, dictionary: dictionary${i} } = targets[${i}];`).join('\n')}
    try {
      for (let at = 0; at < length; at++) {
        const row = rows[from + at];
        if (typeof row !== 'object' || row === null) return false;
        ${properties.map(copy).join('\n')}
      }
    } catch {
      return false;
    }
    return true;`;
}
