import { quoted } from '../../data/errors';
import { foldName } from '../../data/names';
import type { Type } from '../../data/types/type';
import { commonType, NULL_TYPE, NUMBER, TEXT, typeNamed } from '../../data/types/type';
import type { FileOptions } from './file';
import type { FileColumn } from './format';

/** The columns of one name in several files. */
export interface MatchedColumn {
  readonly name: string;
  /** By the file's place in the table. */
  readonly members: Map<number, FileColumn>;
}

/** Matches columns by name, in order of first appearance. As in SQL, case matters only where it tells two apart. */
export function matchColumns(files: readonly (readonly FileColumn[])[]): MatchedColumn[] {
  const exact = new Map<string, MatchedColumn>();
  const folded = new Map<string, MatchedColumn>();
  files.forEach((columns, index) => {
    const names = new Set(columns.map(({ name }) => name));
    for (const column of columns) {
      const near = folded.get(foldName(column.name));
      let match =
        exact.get(column.name) ?? (near && !names.has(near.name) && !near.members.has(index) ? near : undefined);
      if (!match) {
        match = { name: column.name, members: new Map() };
        exact.set(column.name, match);
        if (!near) folded.set(foldName(column.name), match);
      }
      match.members.set(index, column);
    }
  });
  return [...exact.values()];
}

/** The type that holds them all, which at worst is text. */
export function widestType(columns: readonly FileColumn[]): Type {
  let widest: Type = NULL_TYPE;
  for (const { type } of columns) widest = commonType(widest, type) ?? TEXT;
  return widest.kind === 'bigint' && columns.some(({ fractions }) => fractions) ? NUMBER : widest;
}

/** The `types` option by exact name. A key that matches none of `names` stays as it is. */
export function forcedTypes({ types = {} }: FileOptions, names: readonly string[]): Map<string, Type> {
  const nameOf = (key: string): string =>
    names.includes(key) ? key : (names.find((name) => foldName(name) === foldName(key)) ?? key);
  return new Map(Object.entries(types).map(([key, type]) => [nameOf(key), typeNamed(type)]));
}

export function currencyWarning(label: string, name: string, [first, second]: readonly string[]): string {
  const fault = `Column ${quoted(name)} of ${label} mixes the currencies ${quoted(first)} and ${quoted(second)}, which were read as plain numbers.`;
  return `${fault} To tell them apart, make it text with the types option (--types).`;
}

export function roundingWarning(label: string, name: string): string {
  const fault = `Column ${quoted(name)} of ${label} holds both fractions and integers past 2^53, so those are rounded.`;
  return `${fault} To keep every digit, make it text with the types option (--types).`;
}
