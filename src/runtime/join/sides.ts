import type { Batch } from '../../data/batch';
import { type Column, constantColumn, numberColumn } from '../../data/column';
import { take } from '../../data/rearrange';
import { testsExistence } from '../../planner/build';
import type { Field, Join } from '../../planner/plan';
import { whereZero } from '../expressions/selection';

export type Side = Join['broadcast'];

export function streamedSide({ broadcast }: Join): Side {
  return broadcast === 'left' ? 'right' : 'left';
}

/** Whether rows of this side come out by themselves, once it is known which of them have a partner. */
export function givesAlone(join: Join, side: Side): boolean {
  return join.type === 'full' || join.type === side || (side === 'left' && testsExistence(join));
}

/** Whether a row of this side that has no partner is dropped. */
export function needsPartner(join: Join, side: Side): boolean {
  return join.type === 'semi' || !givesAlone(join, side);
}

/** The rows of one side that come out by themselves. `matched` has a 1 for each row that found a partner. */
export function rowsAlone(join: Join, side: Side, batch: Batch, matched: Uint8Array): Batch {
  const rows = join.mark ? undefined : whereZero(join.type === 'semi' ? matched.map((one) => one ^ 1) : matched);
  const { length } = rows ?? batch;
  const positions = new Map(join[side].fields.map(({ id }, position) => [id, position]));
  const column = ({ id, type }: Field): Column => {
    if (id === join.mark?.id) return numberColumn(new Float64Array(matched));
    const own: Column | undefined = batch.columns[positions.get(id) ?? -1];
    if (!own) return constantColumn(type, null, length);
    return rows && length < batch.length ? take(own, rows) : own;
  };
  return { length, columns: join.fields.map(column) };
}
