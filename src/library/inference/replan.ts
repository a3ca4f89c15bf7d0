import { BykeyError } from '../../data/errors';
import type { Pause } from '../../data/flow';
import type { Plan } from '../../planner/plan';
import { SchemaChanged } from '../../sources/table';
import type { Backend } from '../backends/backend';
import { withWhyText } from './why-text';

/**
 * Plans a query and gives the plan to `use`. Types come from samples, so a late value may not fit them. Then the back
 * end widens its types, and `use` starts again with a new plan. The answer is the same as if the types had been known
 * from the start. `canRestart` turns false once rows have been delivered, which makes such a value an error.
 */
export function* replanning<Item, T>(
  backend: Pick<Backend, 'plan' | 'learnFrom' | 'schemas' | 'tooLate'>,
  use: (plan: Plan) => Iterable<Item, T, void>,
  canRestart = (): boolean => true,
): Generator<Item | Pause, T, void> {
  for (;;) {
    let plan: Plan | undefined;
    try {
      plan = yield* backend.plan();
      return yield* use(plan);
    } catch (error) {
      const changed = error instanceof SchemaChanged;
      if (canRestart() && ((changed && !error.change) || (yield* backend.learnFrom(error)))) continue;
      if (changed) throw new BykeyError('type', error.message || backend.tooLate);
      throw plan ? withWhyText(error, plan, backend.schemas()) : error;
    }
  }
}
