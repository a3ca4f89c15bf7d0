import { quoted } from '../../data/errors';
import type { Scan } from '../../planner/plan';
import type { ScanRequest, Table } from '../../sources/table';
import { orderWarning } from '../../sources/text-order';
import type { Outcome } from '../stages/partition';

/** What a table has to say of a scan, and what the query's use of its columns adds. A column gets one warning. */
export function scanWarnings(scan: Scan, table: Table, request: ScanRequest, outcomes: readonly Outcome[]): string[] {
  const own = table.warnings(
    request,
    outcomes.map(({ report }) => report),
  );
  const ofUses = (scan.uses ?? []).flatMap(({ isKey, orderedWith }, i) => {
    if (!isKey && !orderedWith) return [];
    const name = [scan.fields[i].name, ...(scan.paths?.[i]?.keys ?? [])].join('.');
    const column = table.schema.columns.find((one) => one.name === name);
    if (column?.declared || own.some((warning) => warning.startsWith(`Column ${quoted(name)} `))) return [];
    if (!orderedWith) return column?.keyWarning ?? [];
    const sample = outcomes.flatMap(({ samples }) => samples?.[i] ?? []);
    return orderWarning(name, sample, orderedWith, table.bytes !== undefined) ?? [];
  });
  return [...own, ...ofUses];
}
