import { asNumbers, constantColumn, nullsOf } from '../../data/column';
import { BykeyError, quoted } from '../../data/errors';
import { standIn } from '../../data/instances';
import { dayOf, MICROS_PER_DAY, parseClock, timeOf } from '../../data/time';
import type { DecimalCell } from '../../data/types/decimal';
import {
  DECIMAL_TEXT,
  decimalCell,
  fittedDecimal,
  isNarrow,
  nearestDouble,
  parseDecimal,
  powerOfTen,
  scaledInteger,
  shifted,
  unscaledOf,
} from '../../data/types/decimal';
import { fromJs, toArgument, toText, typeOfJs } from '../../data/types/definitions';
import type { IntervalCell } from '../../data/types/interval';
import { intervalCell, intervalOfJson, textToInterval } from '../../data/types/interval';
import { roundHalfAway } from '../../data/types/numeric';
import type { DecimalType, Type, TypeKind, Value } from '../../data/types/type';
import {
  BIGINT,
  BOOLEAN,
  DATE,
  decimal,
  INTERVAL,
  JSON_TYPE,
  NUMBER,
  sameType,
  TEXT,
  TIME,
  TIMESTAMP,
  typeName,
} from '../../data/types/type';
import { decimalColumn, unscaledNumbers } from '../../data/unscaled';
import { dayInZone, parseInZone, startOfDay, toLocal } from '../../data/zones';
import type { Kernel } from '../definition';
import { parseJson } from './json-text';
import { rowKernel, runLoop, unary } from './lift';
import { roundAt } from './rounding';

interface CastTarget {
  readonly type: Type;
  readonly places?: number;
}

interface CastOptions {
  readonly mode: 'strict' | 'lenient' | 'exact';
  readonly places?: number;
  readonly zone?: string;
}

const MAX_PRECISION = 999;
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
      [['time', 'time without time zone'], { type: TIME }],
      [['interval'], { type: INTERVAL }],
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
    return modifiers.length <= 2 &&
      scale >= 0 &&
      Math.max(1, scale) <= precision &&
      precision <= MAX_PRECISION &&
      modifiers.every(Number.isInteger)
      ? { type: decimal(precision, scale) }
      : undefined;
  const changesNothing =
    target?.type?.kind === 'text' || name === 'float' || (target?.type?.kind === 'timestamp' && precision === 6);
  return modifiers.length === 1 && changesNothing ? target : undefined;
}

/** Gives `undefined` for a value that does not fit. */
type Conversion = (value: never, options: CastOptions, from: never, to: never) => Value | undefined;

const WORDS: ReadonlyMap<string, number> = new Map([
  ['nan', NaN],
  ...['inf', 'infinity', '+inf', '+infinity'].map((word) => [word, Infinity] as const),
  ...['-inf', '-infinity'].map((word) => [word, -Infinity] as const),
]);

function textToNumber(text: string, options: CastOptions): number | undefined {
  const bare = text.trim();
  const x = DECIMAL_TEXT.test(bare) ? Number(bare) : undefined;
  if (x === undefined) return options.places === undefined ? WORDS.get(bare.toLowerCase()) : undefined;
  if (!Number.isFinite(x)) return undefined;
  if (options.places === undefined) return x;
  // The digits are rounded as they are written, with no double on the way.
  const integer = scaledInteger(bare, 0);
  return integer === undefined ? undefined : bigintToNumber(integer, options);
}

/** The planner's own casts only widen, so only those that a user wrote are held to the precision. */
function toDecimal(unscaled: bigint | undefined, to: DecimalType, { mode }: CastOptions): DecimalCell | undefined {
  return mode === 'exact' && unscaled !== undefined ? decimalCell(unscaled, to) : fittedDecimal(unscaled, to);
}

function numberToDecimal(x: number, options: CastOptions, _: Type, to: DecimalType): DecimalCell | undefined {
  if (options.mode === 'exact' && !Number.isInteger(x)) return undefined;
  const scaled = x * powerOfTen(to.scale);
  return toDecimal(
    Math.abs(scaled) < 1e15 ? BigInt(roundHalfAway(scaled)) : scaledInteger(String(x), to.scale),
    to,
    options,
  );
}

const wholeOf = (x: DecimalCell, from: DecimalType): bigint => shifted(unscaledOf(x, from), -from.scale);

function bigintToNumber(big: bigint, { places }: CastOptions): number | undefined {
  const x = Number(big);
  return Number.isFinite(x) && (places !== 0 || BigInt(x) === big) ? x : undefined;
}

function textToBoolean(text: string): number | undefined {
  const word = text.trim();
  return /^(t|true|y|yes|on|1)$/i.test(word) ? 1 : /^(f|false|n|no|off|0)$/i.test(word) ? 0 : undefined;
}

function textToTimestamp(text: string, zone?: string): number | undefined {
  return parseInZone(
    text
      .trim()
      .replace(/^(\d{4})\/(\d\d?)\//, '$1-$2-')
      .replace(/^\d{4}-\d\d$/, '$&-01'),
    zone,
  );
}

function timestampToDate(timestamp: number | undefined, { zone }: CastOptions): number | undefined {
  return timestamp === undefined ? undefined : dayInZone(timestamp, zone);
}

function timestampToTime(timestamp: number | undefined, { zone }: CastOptions): number | undefined {
  return timestamp === undefined ? undefined : timeOf(zone ? toLocal(zone, timestamp) : timestamp);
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
  'number to decimal': numberToDecimal,
  'boolean to decimal': numberToDecimal,
  'bigint to decimal': (x: bigint, options, _, to: DecimalType) => toDecimal(shifted(x, to.scale), to, options),
  'text to decimal': (text: string, _, __, to: DecimalType) => parseDecimal(text.trim(), to),
  'decimal to decimal': (x: DecimalCell, options, from: DecimalType, to: DecimalType) =>
    toDecimal(shifted(unscaledOf(x, from), to.scale - from.scale), to, options),
  'decimal to number': (x: DecimalCell, options, from: DecimalType) =>
    options.places === undefined ? nearestDouble(x, from) : bigintToNumber(wholeOf(x, from), options),
  'decimal to bigint': (x: DecimalCell, _, from: DecimalType) => wholeOf(x, from),
  'decimal to boolean': (x: DecimalCell) => Number(x !== 0),
  'timestamp to time': timestampToTime,
  'time to interval': (micros: number) => intervalCell(0, 0, micros),
  'interval to time': ({ micros }: IntervalCell) => timeOf(micros),
  'text to time': (text: string, options) =>
    parseClock(text) ?? timestampToTime(textToTimestamp(text, options.zone), options),
  'text to interval': textToInterval,
  'date to timestamp': (days: number, { zone }) => startOfDay(days, zone),
  'timestamp to date': timestampToDate,
  'text to number': textToNumber,
  'text to bigint': (text: string) => scaledInteger(text.trim(), 0),
  'text to boolean': textToBoolean,
  'text to date': (text: string, options) => timestampToDate(textToTimestamp(text, options.zone), options),
  'text to timestamp': (text: string, { zone }) => textToTimestamp(text, zone),
  'text to json': parseJson,
};

function conversion(from: Type, to: Type): Conversion | undefined {
  const listed = CONVERSIONS[`${from.kind} to ${to.kind}`];
  if (listed) return listed;
  if (sameType(from, to)) return (value: Value) => value;
  if (to.kind === 'text') return (value: Value, { zone }) => toText(value, from, zone);
  if (to.kind === 'json') return (value: Value) => toArgument(value, from) as Value;
  if (from.kind !== 'json') return undefined;
  return (json: Value, options) => {
    const value = standIn(json) ?? json;
    const own = typeOfJs(value) ?? JSON_TYPE;
    if (own.kind === 'json') return to.kind === 'interval' ? intervalOfJson(value) : undefined;
    return own.kind === 'null'
      ? null
      : conversion(own, to)?.(fromJs(value, own) as never, options, own as never, to as never);
  };
}

export function castKernel(from: Type, to: Type, options: CastOptions): Kernel {
  const { mode, places } = options;
  if (from.kind === 'null') return (_, length) => constantColumn(to, null, length);
  if (sameType(from, to) && places === undefined) return ([column]) => column;
  if ((from.kind === 'boolean' || (isNarrow(from) && places === undefined)) && to.kind === 'number')
    return ([column]) => column;
  const convert = conversion(from, to);
  if (!convert)
    throw new BykeyError('type', `A ${typeName(from)} cannot be cast to ${typeName(to)}.${insteadOfCast(from, to)}`);
  const kernel = rowKernel({ types: [from], constants: [undefined], returns: to }, (value: never) => {
    const result = convert(value, options, from as never, to as never);
    if (result === undefined && mode !== 'lenient') throw misfit(value, from, to, options);
    return result ?? null;
  });
  return loopFor(from, to, options, kernel) ?? kernel;
}

/** Tight loops for the casts that keys and filters use most. `checked` has the last word on values that may not fit. */
function loopFor(from: Type, to: Type, { places = 0, zone, mode }: CastOptions, checked: Kernel): Kernel | undefined {
  if (to.kind === 'decimal') return decimalLoop(from, to, mode === 'exact', checked);
  if (zone && from.kind === 'timestamp' && to.kind === 'date')
    return unary('timestamp', 'date', (at) => dayInZone(at, zone)).kernel({
      types: [from],
      constants: [],
      returns: to,
    });
  if (zone && from.kind === 'date') return undefined;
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

function decimalLoop(from: Type, to: DecimalType, exact: boolean, checked: Kernel): Kernel | undefined {
  if (from.kind === 'decimal' ? from.scale > to.scale : from.kind !== 'number') return undefined;
  const unit = powerOfTen(to.scale);
  const limit = exact ? 2 ** 53 : powerOfTen(Math.min(to.precision, 15));
  return (args, length) => {
    const unscaled = new Float64Array(length);
    if (from.kind === 'decimal') unscaledNumbers(args[0], from, to.scale, unscaled);
    else {
      const { values } = asNumbers(args[0]);
      for (let i = 0; i < length; i++)
        unscaled[i] = exact && !Number.isInteger(values[i]) ? Number.NaN : roundHalfAway(values[i] * unit) + 0;
    }
    const nulls = nullsOf(args[0]);
    for (let i = 0; i < length; i++) {
      if (nulls?.[i]) unscaled[i] = Number.NaN;
      else if (!(Math.abs(unscaled[i]) < limit)) return checked(args, length);
    }
    return decimalColumn(unscaled, to, () => null);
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
  if (to.kind === 'decimal' && DECIMAL_TEXT.test(toText(value, from).trim())) {
    return new BykeyError(
      'type',
      `${shown} has too many digits for ${target}. Raise the precision, or use TRY_CAST to get NULL.`,
    );
  }
  const tooLarge = target === 'integer' && scaledInteger(toText(value, from).trim(), 0) !== undefined;
  const hint = tooLarge ? 'Cast it to BIGINT.' : 'Use TRY_CAST to get NULL for such values.';
  return new BykeyError('type', `${shown} cannot be cast to ${target}. ${hint}`);
}
