import { asNumbers, type Column, columnOf, eitherNull, nullsOf, valueAt } from '../../data/column';
import { BykeyError, quoted } from '../../data/errors';
import { foldName } from '../../data/names';
import { fromJs, toArgument, typeOfJs } from '../../data/types/definitions';
import type { ColumnType, Type, Value } from '../../data/types/type';
import { typeName } from '../../data/types/type';
import { type Combiner, CombinerAccumulator } from '../combiner';
import { copyState } from '../copy';
import type { Accumulator, CallSite, GroupFunction, Kernel, Signature, SqlFunction } from '../definition';
import { type CombinerShape, type Method, shapeOf } from './shape';

/** Turns what a user wrote into entries of the catalog, so that they work wherever a built-in does. */
export function userFunctions(
  named: readonly [name: string, definition: unknown][],
  origin: 'inline' | 'plugin',
): SqlFunction[] {
  return named.map(([name, definition]) => {
    const [twin] = named.find(([other]) => other !== name && foldName(other) === foldName(name)) ?? [];
    if (twin === undefined) return userFunction(name, definition, origin);
    throw new BykeyError(
      'name',
      `The functions ${quoted(name)} and ${quoted(twin)} have the same name in SQL. Rename one.`,
    );
  });
}

function userFunction(name: string, definition: unknown, origin: 'inline' | 'plugin'): SqlFunction {
  const shape = shapeOf(name, definition);
  const entry = { name: foldName(name), usage: `${name}(…)`, help: 'A function written in JavaScript.', origin };
  const anyArguments: Signature = { args: [], rest: 'any', returns: shape.returns ?? 'number' };
  const someArguments: Signature = { ...anyArguments, args: ['any'] };
  switch (shape.kind) {
    case 'scalar': {
      const kernel = (site: CallSite): Kernel => scalarKernel(name, shape.scalar, site);
      return {
        ...entry,
        kind: 'scalar',
        topic: 'conditions',
        deterministic: false,
        signatures: [{ ...anyArguments, kernel, failsOn: 'any' }],
      };
    }
    case 'group': {
      const group = (site: CallSite): GroupFunction => groupFunction(name, shape.group, site);
      const signatures = [{ ...someArguments, group }];
      return { ...entry, kind: 'aggregate', class: 'holistic', ordered: true, signatures };
    }
    default: {
      const reduces = shape.kind === 'reduce';
      const forms = reduces ? reduceForms(shape, shape.returns) : [someArguments];
      return {
        ...entry,
        kind: 'aggregate',
        class: reduces ? 'distributive' : 'algebraic',
        folds: reduces && shape.zero !== undefined,
        signatures: forms.map((form) => ({ ...form, accumulator: (site: CallSite) => accumulator(name, shape, site) })),
      };
    }
  }
}

/** A column with only NULLs has no type to give the result, which is the zero, so the zero's own type stands in. */
function reduceForms({ zero }: CombinerShape, returns: ColumnType | undefined): Signature[] {
  const usual: Signature = { args: ['same'], returns: returns ?? 'same' };
  return zero && !returns ? [{ args: ['null'], returns: typeOfJs(zero())?.kind ?? 'null' }, usual] : [usual];
}

/** Values are single arguments, or with `several`, arrays of them. */
export function combinerOf(name: string, shape: CombinerShape, several: boolean): Combiner<unknown, unknown> {
  const { zero, add, merge } = shape;
  const mergeValue: Method = several ? (state, args) => add(state, ...(args as unknown[])) : add;
  // The first value is copied, since `reduce` may change it and it belongs to the input.
  const createCombiner: Method = zero ? (value) => mergeValue(zero(), value) : (value) => copyState(value, name);
  return { createCombiner, mergeValue, mergeCombiners: merge };
}

function accumulator(name: string, shape: CombinerShape, { types, returns }: CallSite): Accumulator {
  const { zero, finish } = shape;
  const isOneNumber = types.length === 1 && types[0].kind === 'number';
  const result = (state: unknown): Value => cellOf(name, finish(state), returns);
  return new CombinerAccumulator(combinerOf(name, shape, types.length > 1), {
    read: (args, length) => (isOneNumber ? asNumbers(args[0]).values : valuesBetween(args, types, 0, length)),
    result,
    empty: zero && (() => result(zero())),
    column: (results) => columnOf(returns, results),
    owner: name,
  });
}

function groupFunction(name: string, group: Method, { types, returns }: CallSite): GroupFunction {
  return {
    finish(args, offsets) {
      const results = Array.from(offsets.subarray(1), (end, i) =>
        end === offsets[i] ? null : cellOf(name, group(valuesBetween(args, types, offsets[i], end)), returns),
      );
      return columnOf(returns, results);
    },
  };
}

function scalarKernel(name: string, scalar: Method, { types, returns }: CallSite): Kernel {
  return (args, length) => {
    const nulls = args.map(nullsOf).reduce(eitherNull, undefined);
    const results: Value[] = new Array(length);
    for (let row = 0; row < length; row++) {
      results[row] = nulls?.[row] ? null : cellOf(name, scalar(...argumentsAt(args, types, row)), returns);
    }
    return columnOf(returns, results);
  };
}

function argumentsAt(args: readonly Column[], types: readonly Type[], row: number): unknown[] {
  return args.map((column, i) => toArgument(valueAt(column, row), types[i]));
}

/** For each row its argument, or an array of them if there are several. */
function valuesBetween(args: readonly Column[], types: readonly Type[], from: number, to: number): unknown[] {
  const values: unknown[] = new Array(to - from);
  for (let row = from; row < to; row++) {
    values[row - from] = args.length > 1 ? argumentsAt(args, types, row) : toArgument(valueAt(args[0], row), types[0]);
  }
  return values;
}

function cellOf(name: string, result: unknown, returns: Type): Value {
  const cell = fromJs(result, returns);
  if (cell !== undefined) return cell;
  const own = typeOfJs(result);
  const hint = own
    ? `Add returns: '${typeName(own)}' to its definition`
    : 'Return data, and name its type with returns';
  throw new BykeyError(
    'type',
    `The function ${quoted(name)} gave a result of type ${own ? typeName(own) : typeof result} where ${typeName(returns)} was expected. ${hint}.`,
  );
}
