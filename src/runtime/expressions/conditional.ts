import { sequence } from '../../data/arrays';
import type { Batch } from '../../data/batch';
import { asNumbers, type Column, lengthOf, numberColumn } from '../../data/column';
import { concat, concatIntegers } from '../../data/concat';
import { take } from '../../data/rearrange';
import { complement, narrowed, type Selection, whereNotNull, whereTrue } from './selection';

/** Computes an expression for some rows of a batch. Rows that are not selected can raise no error. */
export type Evaluator = (batch: Batch, rows?: Selection) => Column;

/** AND is decided by a 0 and OR by a 1. Each argument sees only the rows that are still undecided. */
export function connective(args: readonly Evaluator[], decisive: 0 | 1): Evaluator {
  return (batch, rows) => {
    const length = rows?.length ?? batch.length;
    const result = new Float64Array(length).fill(1 - decisive);
    let unknown: Uint8Array | undefined;
    let open = sequence(length);
    for (let i = 0; i < args.length && open.length > 0; i++) {
      const { values, nulls } = asNumbers(args[i](batch, open.length === length ? rows : narrowed(rows, open)));
      let count = 0;
      for (let j = 0; j < open.length; j++) {
        const position = open[j];
        if (nulls !== undefined && nulls[j] === 1) {
          unknown ??= new Uint8Array(length);
          unknown[position] = 1;
        } else if (values[j] === decisive) {
          result[position] = decisive;
          if (unknown) unknown[position] = 0;
          continue;
        }
        open[count++] = position;
      }
      open = open.subarray(0, count);
    }
    return numberColumn(result, unknown);
  };
}

/** Given the rows that are still open, settles some: their positions among those rows, and their values. */
type Branch = (batch: Batch, rows: Int32Array) => { positions: Int32Array; column: Column | undefined };

export function caseOf(branches: readonly { when: Evaluator; result: Evaluator }[], otherwise: Evaluator): Evaluator {
  const settle = branches.map(({ when, result }): Branch => {
    return (batch, rows) => {
      const positions = whereTrue(when(batch, rows.length === batch.length ? undefined : rows));
      return { positions, column: positions.length > 0 ? result(batch, narrowed(rows, positions)) : undefined };
    };
  });
  return firstOf(settle, otherwise);
}

export function coalesce(args: readonly Evaluator[]): Evaluator {
  const settle = args.slice(0, -1).map((arg): Branch => {
    return (batch, rows) => {
      const column = arg(batch, rows.length === batch.length ? undefined : rows);
      const positions = whereNotNull(column, rows.length);
      return { positions, column: positions.length === lengthOf(column) ? column : take(column, positions) };
    };
  });
  return firstOf(settle, args[args.length - 1]);
}

function firstOf(branches: readonly Branch[], otherwise: Evaluator): Evaluator {
  return (batch, rows) => {
    const columns: Column[] = [];
    const places: Int32Array[] = [];
    let open = sequence(rows?.length ?? batch.length);
    for (let i = 0; i < branches.length && open.length > 0; i++) {
      const { positions, column } = branches[i](batch, narrowed(rows, open));
      if (!column || positions.length === 0) continue;
      columns.push(column);
      places.push(narrowed(open, positions));
      open = narrowed(open, complement(positions, open.length));
    }
    if (open.length > 0 || columns.length === 0) {
      columns.push(otherwise(batch, narrowed(rows, open)));
      places.push(open);
    }
    return columns.length === 1 ? columns[0] : concat(columns, concatIntegers(places));
  };
}
