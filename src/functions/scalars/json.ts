import { BykeyError, quoted } from '../../data/errors';
import { fromJs, toArgument, toMember, toText, typeOfJs } from '../../data/types/definitions';
import type { Type, Value } from '../../data/types/type';
import { JSON_TYPE } from '../../data/types/type';
import { compareValues, identityText, isList, jsonText } from '../../data/values';
import type { ScalarFunction, ScalarSignature } from '../definition';
import { areEqual } from './comparison';
import { parseJson } from './json-text';
import { definer, lenient, optional, strict } from './lift';
import { compiledOnce } from './memo';

const define = definer('json', {
  failsOn: {
    json_object: 'any',
    array_length: [0],
    list_contains: [0],
    list_position: [0],
    list_sort: [0],
    list_distinct: [0],
    array_to_string: [0],
    json_extract: 'any',
    json_extract_string: 'any',
  },
});

function itemsOf(value: Value): Value[] {
  if (isList(value)) return Array.from(value, (item) => item ?? null);
  throw new BykeyError(
    'type',
    `An array is needed, not ${quoted(jsonText(value))}. Name the array inside it, as in x.items.`,
  );
}

function asJson(args: readonly Value[], types: readonly Type[]): Value[] {
  return args.map((value, i) => (types[i].kind === 'timestamp' ? toMember : toArgument)(value, types[i]) as Value);
}

/** A value inside json as text: a string is bare, and a `Date` is written as a timestamp is. */
function itemText(value: Value): string {
  const type = typeOfJs(value) ?? JSON_TYPE;
  return toText(fromJs(value, type) ?? null, type);
}

function parsed(text: string): Value {
  const value = parseJson(text);
  if (value !== undefined) return value;
  throw new BykeyError(
    'type',
    `The text ${quoted(text)} is not JSON. Use TRY_CAST(x AS JSON) to get NULL for such values.`,
  );
}

const STEP = /\.(?:"([^"]*)"|([^.["*]+))|\[(?:#(?=-))?(-?\d+)\]/gy;

const stepsOf = compiledOnce((path): (string | number)[] => {
  if (!/^[$/]/.test(path)) return [path];
  const steps = [...path.slice(1).matchAll(STEP)];
  if (`$${steps.map(([step]) => step).join('')}` === path) {
    return steps.map(([, inQuotes, bare, index]) => inQuotes ?? bare ?? Number(index));
  }
  throw new BykeyError(
    'unsupported',
    `The JSON path ${quoted(path)} is not supported. Write it like $.a."b c"[0], with no wildcard.`,
  );
});

function extract(json: Value, path: string | number): Value {
  let value = json;
  for (const step of typeof path === 'string' ? stepsOf(path) : [path]) {
    if (isList(value)) value = Number.isInteger(step) ? (value.at(Number(step)) ?? null) : null;
    else if (typeOfJs(value)?.kind !== 'json' || typeof step === 'number' || !Object.hasOwn(value as object, step))
      return null;
    else value = (value as Record<string, Value | undefined>)[step] ?? null;
  }
  return value;
}

function extracting(returns: 'json' | 'text', finish: (found: Value) => Value): ScalarSignature[] {
  return (['json', 'text'] as const).flatMap((source) =>
    (['text', 'number'] as const).map((key) =>
      strict([source, key], returns, (json, path) => {
        const found = extract(source === 'text' ? parsed(String(json)) : json, path);
        return found === null ? null : finish(found);
      }),
    ),
  );
}

/** From 1, or 0 if the item is not there. */
function place(args: readonly Value[], types: readonly Type[]): number {
  const [array, wanted] = asJson(args, types);
  return itemsOf(array).findIndex((item) => areEqual(item, wanted)) + 1;
}

function objectOf(args: readonly Value[], types: readonly Type[]): Value {
  const values = asJson(args, types);
  const keys = values.filter((_, i) => i % 2 === 0);
  if (values.length % 2 === 1 || keys.includes(null)) {
    throw new BykeyError('input', 'JSON_OBJECT needs pairs of a key, which is not NULL, and a value.');
  }
  return Object.fromEntries(keys.map((key, i) => [itemText(key), values[2 * i + 1]]));
}

export const ARRAY_LENGTH: ScalarSignature = {
  failsOn: [0],
  ...strict(['json'], 'number', (array) => (isList(array) ? array : itemsOf(array)).length),
};

export const ARRAY_CONCAT: ScalarSignature = {
  failsOn: 'any',
  ...lenient({ args: ['json', 'json'], rest: 'json', returns: 'json' }, (arrays) =>
    arrays.includes(null) ? null : arrays.flatMap(itemsOf),
  ),
};

export const ARRAY_CONTAINS: ScalarSignature = {
  failsOn: [0],
  ...lenient({ args: ['json', 'any'], returns: 'boolean' }, (args, types) =>
    args.includes(null) ? null : place(args, types) > 0,
  ),
};

export const JSON_FUNCTIONS: readonly ScalarFunction[] = [
  define(
    'list_value, json_array, json_build_array',
    'LIST_VALUE(x, …)',
    'An array of the arguments. Also `[x, …]` and `ARRAY[x, …]`.',
    lenient({ args: [], rest: 'any', returns: 'json' }, asJson),
  ),
  define(
    'json_object, json_build_object',
    'JSON_OBJECT(key, value, …)',
    'An object with these keys and values.',
    lenient({ args: [], rest: 'any', returns: 'json' }, objectOf),
  ),
  define('array_length, json_array_length, cardinality', 'ARRAY_LENGTH(array)', 'The number of items.', ARRAY_LENGTH),
  define(
    'list_contains, array_contains, list_has, array_has',
    'LIST_CONTAINS(array, x)',
    'Whether `x` is an item.',
    ARRAY_CONTAINS,
  ),
  define(
    'list_position, array_position',
    'LIST_POSITION(array, x)',
    'Where `x` first occurs, from 1, or else NULL.',
    lenient({ args: ['json', 'any'], returns: 'number' }, (args, types) =>
      args[0] === null ? null : place(args, types) || null,
    ),
  ),
  define(
    'list_sort, array_sort',
    'LIST_SORT(array)',
    'The items in ascending order, NULLs last.',
    strict(['json'], 'json', (array) => itemsOf(array).sort(compareValues)),
  ),
  define(
    'list_distinct, array_distinct',
    'LIST_DISTINCT(array)',
    'The items without repeats and NULLs.',
    strict(['json'], 'json', (array) =>
      [...new Map(itemsOf(array).map((item) => [identityText(item), item])).values()].filter((item) => item !== null),
    ),
  ),
  define(
    'array_to_string',
    'ARRAY_TO_STRING(array [, separator])',
    'The items that are not NULL as text, with `separator` or a comma between them.',
    optional(
      1,
      strict(['json', 'text'], 'text', (array, separator = ',') =>
        itemsOf(array)
          .filter((item) => item !== null)
          .map(itemText)
          .join(separator),
      ),
    ),
  ),
  define(
    'json_extract',
    'JSON_EXTRACT(json, path)',
    "What json, or JSON text, holds at a key, at an index from 0, or at a path such as `'$.items[0].name'`.",
    extracting('json', (found) => found),
  ),
  define(
    'json_extract_string',
    'JSON_EXTRACT_STRING(json, path)',
    'Like JSON_EXTRACT, as text.',
    extracting('text', itemText),
  ),
  define(
    'json_keys',
    'JSON_KEYS(json)',
    "An array of an object's keys.",
    strict(['json'], 'json', (json) =>
      typeOfJs(json)?.kind === 'json' && !isList(json) ? Object.keys(json as object) : [],
    ),
  ),
  define(
    'json_valid',
    'JSON_VALID(text)',
    'Whether the text is JSON.',
    strict(['text'], 'boolean', (text) => parseJson(text) !== undefined),
  ),
];
