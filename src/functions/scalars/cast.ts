import { asNumbers, constantColumn } from '../../data/column';
import { BykeyError, quoted } from '../../data/errors';
import { dayOf, MICROS_PER_DAY, parseTimestamp } from '../../data/time';
import { fromJs, toArgument, toText, typeOfJs } from '../../data/types/definitions';
import type { Type, TypeKind, Value } from '../../data/types/type';
import { BIGINT, BOOLEAN, DATE, JSON_TYPE, NUMBER, sameType, TEXT, TIMESTAMP, typeName } from '../../data/types/type';
import type { Kernel } from '../definition';
import { parseJson } from './json-text';
import { rowKernel, runLoop } from './lift';
import { roundAt, roundHalfAway } from './rounding';

interface CastTarget {
  readonly type: Type;
  readonly places?: number;
}

interface CastOptions {
  readonly mode: 'strict' | 'lenient' | 'exact';
  readonly places?: number;
}

const DECIMALS = ['decimal', 'numeric', 'dec', 'number'];

const TARGETS: ReadonlyMap<string, CastTarget> = new Map(
  (
    [
      [['double', 'double precision', 'float', 'float4', 'float8', 'real', ...DECIMALS], { type: NUMBER }],
      [['integer', 'int', 'int2', 'int4', 'smallint', 'tinyint', 'signed'], { type: NUMBER, places: 0 }],
      [['bigint', 'int8', 'int64', 'long', 'hugeint'], { type: BIGINT }],
      [['text', 'varchar', 'string', 'char', 'character', 'character varying', 'nvarchar'], { type: TEXT }],
      [['boolean', 'bool'], { type: BOOLEAN }],
      [['date'], { type: DATE }],
      [
        ['timestamp', 'datetime', 'timestamptz', 'timestamp with time zone', 'timestamp without time zone'],
        { type: TIMESTAMP },
      ],
      [['json', 'jsonb'], { type: JSON_TYPE }],
    ] as const
  ).flatMap(([names, target]) => names.map((name): [string, CastTarget] => [name, target])),
);

export const TYPE_NAMES: readonly string[] = [...TARGETS.keys()];

/** What a type's name means, or nothing if there is no such type or it takes no such modifiers. */
export function castTarget(name: string, modifiers: readonly number[]): CastTarget | undefined {
  const target = TARGETS.get(name);
  if (modifiers.length === 0) return target;
  const [precision, scale = 0] = modifiers;
  if (DECIMALS.includes(name))
    return modifiers.length <= 2 && scale <= precision ? { type: NUMBER, places: scale } : undefined;
  const changesNothing =
    target?.type?.kind === 'text' || name === 'float' || (target?.type?.kind === 'timestamp' && precision === 6);
  return modifiers.length === 1 && changesNothing ? target : undefined;
}

/** Gives `undefined` for a value that does not fit. */
type Conversion = (value: never, options: CastOptions) => Value | undefined;

const DECIMAL = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i;
const MAX_EXPONENT = 10_000;

const WORDS: ReadonlyMap<string, number> = new Map([
  ['nan', NaN],
  ...['inf', 'infinity', '+inf', '+infinity'].map((word) => [word, Infinity] as const),
  ...['-inf', '-infinity'].map((word) => [word, -Infinity] as const),
]);

function textToNumber(text: string, options: CastOptions): number | undefined {
  const bare = text.trim();
  const x = DECIMAL.test(bare) ? Number(bare) : undefined;
  if (x === undefined) return options.places === undefined ? WORDS.get(bare.toLowerCase()) : undefined;
  if (!Number.isFinite(x)) return undefined;
  if (options.places === undefined || Math.abs(options.places) > MAX_EXPONENT) return x;
  // The digits are rounded as they are written: the double nearest to 1.005 is below it.
  const scaled = scaledInteger(bare, options.places);
  if (scaled === undefined) return undefined;
  return options.places === 0 ? bigintToNumber(scaled, options) : Number(`${scaled}e${-options.places}`);
}

/** Decimal text times ten to the `places`, rounded half away from zero, with no double on the way. */
function scaledInteger(text: string, places: number): bigint | undefined {
  const match = DECIMAL.exec(text);
  if (!match) return undefined;
  const [, sign, integer, fraction = '', exponent = 0] = match;
  if (+exponent > MAX_EXPONENT) return undefined;
  const point = integer.length + +exponent + places;
  if (point < 0) return 0n;
  const digits = (integer + fraction).padEnd(point + 1, '0');
  const size = BigInt(digits.slice(0, point)) + (digits[point] >= '5' ? 1n : 0n);
  return sign === '-' ? -size : size;
}

function bigintToNumber(big: bigint, { places }: CastOptions): number | undefined {
  const x = Number(big);
  return Number.isFinite(x) && (places !== 0 || BigInt(x) === big) ? x : undefined;
}

function textToBoolean(text: string): number | undefined {
  const word = text.trim();
  return /^(t|true|y|yes|on|1)$/i.test(word) ? 1 : /^(f|false|n|no|off|0)$/i.test(word) ? 0 : undefined;
}

function textToTimestamp(text: string): number | undefined {
  return parseTimestamp(text.trim().replace(/^(\d{4})\/(\d\d?)\//, '$1-$2-'));
}

function timestampToDate(timestamp: number | undefined): number | undefined {
  return timestamp === undefined ? undefined : dayOf(timestamp);
}

const CONVERSIONS: Readonly<Partial<Record<`${TypeKind} to ${TypeKind}`, Conversion>>> = {
  'number to number': (x: number, { places }) =>
    places === undefined ? x : Number.isFinite(x) ? roundAt(x, places) : undefined,
  'number to bigint': (x: number, { mode }) =>
    (mode === 'exact' ? Number.isInteger(x) : Number.isFinite(x)) ? BigInt(roundHalfAway(x)) : undefined,
  'number to boolean': (x: number) => Number(x !== 0),
  'bigint to number': bigintToNumber,
  'bigint to boolean': (x: bigint) => Number(x !== 0n),
  'boolean to number': (x: number) => x,
  'boolean to bigint': (x: number) => BigInt(x),
  'date to timestamp': (days: number) => days * MICROS_PER_DAY,
  'timestamp to date': timestampToDate,
  'text to number': textToNumber,
  'text to bigint': (text: string) => scaledInteger(text.trim(), 0),
  'text to boolean': textToBoolean,
  'text to date': (text: string) => timestampToDate(textToTimestamp(text)),
  'text to timestamp': textToTimestamp,
  'text to json': parseJson,
};

function conversion(from: Type, to: Type): Conversion | undefined {
  const listed = CONVERSIONS[`${from.kind} to ${to.kind}`];
  if (listed) return listed;
  if (sameType(from, to)) return (value: Value) => value;
  if (to.kind === 'text') return (value: Value) => toText(value, from);
  if (to.kind === 'json') return (value: Value) => toArgument(value, from) as Value;
  if (from.kind !== 'json') return undefined;
  return (value: Value, options) => {
    const own = typeOfJs(value) ?? JSON_TYPE;
    return own.kind === 'json'
      ? undefined
      : own.kind === 'null'
        ? null
        : conversion(own, to)?.(fromJs(value, own) as never, options);
  };
}

export function castKernel(from: Type, to: Type, options: CastOptions): Kernel {
  const { mode, places } = options;
  if (from.kind === 'null') return (_, length) => constantColumn(to, null, length);
  if (sameType(from, to) && places === undefined) return ([column]) => column;
  if (from.kind === 'boolean' && to.kind === 'number') return ([column]) => column;
  const convert = conversion(from, to);
  if (!convert)
    throw new BykeyError('type', `A ${typeName(from)} cannot be cast to ${typeName(to)}.${insteadOfCast(from, to)}`);
  const kernel = rowKernel({ types: [from], constants: [undefined], returns: to }, (value: never) => {
    const result = convert(value, options);
    if (result === undefined && mode !== 'lenient') throw misfit(value, from, to, options);
    return result ?? null;
  });
  return loopFor(from, to, options, kernel) ?? kernel;
}

/** Tight loops for the casts that keys and filters use most. `checked` has the last word on values that may not fit. */
function loopFor(from: Type, to: Type, { places = 0 }: CastOptions, checked: Kernel): Kernel | undefined {
  if (from.kind === 'date' && to.kind === 'timestamp') return ([dates]) => runLoop(midnights, dates);
  if (from.kind === 'timestamp' && to.kind === 'date') return ([times]) => runLoop(days, times);
  if (from.kind !== 'number' || to.kind !== 'number') return undefined;
  return (args, length) => {
    let finite = true;
    const rounded = runLoop((out, a) => {
      for (let i = 0; i < out.length; i++) {
        out[i] = roundAt(a[i], places);
        if (!Number.isFinite(a[i])) finite = false;
      }
    }, asNumbers(args[0]));
    return finite ? rounded : checked(args, length);
  };
}

function midnights(out: Float64Array, dates: Float64Array): void {
  for (let i = 0; i < out.length; i++) out[i] = dates[i] * MICROS_PER_DAY;
}

function days(out: Float64Array, timestamps: Float64Array): void {
  for (let i = 0; i < out.length; i++) out[i] = dayOf(timestamps[i]);
}

function insteadOfCast(from: Type, to: Type): string {
  if (from.kind === 'date' || from.kind === 'timestamp') return ' For seconds since 1970, use EPOCH.';
  return from.kind !== 'boolean' && (to.kind === 'date' || to.kind === 'timestamp')
    ? ' For seconds since 1970, use TO_TIMESTAMP.'
    : '';
}

function misfit(value: Value, from: Type, to: Type, { places }: CastOptions): BykeyError {
  const shown = `The ${typeName(from)} ${quoted(toText(value, from))}`;
  const target = to.kind === 'number' && places === 0 ? 'integer' : typeName(to);
  if (
    from.kind === 'text' &&
    (to.kind === 'date' || to.kind === 'timestamp') &&
    textToTimestamp(String(value)) === undefined
  ) {
    const hint = 'Write it as 2024-03-04 or 2024-03-04 05:06:07, read it with STRPTIME, or use TRY_CAST to get NULL.';
    return new BykeyError('type', `${shown} is not a ${typeName(to)}. ${hint}`);
  }
  const tooLarge = target === 'integer' && scaledInteger(toText(value, from).trim(), 0) !== undefined;
  const hint = tooLarge ? 'Cast it to BIGINT.' : 'Use TRY_CAST to get NULL for such values.';
  return new BykeyError('type', `${shown} cannot be cast to ${target}. ${hint}`);
}
