import { sameType } from '../../data/types/type';
import { type Form, type Forms, named, provided, type Site, type Term } from './form';
import { finite, SAFE, SQL_TYPES, when } from './sql';
import { shifted } from './time-forms';

const truncated = (x: string): string => `nanvl(${x} - ${x} % 1D, ${x})`;
const halfAway = (x: string): string => `round(${x})`;

/** Scales in doubles as our kernel does. Spark's own ROUND goes by the decimal digits, and differs at 1.005. */
export function roundedAt(x: Term, places: number, round = halfAway): string | undefined {
  if (!Number.isInteger(places) || Math.abs(places) > 22) return undefined;
  if (places === 0) return round(x.sql);
  const scale = `1e${Math.abs(places)}D`;
  if (places < 0) return `(${round(`(${x} / ${scale})`)} * ${scale})`;
  return when(`abs(${x} * ${scale}) < ${2 ** 52}D`, `${round(`(${x} * ${scale})`)} / ${scale}`, x.sql);
}

function rounding(round: (x: string) => string): Form {
  return ([x, places]) => {
    const count = places ? (places.constant ?? Number.NaN) : 0;
    if (x.type.kind === 'decimal') return Number.isInteger(count) ? `round(${x}, ${count})` : undefined;
    if (x.type.kind === 'bigint') return Number.isInteger(count) && Number(count) >= 0 ? x.sql : undefined;
    return roundedAt(x, Number(count), round);
  };
}

function additive(sign: '+' | '-'): Form {
  return (args, site) => {
    if (args.length === 1) return `(${sign} ${args[0]})`;
    const [a, b] = args;
    if (a.type.kind === 'date' && b.type.kind === 'date') return `double(datediff(${a}, ${b}))`;
    if ((sameType(a.type, b.type) || a.type.kind === 'decimal') && args.length === 2) return `(${a} ${sign} ${b})`;
    return shifted(args, sign, site);
  };
}

function comparison(operator: string): Form {
  return ([a, b], site) => {
    if (a.type.kind === 'json') return undefined;
    if (sameType(a.type, b.type)) return `(${a} ${operator} ${b})`;
    // As doubles, a bigint and a number keep their order unless they round to the same one.
    const [x, y] = [`double(${a})`, `double(${b})`];
    return provided(`${x} <> ${y} OR abs(${x}) < ${SAFE}`, `${x} ${operator} ${y}`, site);
  };
}

/** NaN is above every number in Spark too, and must not be mistaken for one outside a domain. */
const within = (domain: (x: Term) => string, name: string): Form => {
  return ([x], site) => provided(`${domain(x)} OR isnan(${x})`, `${name}(${x})`, site);
};
const positive = (x: Term): string => `${x} > 0D`;
const log10 = (x: Term, site: Site): string => provided(positive(x), `log10(${x})`, site);
const extreme = (name: string): Form => {
  return (args) =>
    args[0].type.kind === 'json' ? undefined : args.length === 1 ? args[0].sql : `${name}(${args.join(', ')})`;
};

const SAME = 'abs cbrt exp pi sin cos tan atan atan2 sinh cosh tanh degrees radians'.split(' ');

export const NUMBER_FORMS: Forms = {
  ...Object.fromEntries(SAME.map((name) => [name, named(name)])),
  ...Object.fromEntries(['=', '<>', '<', '<=', '>', '>='].map((operator) => [operator, comparison(operator)])),
  'is distinct from': (args, site) => {
    const same = comparison('<=>')(args, site);
    return same && `(NOT ${same})`;
  },
  'is null': ([x]) => `(${x} IS NULL)`,
  not: ([x]) => `(NOT ${x})`,
  nullif: (args, site) => {
    const equal = comparison('=')(args, site);
    return equal && when(equal, 'NULL', args[0].sql);
  },
  greatest: extreme('greatest'),
  least: extreme('least'),
  '+': additive('+'),
  '-': additive('-'),
  '*': ([a, b]) => `(${a} * ${b})`,
  '/': named('try_divide'),
  '%': named('try_mod'),
  '//': ([a, b], site) => {
    if (a.type.kind === 'number') return truncated(`try_divide(${a}, ${b})`);
    const quotient = `CAST(${a} div ${when(`${b} <> 0`, b.sql)} AS ${SQL_TYPES.bigint})`;
    return provided(`abs(${a}) <= 9223372036854775807L`, quotient, site);
  },
  '^': ([x, y]) =>
    when(
      `${x} = 1D AND ${y} IS NOT NULL OR ${x} = -1D AND NOT (${finite(y.sql)} OR isnan(${y}))`,
      '1D',
      `pow(${x}, ${y})`,
    ),
  sign: ([x]) => `nanvl(signum(double(${x})), 0D)`,
  floor: ([x]) => (x.type.kind === 'bigint' ? x.sql : `(rint(${x}) - double(rint(${x}) > ${x}))`),
  ceil: ([x]) => (x.type.kind === 'bigint' ? x.sql : `(rint(${x}) + double(rint(${x}) < ${x}))`),
  round: rounding(halfAway),
  trunc: rounding(truncated),
  sqrt: within((x) => `${x} >= 0D`, 'sqrt'),
  ln: within(positive, 'ln'),
  log10: within(positive, 'log10'),
  log2: within(positive, 'log2'),
  log: ([a, b], site) => (b ? `try_divide(${log10(b, site)}, ${log10(a, site)})` : log10(a, site)),
  asin: within((x) => `abs(${x}) <= 1D`, 'asin'),
  acos: within((x) => `abs(${x}) <= 1D`, 'acos'),
  isnan: ([x]) => `(${x} = double('NaN'))`,
  isinf: ([x]) => `(abs(${x}) = double('Infinity'))`,
  isfinite: ([x]) => `(${finite(x.sql)})`,
};
