import { type Column, valueAt } from '../../data/column';
import { NULL_CODE } from '../../data/dictionary';
import type { Value } from '../../data/types/type';
import { compareValues } from '../../data/values';

/** Finds where sorted rows change, across the batches that they come in. */
export class Changes {
  private last: readonly Value[] | undefined;

  /** A 1 for each row whose keys differ from those of the row before it, and for the very first. */
  next(keys: readonly Column[], length: number): Uint8Array {
    const changes = new Uint8Array(length);
    for (const key of keys) markChanges(key, changes);
    changes[0] = this.last?.every((value, i) => compareValues(value, valueAt(keys[i], 0)) === 0) ? 0 : 1;
    this.last = keys.map((key) => valueAt(key, length - 1));
    return changes;
  }
}

function markChanges(column: Column, changes: Uint8Array): void {
  if (column.kind === 'text') {
    const { codes, dictionary } = column;
    for (let row = 1; row < changes.length; row++) {
      const [code, before] = [codes[row], codes[row - 1]];
      if (code === before) continue;
      if (
        code === NULL_CODE ||
        before === NULL_CODE ||
        !dictionary.plain ||
        !dictionary.equals(code, dictionary, before)
      )
        changes[row] = 1;
    }
    return;
  }
  for (let row = 1; row < changes.length; row++) {
    if (compareValues(valueAt(column, row), valueAt(column, row - 1)) !== 0) changes[row] = 1;
  }
}
