import type { Plan, Scan } from '../../planner/plan';
import { exprsOf, inputsOf, within } from '../../planner/walk';
import { streamedSide } from '../../runtime/join/sides';
import type { ScanRequest } from '../../sources/table';

/** Columns of one table whose types a plan relies on, and the new columns that would change that plan. */
export interface UnconfirmedColumns extends Pick<ScanRequest, 'columns' | 'watch'> {
  readonly table: string;
}

export function columnsOf({ table, fields, watch }: Scan): UnconfirmedColumns {
  return { table, columns: [...new Set(fields.map(({ name }) => name))], watch };
}

/** The scans whose first rows reach the result before the last are read, and whether a LIMIT may end each early. */
export function streamedScans(plan: Plan, limited = false): { scan: Scan; limited: boolean }[] {
  switch (plan.kind) {
    case 'scan':
      return [{ scan: plan, limited }];
    case 'values':
    case 'shared':
    case 'aggregate':
    case 'window':
    case 'sort':
      return [];
    case 'join':
      return streamedScans(plan[streamedSide(plan)], limited);
    case 'limit':
      return streamedScans(plan.input, true);
    case 'filter':
    case 'project':
    case 'flatMap':
    case 'union':
      return inputsOf(plan).flatMap((input) => streamedScans(input, limited));
  }
}

/** The scans that an EXISTS abandons at its first row, although a later row could change their types. */
export function scansCutShort(nodes: readonly Plan[]): Scan[] {
  return within(nodes.flatMap(exprsOf)).flatMap((expr) =>
    expr.kind === 'subquery' && expr.use === 'exists' ? streamedScans(expr.plan).map(({ scan }) => scan) : [],
  );
}
