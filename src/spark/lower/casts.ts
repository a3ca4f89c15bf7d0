import type { DecimalType } from '../../data/types/type';
import { sameType, typeName } from '../../data/types/type';
import type { Cast } from '../../planner/plan';
import { provided, type Site, type Term } from './form';
import { roundedAt } from './number-forms';
import { finite, literal, SAFE, SQL_TYPES, sqlType, string, when } from './sql';
import { inCommonEra } from './time-forms';

/** Text that Spark and we read alike, in Java's regular expressions. Spark's casts accept other things than ours. */
export const WRITTEN = {
  integer: '[+-]?\\d{1,38}',
  number: '[+-]?(\\d+\\.?\\d*|\\.\\d+)([eE][+-]?\\d\\d?)?',
  date: '\\d{4}-\\d\\d-\\d\\d',
  timestamp: '\\d{4}-\\d\\d-\\d\\d([T ]\\d\\d:\\d\\d(:[0-5]\\d(\\.\\d{1,9})?(Z|[+-]\\d\\d(:?\\d\\d)?)?)?)?',
  boolean: '(?i)true|false',
};

/** Text that could yet be a value of ours. TRY_CAST gives NULL for any other without asking our kernel. */
const PLAUSIBLE = {
  number: '(?iU)[\\s\\ufeff]*([-+.\\de]*\\d[-+.\\de]*|nan|[+-]?inf(inity)?)[\\s\\ufeff]*',
  time: '(?sU)[\\s\\ufeff]*\\d{4}[-/].*',
  boolean: '(?iU)[\\s\\ufeff]*(t|true|y|yes|on|1|f|false|n|no|off|0)[\\s\\ufeff]*',
};

export function matches(sql: Term | string, pattern: string): string {
  return `${sql} RLIKE ${string(`^(?:${pattern})\\z`)}`;
}

export function castForm(x: Term, { type, places, mode }: Cast, site: Site): string | undefined {
  const plain = `CAST(${x} AS ${sqlType(type)})`;
  const misfit: Site = mode === 'lenient' ? { stop: 'NULL' } : site;
  if (x.type.kind === 'null') return literal(null, type);
  if (sameType(x.type, type) && places === undefined) return x.sql;
  if (x.type.kind === 'json' || type.kind === 'json') return undefined;
  if (type.kind === 'text') return asText(x, site);
  if (x.type.kind === 'text') return fromText(x, { type, places, mode }, site);
  if (type.kind === 'decimal') return toDecimal(x, type, mode, type.precision > 38 ? site : misfit);
  if (x.type.kind === 'decimal' && type.kind === 'number' && places === 0)
    return provided(`abs(${x}) < ${SAFE}`, `double(round(${x}))`, site);
  switch (`${typeName(x.type)} to ${typeName(type)}`) {
    case 'number to number': {
      const rounded = roundedAt(x, places ?? 0);
      return rounded && provided(finite(x.sql), rounded, misfit);
    }
    case 'number to bigint': {
      const fits = `abs(${x}) < 9e18D${mode === 'exact' ? ` AND ${x} = rint(${x})` : ''}`;
      return provided(fits, `CAST(bigint(round(${x})) AS ${SQL_TYPES.bigint})`, site);
    }
    case 'bigint to number':
      return places === 0 ? provided(`abs(${plain}) < ${SAFE}`, plain, site) : plain;
    default:
      return plain;
  }
}

/** A double is rounded as our kernel rounds it, where Spark would go by its shortest text. */
function toDecimal(x: Term, type: DecimalType, mode: Cast['mode'], site: Site): string | undefined {
  const isNumber = x.type.kind === 'number';
  const rounded = isNumber ? roundedAt(x, type.scale) : x.sql;
  if (!rounded) return undefined;
  const value = `coalesce(try_cast(${rounded} AS ${sqlType(type)}), ${when(`${x} IS NOT NULL`, site.stop)})`;
  return isNumber && mode === 'exact' ? provided(`${x} = rint(${x})`, value, site) : value;
}

function fromText(
  x: Term,
  { type, places, mode }: Pick<Cast, 'type' | 'places' | 'mode'>,
  site: Site,
): string | undefined {
  const read = (written: string, plausible: string, through = sqlType(type)): string => {
    const value = when(matches(x, written), `CAST(try_cast(${x} AS ${through}) AS ${sqlType(type)})`);
    return `coalesce(${value}, ${when(mode === 'lenient' ? matches(x, plausible) : `${x} IS NOT NULL`, site.stop)})`;
  };
  if (type.kind === 'boolean') return read(WRITTEN.boolean, PLAUSIBLE.boolean);
  if (type.kind === 'timestamp') return read(WRITTEN.timestamp, PLAUSIBLE.time);
  if (type.kind === 'date') return read(WRITTEN.timestamp, PLAUSIBLE.time, 'TIMESTAMP');
  // A decimal rounds the digits as they are written, and with 15 of them it fits a double.
  return read(WRITTEN.number, PLAUSIBLE.number, places === 0 ? 'DECIMAL(15, 0)' : undefined);
}

export function asText(x: Term, site: Site): string | undefined {
  const plain = `string(${x})`;
  switch (x.type.kind) {
    case 'json':
    case 'decimal':
      return undefined;
    case 'date':
    case 'timestamp':
      return inCommonEra(x, plain, site);
    case 'number': {
      // Java writes an exponent outside this range, and ".0" after a whole number.
      const fraction = provided(`abs(${x}) >= 1e-3D AND abs(${x}) < 1e7D OR NOT ${finite(x.sql)}`, plain, site);
      return when(`${x} = rint(${x}) AND abs(${x}) < ${SAFE}`, `string(bigint(${x}))`, fraction);
    }
    default:
      return plain;
  }
}
