// The two halves of PIVOT, which SQL cannot name. Going through a map costs the same for a row however many columns
// there are, where a FILTER for each column would test every row against them all.

import { asBoxed, boxedColumn, columnOf, valueAt } from '../data/column';
import type { Value } from '../data/types/type';
import { identityText } from '../data/values';
import type { CallSite, GroupFunction, Kernel, SqlFunction } from './definition';

/** A group's results, as the engine holds them, by the `identityText` of their keys. */
type Cells = ReadonlyMap<string, Value>;

const collect: GroupFunction = {
  finish([results, ...keys], offsets) {
    const groups = Array.from(offsets.subarray(1), (end, group): Cells => {
      const cells = new Map<string, Value>();
      for (let row = offsets[group]; row < end; row++) {
        cells.set(identityText(keys.map((key) => valueAt(key, row))), valueAt(results, row));
      }
      return cells;
    });
    return boxedColumn(groups);
  },
};

function pick({ constants: [, key, fallback = null], returns }: CallSite): Kernel {
  const cellOf = (cells: Cells): Value => (cells.has(String(key)) ? (cells.get(String(key)) as Value) : fallback);
  return ([groups]) => columnOf(returns, (asBoxed(groups).values as readonly Cells[]).map(cellOf));
}

export const PIVOT_FUNCTIONS: readonly SqlFunction[] = [
  {
    kind: 'aggregate',
    name: 'pivot cells',
    class: 'holistic',
    usage: 'PIVOT CELLS(result, key, …)',
    help: "A group's results by their keys.",
    keepsNulls: { includes: () => true },
    signatures: [{ args: ['any'], rest: 'any', returns: 'json', group: () => collect }],
  },
  {
    kind: 'scalar',
    topic: 'json',
    name: 'pivot cell',
    usage: 'PIVOT CELL(cells, key, fallback)',
    help: 'The result for a key, or the fallback if the group has none.',
    deterministic: true,
    signatures: [{ args: ['json', 'text', 'same'], returns: 'same', kernel: pick }],
  },
];
