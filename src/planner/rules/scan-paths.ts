import type { TypeKind } from '../../data/types/type';
import { JSON_TYPE } from '../../data/types/type';
import type { ScanPath } from '../../sources/table';
import { columnRef } from '../build';
import type { ColumnRef, Expr, Field, Path, Plan } from '../plan';
import { exprsOf, mapArgs, mapExprs, mapInputs, nodesOf, within } from '../walk';
import type { Rule } from './rule';

/** The types that readers can give straight from a file's bytes. */
const SCANNED_TYPES: readonly TypeKind[] = ['number', 'text', 'boolean'];

/** Where a query wants only some members of a json column, the scan gives those as columns, and makes no objects. */
export const scanPaths: Rule = (root, { context, schemas, newField }) => {
  const nodes = nodesOf(root, false);
  const exprs = within(nodes.flatMap(exprsOf));
  const paths = exprs.filter((expr) => expr.kind === 'path');
  if (paths.length === 0) return root;
  const passedWhole = [root, ...nodes.flatMap((node) => (node.kind === 'union' ? node.inputs : []))].flatMap(
    ({ fields }) => fields,
  );
  /** By the id of a column: the fields that take its place. */
  const replacements = new Map<number, Field[]>();
  const columns = new Map<Expr, ColumnRef>();
  const scanned = new Map<number, ScanPath & { readonly column: string }>();

  for (const { table, fields } of nodes.filter((node) => node.kind === 'scan')) {
    for (const { id, name } of schemas.get(table)?.readsPaths ? fields : []) {
      const own = paths.filter(({ arg }) => arg.kind === 'column' && arg.id === id);
      const mentions = exprs.filter((expr) => expr.kind === 'column' && expr.id === id);
      if (own.length === 0 || own.length < mentions.length || !own.every(isScannable)) continue;
      const misfit = { kind: 'expression', label: `whole ${JSON.stringify([table, name])}`, type: JSON_TYPE } as const;
      if (passedWhole.some((field) => field.id === id) || context.pathType(misfit.label, own[0].at)) continue;
      const byLabel = new Map<string, Field>();
      for (const path of own) {
        const field = byLabel.get(path.label) ?? newField([name, ...path.keys].join('.'), path.type);
        byLabel.set(path.label, field);
        columns.set(path, columnRef(field));
        scanned.set(field.id, { column: name, keys: path.keys.map(String), type: path.type, misfit });
      }
      replacements.set(id, [...byLabel.values()]);
    }
  }

  const restated = (expr: Expr): Expr => columns.get(expr) ?? mapArgs(expr, restated);
  const visit = (plan: Plan): Plan => {
    const fields = plan.fields.flatMap((field) => replacements.get(field.id) ?? field);
    if (plan.kind !== 'scan') return { ...mapExprs(mapInputs(plan, visit), restated), fields };
    const named = fields.map((field) => ({ ...field, name: scanned.get(field.id)?.column ?? field.name }));
    return { ...plan, fields: named, paths: fields.map(({ id }) => scanned.get(id)) };
  };
  return replacements.size > 0 ? visit(root) : root;
};

function isScannable({ keys, type, numbers }: Path): boolean {
  return !numbers && SCANNED_TYPES.includes(type.kind) && keys.every((key) => typeof key === 'string');
}
