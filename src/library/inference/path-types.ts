import { valuesOf } from '../../data/column';
import { quoted, SqlError } from '../../data/errors';
import { type Flow, isBatch, type Task } from '../../data/flow';
import { didYouMean, foldName } from '../../data/names';
import { typeOfJs } from '../../data/types/definitions';
import type { Type } from '../../data/types/type';
import { NULL_TYPE } from '../../data/types/type';
import type { Path } from '../../planner/plan';
import { member } from '../../runtime/expressions/path';

/** The most keys that are remembered, to suggest one. */
const MOST_KEYS = 1000;

/** A path that starts from a table's column. */
export interface TablePath extends Pick<Path, 'label' | 'keys' | 'at'> {
  readonly table: string;
  readonly column: string;
}

export function tablePath(label: string, at: Path['at']): TablePath | undefined {
  if (!label.startsWith('[')) return undefined;
  const [table, column, ...keys] = JSON.parse(label) as [string, string, ...Path['keys']];
  return { label, table, column, keys, at };
}

/** The type of the first value at each path, from one pass over `columns`. A key that no row has is a name error, unless `lenient`. */
export function* probePaths(
  paths: readonly TablePath[],
  columns: readonly string[],
  rows: Flow,
  lenient = false,
): Task<Type[]> {
  const probes = paths.map((path) => new Probe(path));
  let searching = probes;
  for (const item of rows) {
    if (isBatch(item)) {
      const values = item.columns.map(valuesOf);
      searching = searching.filter(
        (probe) => !values[columns.indexOf(probe.path.column)].some((value) => probe.finds(value)),
      );
      if (searching.length === 0) break;
    }
    yield isBatch(item) ? undefined : item;
  }
  return probes.map((probe) => (lenient ? probe.type : probe.result()));
}

/** Looks for the first value at one path. */
class Probe {
  type: Type = NULL_TYPE;
  /** The furthest step that any value allowed, and the keys that were there. */
  private deepest = -1;
  private siblings = new Set<string>();

  constructor(readonly path: TablePath) {}

  finds(whole: unknown): boolean {
    const { path } = this;
    let [value, depth] = [whole, 0];
    for (; depth < path.keys.length && typeof value === 'object' && value !== null; depth++) {
      if (depth > this.deepest) [this.deepest, this.siblings] = [depth, new Set()];
      if (depth === this.deepest && this.siblings.size < MOST_KEYS) for (const key in value) this.siblings.add(key);
      value = member(value, path.keys[depth], path);
    }
    if (depth === path.keys.length) this.type = typeOfJs(value) ?? NULL_TYPE;
    return this.type.kind !== 'null';
  }

  result(): Type {
    const { path, siblings, type } = this;
    const key = path.keys[this.deepest];
    if (type.kind !== 'null' || typeof key !== 'string' || siblings.size >= MOST_KEYS) return type;
    if ([...siblings].some((other) => foldName(other) === foldName(key))) return type;
    throw new SqlError('name', `No row has the key ${quoted(key)} here.${didYouMean(key, siblings)}`, path.at);
  }
}
