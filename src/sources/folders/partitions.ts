import { BykeyError, escapeControls, quoted } from '../../data/errors';
import { foldName } from '../../data/names';
import { parseTimestamp } from '../../data/time';
import type { Type, Value } from '../../data/types/type';
import { BIGINT, BOOLEAN, DATE, NULL_TYPE, NUMBER, TEXT, TIMESTAMP, typeName } from '../../data/types/type';
import { parseCell } from '../files/cell';
import { forcedTypes } from '../files/columns';
import type { ReadOptions } from '../files/file';

/** A column whose values come from the paths of a table's files. */
export interface PathColumn {
  readonly name: string;
  readonly type: Type;
  /** By file. */
  readonly values: readonly Value[];
}

const HIVE_NULL = '__HIVE_DEFAULT_PARTITION__';

/** The columns that folders such as `year=2024` stand for. A file that is in no such folder has NULL. */
export function partitionColumns(paths: readonly string[], options: ReadOptions): PathColumn[] {
  const columns = new Map<string, { name: string; texts: (string | null)[] }>();
  paths.forEach((path, index) => {
    for (const folder of path.split(/[/\\]/).slice(0, -1)) {
      const [, key, text] = /^([^=]+)=(.*)$/s.exec(folder) ?? [];
      if (key === undefined) continue;
      const name = unescaped(key);
      const column = columns.get(foldName(name)) ?? { name, texts: paths.map(() => null) };
      column.texts[index] = text === HIVE_NULL ? null : unescaped(text);
      columns.set(foldName(name), column);
    }
  });
  const forced = forcedTypes(
    options,
    Array.from(columns.values(), ({ name }) => name),
  );
  return Array.from(columns.values(), ({ name, texts }) => {
    const type = forced.get(name) ?? typeOf(texts);
    const values = texts.map((text, index) => {
      if (text === null || options.nulls?.includes(text) || (type.kind !== 'text' && isNull(text))) return null;
      const value = parseCell(text, type, {
        zone: options.zone,
        dateFormat: forced.has(name) ? options.dateFormat : undefined,
      });
      if (value !== undefined) return value;
      const fault = `${escapeControls(paths[index])}: ${quoted(text)} in column ${quoted(name)} is not a ${typeName(type)}`;
      throw new BykeyError('input', `${fault}. Rename the folder, or change the types option (--types).`);
    });
    return { name, type, values };
  });
}

/** Older versions of DuckDB spell NULL so. */
function isNull(text: string): boolean {
  return text === 'NULL' || text === '';
}

/** Only the forms that programs write are typed. As in CSV, a number with a leading zero is a code, and stays text. */
function typeOf(texts: readonly (string | null)[]): Type {
  const present = [...new Set(texts)].filter((text): text is string => text !== null && !isNull(text));
  const all = (pattern: RegExp): boolean => present.every((text) => pattern.test(text));
  if (present.length === 0) return texts.some((text) => text !== null) ? TEXT : NULL_TYPE;
  if (all(/^-?(0|[1-9]\d*)$/)) return present.every((text) => Number.isSafeInteger(Number(text))) ? NUMBER : BIGINT;
  if (all(/^-?(0|[1-9]\d{0,14})(\.\d+(e[-+]?\d+)?)?$/i)) return NUMBER;
  if (all(/^(true|false)$/i)) return BOOLEAN;
  if (!present.every((text) => parseTimestamp(text) !== undefined)) return TEXT;
  return all(/^[\d-]+$/) ? DATE : TIMESTAMP;
}

/** A `%` that begins no escape is itself. */
function unescaped(text: string): string {
  const decoded = text.replace(/(%[\da-f]{2})+/gi, (escapes) => {
    try {
      return decodeURIComponent(escapes);
    } catch {
      return escapes;
    }
  });
  return decoded.normalize('NFC');
}
