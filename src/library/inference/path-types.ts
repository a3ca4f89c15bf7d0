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

/** The type of the first value at a path, given its column. A key that no row has is a name error. */
export function* probePath(path: TablePath, column: Flow): Task<Type> {
  let deepest = -1;
  let siblings = new Set<string>();
  for (const item of column) {
    for (let value of isBatch(item) ? (valuesOf(item.columns[0]) as unknown[]) : []) {
      let depth = 0;
      for (; depth < path.keys.length && typeof value === 'object' && value !== null; depth++) {
        if (depth > deepest) [deepest, siblings] = [depth, new Set()];
        if (depth === deepest && siblings.size < MOST_KEYS) for (const key in value) siblings.add(key);
        value = member(value, path.keys[depth], path);
      }
      const type = depth === path.keys.length ? (typeOfJs(value) ?? NULL_TYPE) : NULL_TYPE;
      if (type.kind !== 'null') return type;
    }
    yield isBatch(item) ? undefined : item;
  }
  const key = path.keys[deepest];
  if (
    typeof key !== 'string' ||
    siblings.size >= MOST_KEYS ||
    [...siblings].some((other) => foldName(other) === foldName(key))
  )
    return NULL_TYPE;
  throw new SqlError('name', `No row has the key ${quoted(key)} here.${didYouMean(key, siblings)}`, path.at);
}
