import { type Flow, isBatch } from '../../data/flow';
import type { Expr, Plan } from '../../planner/plan';
import { exprsOf, within } from '../../planner/walk';
import { BatchBuffer } from '../../runtime/memory/batch-buffer';
import { SchemaChanged } from '../../sources/table';
import type { SchemaInference } from './schema-inference';
import { columnsOf, streamedScans } from './unconfirmed';

/** A result that ends within this size has confirmed its own types, and costs no second pass. */
const HELD_BYTES = 4 * 2 ** 20;

/**
 * Wraps `run` for a stream, which cannot take rows back. While a type is unconfirmed, the first rows are held. If
 * there are more, the types are confirmed and the query starts again. A table that is read once gets no such check.
 */
export function holdingBack(run: (plan: Plan) => Flow, inference: SchemaInference): (plan: Plan) => Flow {
  let hadDryRun = false;
  return function* (plan) {
    if (inference.scans.some(({ table }) => inference.isOnce(table))) return yield* run(plan);
    const unconfirmed = streamedScans(plan).filter(({ scan }) => inference.isUnconfirmed(columnsOf(scan)));
    // An inference scan cannot check an expression, and would read past a LIMIT. A dry run of the query does both.
    const needsDryRun =
      !hadDryRun &&
      (inference.scans.some(({ paths }) => paths?.some(Boolean)) ||
        within(inference.nodes.flatMap(exprsOf)).some(mayWiden) ||
        unconfirmed.some((one) => one.limited));
    if (!needsDryRun && unconfirmed.every(({ limited }) => limited)) return yield* run(plan);
    const held = new BatchBuffer();
    for (const item of run(plan)) {
      if (isBatch(item) && held.bytes <= HELD_BYTES) held.add(item);
      if (held.bytes > HELD_BYTES && !needsDryRun) break;
      yield isBatch(item) ? undefined : item;
    }
    if (held.bytes <= HELD_BYTES) return yield* held.take();
    if (needsDryRun) hadDryRun = true;
    else yield* inference.confirm(unconfirmed.flatMap(({ scan, limited }) => (limited ? [] : columnsOf(scan))));
    throw new SchemaChanged();
  };
}

/** Whether the type of an expression is learnt from the values that it meets. */
function mayWiden(expr: Expr): boolean {
  return expr.kind === 'path' || (expr.kind === 'cast' && expr.label !== undefined);
}
