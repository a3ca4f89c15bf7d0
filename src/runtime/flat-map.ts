import { sequence } from '../data/arrays';
import type { Batch } from '../data/batch';
import { BATCH_ROWS } from '../data/batch';
import type { Column } from '../data/column';
import { boxedColumn, constantColumn, numberColumn, valueAt, valuesOf } from '../data/column';
import { concat } from '../data/concat';
import { BykeyError, placed, quoted } from '../data/errors';
import type { Flow } from '../data/flow';
import { isBatch } from '../data/flow';
import { take } from '../data/rearrange';
import type { Value } from '../data/types/type';
import { jsonText } from '../data/values';
import { seriesOf } from '../functions/scalars/series';
import type { Field, FlatMap } from '../planner/plan';
import type { Environment } from './expressions/compile';
import { Compiler } from './expressions/compile';
import type { Selection } from './expressions/selection';

/** Some made rows: for each, the input row that it came from, and the columns of `FlatMap.made`. */
interface Made {
  readonly origins: Int32Array;
  readonly columns: readonly Column[];
}

/** Gives the rows that a batch of arguments makes, in order, a batch at a time. */
type Generator = (args: Batch, node: FlatMap) => Iterable<Made>;

/** Streams the made rows, so that memory does not grow with how many one input row makes. */
export function* flatMap(node: FlatMap, input: Flow, environment: Environment): Flow {
  const all = [...node.input.fields, ...node.made];
  const positions = new Map(all.map(({ id }, position) => [id, position]));
  const argsOf = new Compiler(node.input.fields, environment).projection(node.args);
  const matches = node.outer && new Compiler(all, environment).predicate(node.outer);
  const joined = (batch: Batch, { origins, columns }: Made, fields: readonly Field[]): Batch => ({
    length: origins.length,
    columns: fields.map(({ id }) => {
      const position = positions.get(id) as number;
      return columns[position - node.input.fields.length] ?? take(batch.columns[position], origins);
    }),
  });
  for (const item of input) {
    if (!isBatch(item)) {
      yield item;
      continue;
    }
    let parts = GENERATORS[node.generator](argsOf(item), node);
    if (matches) parts = leftJoined(parts, item.length, node, (made) => matches(joined(item, made, all)));
    try {
      for (const made of parts) yield made.origins.length > 0 ? joined(item, made, node.fields) : undefined;
    } catch (error) {
      throw placed(error, node.at);
    }
    yield;
  }
}

/** Keeps the made rows that match, and puts a row of NULLs in the place of each input row that has none. */
function* leftJoined(
  parts: Iterable<Made>,
  length: number,
  { made }: FlatMap,
  matching: (made: Made) => Selection,
): Iterable<Made> {
  let next = 0;
  for (const part of parts) {
    const [origins, rows]: number[][] = [[], []];
    for (const row of matching(part) ?? sequence(part.origins.length)) {
      const origin = part.origins[row];
      for (; next < origin; next++) rows[origins.push(next) - 1] = -1;
      rows[origins.push(origin) - 1] = row;
      next = origin + 1;
    }
    yield {
      origins: Int32Array.from(origins),
      columns: part.columns.map((column) => take(column, Int32Array.from(rows))),
    };
  }
  const origins = sequence(length).subarray(next);
  yield { origins, columns: made.map(({ type }) => constantColumn(type, null, origins.length)) };
}

/** Copies each of `length` rows for as long as it `has` another, and numbers the copies. `place` is in the next batch. */
function* copies(
  length: number,
  has: (row: number, ordinal: number, place: number) => boolean,
): Iterable<{ origins: Int32Array; ordinals: Float64Array }> {
  let [origins, ordinals, size] = [new Int32Array(BATCH_ROWS), new Float64Array(BATCH_ROWS), 0];
  for (let row = 0; row < length; row++) {
    for (let ordinal = 1; has(row, ordinal, size); ordinal++) {
      origins[size] = row;
      ordinals[size++] = ordinal;
      if (size < BATCH_ROWS) continue;
      yield { origins, ordinals };
      [origins, ordinals, size] = [new Int32Array(BATCH_ROWS), new Float64Array(BATCH_ROWS), 0];
    }
  }
  if (size > 0) yield { origins: origins.subarray(0, size), ordinals: ordinals.subarray(0, size) };
}

const unnest: Generator = function* ({ length, columns }) {
  const arrays = columns.map((column) => valuesOf(column).map(itemsOf));
  for (const { origins, ordinals } of copies(length, (row, n) => arrays.some((own) => n <= own[row].length))) {
    const items = arrays.map((own) => boxedColumn(Array.from(origins, (row, i) => own[row][ordinals[i] - 1] ?? null)));
    yield { origins, columns: [...items, numberColumn(ordinals)] };
  }
};

function itemsOf(value: Value): readonly Value[] {
  if (value === null || Array.isArray(value)) return value ?? [];
  const message = `UNNEST needs an array, not ${quoted(jsonText(value))}. Name the array inside it, as in x.items.`;
  throw new BykeyError('type', message);
}

const unpivot: Generator = function* ({ length, columns }, { made }) {
  const width = made.length - 1;
  if (columns.length === 0) return;
  const stacks = made.slice(0, width).map((_, i) => concat(columns.filter((_, position) => position % width === i)));
  for (const { origins, ordinals } of copies(length, (_, n) => n * width <= columns.length)) {
    const rows = origins.map((row, i) => (ordinals[i] - 1) * length + row);
    yield { origins, columns: [...stacks.map((stack) => take(stack, rows)), numberColumn(ordinals)] };
  }
};

const series: Generator = function* ({ length, columns }, node) {
  const values = new Float64Array(BATCH_ROWS);
  let next: () => number | undefined;
  const has = (row: number, ordinal: number, place: number): boolean => {
    if (ordinal === 1)
      next = seriesOf(
        columns.map((column) => valueAt(column, row)),
        node.generator === 'generate_series',
        node.zone,
      );
    const value = next();
    values[place] = value ?? 0;
    return value !== undefined;
  };
  for (const { origins, ordinals } of copies(length, has)) {
    yield { origins, columns: [numberColumn(values.slice(0, origins.length)), numberColumn(ordinals)] };
  }
};

const GENERATORS: Readonly<Record<FlatMap['generator'], Generator>> = {
  unnest,
  unpivot,
  range: series,
  generate_series: series,
};
