import {
  asNumbers,
  type Column,
  columnOf,
  constantColumn,
  eitherNull,
  type NumberColumn,
  numberColumn,
  slicedValuesOf,
  valueAt,
  valuesOf,
} from '../../data/column';
import { BykeyError, messageOf } from '../../data/errors';
import { TextEncoding } from '../../data/text-encoding';
import { storageOf } from '../../data/types/definitions';
import type { IntervalCell } from '../../data/types/interval';
import type { Type, TypeKind, Value } from '../../data/types/type';
import type { CallSite, Kernel, Parameter, ScalarFunction, ScalarSignature, Signature } from '../definition';
import { MAX_REMEMBERED_BYTES, Memo } from './memo';

type Cell<P> = P extends 'text'
  ? string
  : P extends 'bigint'
    ? bigint
    : P extends 'interval'
      ? IntervalCell
      : P extends 'json' | 'any' | 'same'
        ? Value
        : number;

/** The arguments of a function of one row. */
type Cells<P> = P extends readonly [infer First, ...infer Rest]
  ? [...(First extends 'parts' ? [months: number, days: number, micros: number] : [Cell<First>]), ...Cells<Rest>]
  : [];

type Result<R> = R extends 'boolean' ? boolean | null : Cell<R> | null;

type Compute = (...args: never[]) => Value;

/** Fills `out` from arrays of its length, NULL rows and all. Each operator has its own, which V8 compiles alone. */
export type Loop = (out: Float64Array, a: Float64Array, b: Float64Array) => void;

type Definer = (
  names: string,
  usage: string,
  help: string,
  ...signatures: (ScalarSignature | ScalarSignature[])[]
) => ScalarFunction;

/** What the functions of one file declare to the planner. */
interface Facts {
  /** By name, for the functions that can throw: which arguments make them. */
  readonly failsOn?: Readonly<Record<string, ScalarSignature['failsOn']>>;
  readonly parsesDates?: boolean;
}

/** Defines the functions of a topic. `names` are a name and its aliases, with commas between. */
export function definer(topic: ScalarFunction['topic'], { failsOn = {}, parsesDates }: Facts = {}): Definer {
  return (names, usage, help, ...forms) => {
    const [name, ...aliases] = names.split(', ');
    const signatures = forms.flat().map((signature) => ({ failsOn: failsOn[name], ...signature }));
    return { kind: 'scalar', topic, name, aliases, usage, help, deterministic: true, parsesDates, signatures };
  };
}

/** A function of one row, which is NULL if any argument is. It must depend on nothing but its arguments. */
export function strict<const P extends readonly Parameter[], R extends Signature['returns']>(
  args: P,
  returns: R,
  compute: (...args: Cells<P>) => Result<R>,
): ScalarSignature {
  return { args, returns, kernel: (site) => rowKernel(site, compute as unknown as Compute) };
}

/** Like {@link strict}, for a function that is also given the query's time zone. */
export function zoned<const P extends readonly Parameter[], R extends Signature['returns']>(
  args: P,
  returns: R,
  compute: (zone: string | undefined, ...args: Cells<P>) => Result<R>,
): ScalarSignature {
  return {
    args,
    returns,
    kernel: (site) => rowKernel(site, (compute as unknown as (zone?: string) => Value).bind(undefined, site.zone)),
  };
}

/** A signature for each number of arguments from `fewest` up, so that those of `compute` can have defaults. */
export function optional(fewest: number, signature: ScalarSignature): ScalarSignature[] {
  const count = signature.args.length - fewest + 1;
  return Array.from({ length: count }, (_, i) => ({ ...signature, args: signature.args.slice(0, fewest + i) }));
}

/** A function of one row that sees NULLs, and the types that the call has. */
export function lenient(
  signature: Signature,
  compute: (args: Value[], types: readonly Type[], zone?: string) => Value,
): ScalarSignature {
  return {
    ...signature,
    kernel: (site) => rowKernel(site, (...args: Value[]) => compute(args, site.types, site.zone), false),
  };
}

/** A function of one or two columns of numbers that cannot fail, as a tight loop. */
export function looped(args: readonly TypeKind[], returns: Signature['returns'], loop: Loop): ScalarSignature {
  return { args, returns, kernel: () => (columns) => runLoop(loop, columns[0], columns[1]) };
}

/** Like {@link strict}, for a cheap function from one number to another, which is not worth remembering. */
export function unary(type: TypeKind, returns: Signature['returns'], compute: (x: number) => number): ScalarSignature {
  const kernel: Kernel = ([column], length) => {
    const { values, nulls } = asNumbers(column);
    const out = new Float64Array(length);
    for (let i = 0; i < length; i++) if (nulls === undefined || nulls[i] === 0) out[i] = compute(values[i]);
    return numberColumn(out, nulls);
  };
  return { args: [type], returns, kernel: () => kernel };
}

export function runLoop(loop: Loop, first: Column, second = first): NumberColumn {
  const [a, b] = [asNumbers(first), asNumbers(second)];
  const out = new Float64Array(a.values.length);
  loop(out, a.values, b.values);
  return numberColumn(out, a === b ? a.nulls : eitherNull(a.nulls, b.nulls));
}

/** Lifts a function of one row to columns. Where its arguments have few values, its results are remembered. */
export function rowKernel({ types, constants, returns }: CallSite, compute: Compute, skipsNulls = true): Kernel {
  if (skipsNulls && constants.includes(null)) return (_, length) => constantColumn(returns, null, length);
  const call = compute as (...args: Value[]) => Value;
  const args = types.map((_, i) => constants[i] ?? null);
  const varying = types.flatMap((_, i) => (constants[i] === undefined ? i : []));
  const resultAt = (row: number, columns: readonly Column[]): Value => {
    for (let j = 0; j < varying.length; j++) {
      const value = valueAt(columns[varying[j]], row);
      if (value === null && skipsNulls) return null;
      args[varying[j]] = value;
    }
    return call(...args);
  };
  const memo = new Memo(returns, resultAt);
  let encoding: TextEncoding | undefined;
  // A boxed result could hold on to its argument.
  const read = storageOf(returns) === 'boxed' ? valuesOf : slicedValuesOf;

  return withinLimits((columns, length) => {
    const remembered = memo.results(columns, varying);
    if (remembered) return remembered;
    const results: Value[] = new Array(length);
    const values = varying.map((i) => read(columns[i]));
    for (let row = 0; row < length; row++) {
      let skipped = false;
      for (let j = 0; j < varying.length; j++) {
        args[varying[j]] = values[j][row];
        skipped ||= skipsNulls && values[j][row] === null;
      }
      results[row] = skipped ? null : call(...args);
    }
    if (returns.kind === 'text') encoding ??= new TextEncoding(MAX_REMEMBERED_BYTES);
    return columnOf(returns, results, encoding?.next(length));
  });
}

/** JavaScript throws a RangeError for a string, an array or a bigint that is too large. */
function withinLimits(kernel: Kernel): Kernel {
  return (columns, length) => {
    try {
      return kernel(columns, length);
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      throw new BykeyError('limit', `A result is too large (${messageOf(error)}). Check the arguments.`);
    }
  };
}

/** Checks an argument that counts something. */
export function whole(value: number, what: string): number {
  if (Number.isInteger(value)) return value;
  throw new BykeyError('input', `${what} must be a whole number, not ${value}. Use ROUND or FLOOR on it.`);
}
