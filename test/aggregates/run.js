import { columnOf, valuesOf } from '../../src/data/column';
import { typeNamed } from '../../src/data/types/type';
import { AGGREGATES } from '../../src/functions/aggregates/index';

/** One call of an aggregate, driven as the runtime drives it. Rows are `[group, ...args]`. */
export function callOf(aggregate, types, settings = [], signature = undefined) {
  const definition = typeof aggregate === 'string' ? AGGREGATES.find(({ name }) => name === aggregate) : aggregate;
  const all = [...types, ...settings.map(typeOfSetting)];
  const fits = ({ args }) =>
    args.length === all.length && args.every((arg, i) => ['any', 'same', all[i]].includes(arg));
  const form = signature ?? definition.signatures.find(fits);
  const returns = form.returns === 'same' ? types[0] : form.returns;
  const site = {
    types: all.map(typeNamed),
    constants: [...types.map(() => undefined), ...settings],
    returns: typeNamed(returns),
  };
  const columns = (rows) =>
    types.map((type, i) =>
      columnOf(
        typeNamed(type),
        rows.map((row) => row[i + 1]),
      ),
    );

  const accumulate = (rows, groups, batchRows = 1000) => {
    const accumulator = form.accumulator(site);
    accumulator.grow(groups);
    for (let from = 0; from < rows.length; from += batchRows) {
      const batch = rows.slice(from, from + batchRows);
      accumulator.update(
        Int32Array.from(batch, ([group]) => group),
        columns(batch),
      );
    }
    return accumulator;
  };

  const merge = (partStates, groups, shared = false) => {
    const accumulator = accumulate([], groups);
    const ids = Int32Array.from({ length: groups }, (_, group) => group);
    for (const states of partStates) accumulator.merge(ids, states, shared);
    return accumulator;
  };

  const results = (rows, groups) => {
    if (form.accumulator) return valuesOf(accumulate(rows, groups).finish(groups));
    const offsets = Int32Array.from({ length: groups + 1 }, (_, g) => rows.filter(([group]) => group < g).length);
    return valuesOf(form.group(site).finish(columns(rows.toSorted((a, b) => a[0] - b[0])), offsets));
  };

  return { site, columns, accumulate, merge, results };
}

function typeOfSetting(setting) {
  return { number: 'number', string: 'text', object: 'json' }[typeof setting];
}

/** The result for one group of values, or of arrays of arguments if there are several types. */
export function resultOf(name, types, values, ...settings) {
  const rows = values.map((value) => (types.length > 1 ? [0, ...value] : [0, value]));
  return callOf(name, types, settings).results(rows, 1)[0];
}

/** The same, with the values dealt out in order to several partitions whose states are merged. */
export function mergedResultOf(name, types, values, partitions, ...settings) {
  const call = callOf(name, types, settings);
  const rows = values.map((value) => (types.length > 1 ? [0, ...value] : [0, value]));
  const edge = (i) => Math.floor((i * rows.length) / partitions);
  const states = Array.from({ length: partitions }, (_, i) =>
    call.accumulate(rows.slice(edge(i), edge(i + 1)), 1).states(1),
  );
  return valuesOf(call.merge(states, 1).finish(1))[0];
}
