import { type Column, columnOf, mapNumbers, valuesOf } from '../../data/column';
import { BykeyError, quoted } from '../../data/errors';
import { toArgument, toText } from '../../data/types/definitions';
import { intervalOfJson } from '../../data/types/interval';
import type { Type, Value } from '../../data/types/type';
import { isNumeric, isTemporal, sameType, typeName } from '../../data/types/type';
import { dayInZone, fromLocal, startOfDay } from '../../data/zones';
import { SchemaChanged } from '../table';
import { bareAmount, isNullWord, parseCell, plainNumber } from './cell';
import type { SplitColumn } from './split';

/** Turns a file's column into the type that other files, or the `types` option, have given the table's. */
export function castColumn(stored: Column, from: Type, target: SplitColumn, label: string): Column {
  const { name, type: to, forced, local, zone } = target;
  const column = local && zone ? mapNumbers(stored, (at) => fromLocal(zone, at)) : stored;
  if (sameType(from, to)) return column;
  const values = valuesOf(column).map((value) => {
    const result = value === null ? null : cast(value, from, target);
    if (result !== undefined) return result;
    // Only a fraction among another file's bigints can fail to widen.
    if (!forced) throw new SchemaChanged();
    const text = toText(value, from);
    const fault =
      isNumeric(to) && plainNumber(bareAmount(text), target.decimal === ',' ? '.' : ',')
        ? 'needs its decimal separator named, with the decimal option (--decimal)'
        : `is not a ${typeName(to)}. Mend it, or change the types option (--types)`;
    throw new BykeyError('input', `${label}: ${quoted(text)} in column ${quoted(name)} ${fault}.`);
  });
  return columnOf(to, values);
}

function cast(value: Value, from: Type, { type: to, decimal, dateFormat, zone }: SplitColumn): Value | undefined {
  if (to.kind === 'text') return toText(value, from, zone);
  if (to.kind === 'json' && from.kind !== 'text') return toArgument(value, from) as Value;
  if (isTemporal(from) && isTemporal(to))
    return to.kind === 'date' ? dayInZone(Number(value), zone) : startOfDay(Number(value), zone);
  if (to.kind === 'interval' && from.kind === 'json') return intervalOfJson(value);
  if (from.kind === 'number' && to.kind === 'bigint')
    return Number.isInteger(value) ? BigInt(Number(value)) : undefined;
  if (from.kind !== 'text' || to.kind === 'json') return parseCell(toText(value, from), to, { dateFormat, zone });
  const text = String(value).trim();
  if (isNullWord(text)) return null;
  if (!isNumeric(to)) return parseCell(text, to, { dateFormat, zone });
  // Values are cast one by one, so no other can settle whether 1,234 has a fraction.
  const amount = bareAmount(text);
  return !decimal && /^[-+−]?\d+,\d+$/.test(amount) ? undefined : parseCell(amount, to, { notation: decimal });
}
