import { valueAt } from '../../data/column';
import type { Task } from '../../data/flow';
import { drain } from '../../data/flow';
import type { Value } from '../../data/types/type';
import type { Plan } from '../../planner/plan';
import type { Backend, Request } from '../backends/backend';

/** A PIVOT without a list of values takes its columns from the data, so planning first runs the plans that find them. */
export function findingPivotValues(backend: Backend, { pivots }: Request): Backend {
  const planOnce = backend.plan;
  function* plan(): Task<Plan> {
    for (;;) {
      const next = yield* planOnce();
      if (next.kind !== 'limit' || next.pivot === undefined) return next;
      const rows: Value[][] = [];
      yield* drain(backend.run(next), ({ length, columns }) => {
        for (let row = 0; row < length; row++) rows.push(columns.map((column) => valueAt(column, row)));
      });
      pivots.set(next.pivot, rows);
    }
  }
  return Object.assign(backend, { plan });
}
