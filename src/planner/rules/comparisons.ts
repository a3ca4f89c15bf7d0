import { isNarrow } from '../../data/types/decimal';
import { sameType } from '../../data/types/type';
import type { Bound } from '../../sources/table';
import { conjunctsOf } from '../build';
import type { ColumnRef, Expr } from '../plan';

export interface Comparison extends Omit<Bound, 'column'> {
  readonly column: ColumnRef;
}

const MIRRORS = { '=': '=', '<': '>', '<=': '>=', '>': '<', '>=': '<=' } as const;

/** What `predicate` demands of single columns, each compared with a constant of its own type. */
export function comparisonsIn(predicate: Expr): Comparison[] {
  return conjunctsOf(predicate).flatMap((condition) => {
    if (condition.kind !== 'call' || !isOperator(condition.name)) return [];
    const isMirrored = condition.args[0].kind === 'constant';
    const [side, other] = isMirrored ? condition.args.toReversed() : condition.args;
    // A narrow decimal is held as its double.
    const column =
      side.kind === 'cast' && side.places === undefined && isNarrow(side.arg.type) && side.type.kind === 'number'
        ? side.arg
        : side;
    if (
      column.kind !== 'column' ||
      other.kind !== 'constant' ||
      !sameType(side.type, other.type) ||
      other.type.kind === 'decimal'
    )
      return [];
    if (other.value === null || Number.isNaN(other.value)) return [];
    return { column, operator: isMirrored ? MIRRORS[condition.name] : condition.name, value: other.value };
  });
}

function isOperator(name: string): name is Bound['operator'] {
  return Object.hasOwn(MIRRORS, name);
}
