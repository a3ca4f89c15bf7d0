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
import type { Series } from '../functions/scalars/series';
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

/** Copies of input rows: the row of each, and its number among that row's copies, from 1. */
interface Copies {
  readonly origins: Int32Array;
  readonly ordinals: Float64Array;
}

/** `more` says how many copies a row has after those that are `done`. A batch takes them from position `from` on. */
function* copies(length: number, more: (row: number, done: number, from: number) => number): Iterable<Copies> {
  let [row, done] = [0, 0];
  function nextBatch(): Copies {
    const [origins, ordinals] = [new Int32Array(BATCH_ROWS), new Float64Array(BATCH_ROWS)];
    let size = 0;
    while (row < length) {
      const end = Math.min(BATCH_ROWS, size + more(row, done, size));
      for (const first = done + 1 - size; size < end; size++) {
        origins[size] = row;
        ordinals[size] = first + size;
      }
      done = size === BATCH_ROWS ? ordinals[size - 1] : 0;
      if (size === BATCH_ROWS) break;
      row++;
    }
    return { origins: origins.subarray(0, size), ordinals: ordinals.subarray(0, size) };
  }
  while (row < length) yield nextBatch();
}

const unnest: Generator = function* ({ length, columns }) {
  const arrays = columns.map((column) => valuesOf(column).map(itemsOf));
  const longest = (row: number): number => arrays.reduce((most, own) => Math.max(most, own[row].length), 0);
  for (const made of copies(length, (row, done) => longest(row) - done)) {
    yield { origins: made.origins, columns: [...arrays.map((own) => itemsAt(own, made)), numberColumn(made.ordinals)] };
  }
};

function itemsOf(value: Value): readonly Value[] {
  if (value === null || Array.isArray(value)) return value ?? [];
  const message = `UNNEST needs an array, not ${quoted(jsonText(value))}. Name the array inside it, as in x.items.`;
  throw new BykeyError('type', message);
}

function itemsAt(arrays: readonly (readonly Value[])[], { origins, ordinals }: Copies): Column {
  const items: Value[] = new Array(origins.length);
  for (let i = 0; i < items.length; i++) items[i] = arrays[origins[i]][ordinals[i] - 1] ?? null;
  return boxedColumn(items);
}

const unpivot: Generator = function* ({ length, columns }, { made }) {
  const width = made.length - 1;
  if (columns.length === 0) return;
  const stacks = made.slice(0, width).map((_, i) => concat(columns.filter((_, position) => position % width === i)));
  for (const { origins, ordinals } of copies(length, (_, done) => columns.length / width - done)) {
    const rows = new Int32Array(origins.length);
    for (let i = 0; i < rows.length; i++) rows[i] = (ordinals[i] - 1) * length + origins[i];
    yield { origins, columns: [...stacks.map((stack) => take(stack, rows)), numberColumn(ordinals)] };
  }
};

const series: Generator = function* ({ length, columns }, { generator, zone }) {
  const values = new Float64Array(BATCH_ROWS);
  let fill: Series;
  const more = (row: number, done: number, from: number): number => {
    if (done === 0)
      fill = seriesOf(
        columns.map((column) => valueAt(column, row)),
        generator === 'generate_series',
        zone,
      );
    return fill(values, from);
  };
  for (const { origins, ordinals } of copies(length, more)) {
    yield { origins, columns: [numberColumn(values.slice(0, origins.length)), numberColumn(ordinals)] };
  }
};

const GENERATORS: Readonly<Record<FlatMap['generator'], Generator>> = {
  unnest,
  unpivot,
  range: series,
  generate_series: series,
};
