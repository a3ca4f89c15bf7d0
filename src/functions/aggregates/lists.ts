import { boxedColumn, type Column, columnOf, valueAt } from '../../data/column';
import { BykeyError } from '../../data/errors';
import { toMember, toText } from '../../data/types/definitions';
import type { Value } from '../../data/types/type';
import { TEXT } from '../../data/types/type';
import type { AggregateFunction, CallSite, GroupFunction } from '../definition';

/** Each group's values as an array, converted one by one, or NULL for a group with none. */
function listsOf<T>(column: Column, offsets: Int32Array, convert: (value: Value) => T): (T[] | null)[] {
  return Array.from(offsets.subarray(1), (end, group) => {
    const list: T[] = [];
    for (let row = offsets[group]; row < end; row++) list.push(convert(valueAt(column, row)));
    return list.length === 0 ? null : list;
  });
}

function arrays({ types: [type] }: CallSite): GroupFunction {
  return { finish: ([column], offsets) => boxedColumn(listsOf(column, offsets, (value) => toMember(value, type))) };
}

function strings({ types, constants, zone }: CallSite): GroupFunction {
  const separator = types.length === 1 ? ',' : String(constants[1] ?? '');
  return {
    finish([column], offsets) {
      const lists = listsOf(column, offsets, (value) => toText(value, types[0], zone));
      const texts = lists.map((list) => list && joined(list, separator));
      return columnOf(TEXT, texts);
    },
  };
}

function joined(parts: readonly string[], separator: string): string {
  try {
    return parts.join(separator);
  } catch (cause) {
    const message = 'A result of STRING_AGG is longer than a string can be. Filter the rows or use finer groups.';
    throw new BykeyError('limit', message, { cause });
  }
}

export const LISTS: readonly AggregateFunction[] = [
  {
    kind: 'aggregate',
    name: 'array_agg',
    aliases: ['list'],
    class: 'holistic',
    usage: 'ARRAY_AGG(x)',
    help: 'The values as an array, NULLs included.',
    keepsNulls: [0],
    ordered: true,
    signatures: [{ args: ['any'], returns: 'json', group: arrays }],
  },
  {
    kind: 'aggregate',
    name: 'string_agg',
    aliases: ['group_concat', 'listagg'],
    class: 'holistic',
    usage: 'STRING_AGG(x [, separator])',
    help: 'The values as text, joined by the separator, which is a comma unless given.',
    ordered: true,
    signatures: [
      { args: ['any'], returns: 'text', group: strings },
      { args: ['any', 'text'], returns: 'text', settings: 1, group: strings },
    ],
  },
];
