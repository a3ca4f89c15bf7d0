import { type Column, columnOf, valuesOf } from '../../data/column';
import { quoted, SqlError } from '../../data/errors';
import { foldName } from '../../data/names';
import { fromJs, typeOfJs } from '../../data/types/definitions';
import type { Type, Value } from '../../data/types/type';
import { BIGINT, isNumeric, JSON_TYPE, NUMBER, sameType } from '../../data/types/type';
import { isList } from '../../data/values';
import { fractionsLabel } from '../../planner/fractions';
import type { Path } from '../../planner/plan';
import { SchemaChanged } from '../../sources/table';

/** The signal that a path or an exact cast has met a value for which `label` needs `type`. */
export function widening(label: string, type: Type): SchemaChanged {
  return new SchemaChanged('', { kind: 'expression', label, type });
}

/** The types that paths were found to need, by label. */
export type Widenings = Map<string, Type>;

export function noteWidening(widenings: Widenings, label: string, type: Type): void {
  const before = widenings.get(label) ?? type;
  widenings.set(label, sameType(before, type) ? type : isNumeric(before) && isNumeric(type) ? BIGINT : JSON_TYPE);
}

/** With `widenings`, a value that does not fit is noted there and read as NULL, so that one pass can find them all. */
export function followPath(path: Path, column: Column, widenings?: Widenings): Column {
  const misfit = (label: string, type: Type): null => {
    if (!widenings) throw widening(label, type);
    noteWidening(widenings, label, type);
    return null;
  };
  const cells = valuesOf(column).map((value) => {
    const found = path.keys.reduce((inner: unknown, key) => member(inner, key, path), value);
    if (typeof found === 'bigint' && path.type.kind === 'number') {
      if (path.numbers === 'fractions') return Number(found);
      return misfit(path.label, BIGINT);
    }
    const cell = fromJs(found, path.type);
    if (cell !== undefined) return cell;
    const own = typeOfJs(found);
    if (own === undefined) return null;
    if (own.kind === 'number' && path.numbers === 'whole') return misfit(fractionsLabel(path), NUMBER);
    return misfit(path.label, path.type.kind === 'null' ? own : JSON_TYPE);
  });
  return columnOf(path.type, cells satisfies Value[]);
}

/** Keys match as column names do: exactly, or else without regard to case. */
export function member(value: unknown, key: string | number, { at }: Pick<Path, 'at'>): unknown {
  if (typeof value !== 'object' || value === null) return undefined;
  if (isList(value)) return typeof key === 'number' && key !== 0 ? value.at(key > 0 ? key - 1 : key) : undefined;
  if (value instanceof Map) return value.get(key);
  const members = value as Readonly<Record<string, unknown>>;
  if (Object.hasOwn(value, key) || (key in value && !(key in Object.prototype))) return members[key];
  const folded = foldName(String(key));
  const [match, other] = Object.keys(value).filter((name) => foldName(name) === folded);
  if (other === undefined) return match === undefined ? undefined : members[match];
  throw new SqlError('name', `This could be ${quoted(match)} or ${quoted(other)}. Write it in the exact case.`, at);
}
