import { BykeyError, quoted, SqlError } from '../../data/errors';
import type { Task } from '../../data/flow';
import { foldName } from '../../data/names';
import type { Type } from '../../data/types/type';
import { commonType, isTemporal, NULL_TYPE, sameType, typeName } from '../../data/types/type';
import { columnRef, constant } from '../../planner/build';
import type { PlanContext } from '../../planner/context';
import type { Aggregate, Expr, Field, Plan, Scan } from '../../planner/plan';
import { argsOf, exprsOf, nodesOf, within } from '../../planner/walk';
import type { Schema, SourceColumn, Table } from '../../sources/table';
import type { Request } from '../backends/backend';
import { SchemaInference } from '../inference/schema-inference';
import type { Session } from '../session';
import { groupingOf, withNode } from './grouping';
/** The types that a view has learnt from all that was added to it. */
export interface Known {
  /** The columns of the growing table that the query uses, and that some addition had. */
  readonly columns: readonly { readonly name: string; readonly type: Type }[];
  /** The types of paths and exact casts, by label. */
  readonly labels: readonly (readonly [string, Type])[];
}

/** Only an addition is scanned. For a result, a name that no addition has had is an error. */
export type Purpose = 'addition' | 'states' | 'result';

export const NOTHING_KNOWN: Known = { columns: [], labels: [] };

export function conflict(what: string, before: Type, now: Type): BykeyError {
  const fault = `${what} was ${typeName(before)} in the rows that were added before, and is now ${typeName(now)}.`;
  return new BykeyError('type', `${fault} Give it one type from the start, with the types option (--types).`);
}

export function knownTogether(a: Known, b: Known): Known {
  const together = (
    what: (key: string) => string,
    keyOf: (name: string) => string,
    entries: Iterable<readonly [string, Type]>,
  ): [string, Type][] => {
    const all = new Map<string, [string, Type]>();
    for (const [name, type] of entries) {
      const [first, before] = all.get(keyOf(name)) ?? [name, type];
      const common = commonType(before, type);
      if (!common) throw conflict(what(name), before, type);
      all.set(keyOf(name), [first, common]);
    }
    return [...all.values()];
  };
  const columns = together(
    (name) => `The column ${quoted(name)}`,
    foldName,
    [...a.columns, ...b.columns].map(({ name, type }) => [name, type]),
  );
  return {
    columns: columns.map(([name, type]) => ({ name, type })),
    labels: together(() => 'A nested value', String, [...a.labels, ...b.labels]),
  };
}

/** Throws if a type has widened in a way that changes what the query took from the earlier rows. */
export function checkWidening(before: Known, now: Known, grouping: Aggregate, sql: string): void {
  const typesOf = ({ columns, labels }: Known): Map<string, readonly [string, Type]> =>
    new Map<string, readonly [string, Type]>([
      ...columns.map(({ name, type }) => [foldName(name), [`The column ${quoted(name)}`, type]] as const),
      ...labels.map(([label, type]) => [label, ['A nested value', type]] as const),
    ]);
  const [old, wide] = [before, now].map(typesOf);
  // A date is written as other text than its midnight is, or than a date inside json.
  const spells = (expr: Expr): boolean =>
    expr.type.kind === 'text' &&
    (expr.kind === 'cast' || (expr.kind === 'call' && /^(\|\||concat)/.test(expr.name))) &&
    argsOf(expr).some(({ type }) => isTemporal(type) || type.kind === 'json');
  for (const [key, [what, type]] of old.size > 0 ? wide : []) {
    const was = old.get(key)?.[1] ?? NULL_TYPE;
    if (sameType(was, type)) continue;
    if (/\btypeof\s*\(/i.test(sql) || (isTemporal(was) && within(nodesOf(grouping).flatMap(exprsOf)).some(spells)))
      throw conflict(what, was, type);
  }
}

/**
 * Plans a view's query over one addition to its growing table, as if that table held all the additions: its columns
 * have the types that fit them all, and one that this addition lacks is NULL.
 */
export class GrowingInference extends SchemaInference {
  /** Set once a name is found in no addition. A later one may have it. */
  private assumesColumns = false;
  private readonly zone: string | undefined;

  constructor(
    private readonly all: ReadonlyMap<string, Table>,
    private readonly growing: string,
    private readonly before: Known,
    private readonly purpose: Purpose,
    session: Session,
  ) {
    super(all, session);
    this.zone = session.zone;
    for (const [label, type] of before.labels) this.pathTypes.set(label, type);
  }

  get known(): Known {
    const used = this.used.get(this.growing);
    const columns = this.widened().flatMap(({ name, type }) => (used?.has(name) ? { name, type } : []));
    return {
      ...knownTogether({ ...this.before, labels: [] }, { columns, labels: [] }),
      labels: [...this.pathTypes].filter(([, { kind }]) => kind !== 'null'),
    };
  }

  override schemas(): Map<string, Schema> {
    const own = this.own;
    const hasEveryColumn = this.assumesColumns;
    // As if it were endless, so that each addition is joined in the same order.
    return super.schemas().set(this.growing, { ...own, columns: this.widened(), hasEveryColumn, rows: Infinity });
  }

  override *learnFrom(error: unknown): Task<boolean> {
    if (yield* super.learnFrom(error)) return true;
    if (this.purpose === 'result' && this.before.columns.length > 0) return false;
    if (this.assumesColumns || !(error instanceof SqlError) || error.code !== 'name') return false;
    this.assumesColumns = true;
    return true;
  }

  protected override planOnce(request: Request, hooks: Pick<PlanContext, 'used' | 'pathType'>): Plan {
    const used = (table: string, column: string): void => {
      hooks.used(table, column);
      const [own, before] = [this.own.columns, this.before.columns].map((columns) =>
        columns.find(({ name }) => foldName(name) === foldName(column)),
      );
      if (table === this.growing && own && before && !commonType(before.type, own.type))
        throw conflict(`The column ${quoted(column)}`, before.type, own.type);
    };
    const plan = super.planOnce(request, { ...hooks, used });
    const kept = withNode(plan, (node) =>
      this.purpose === 'addition' && node.kind === 'scan' && node.table === this.growing ? this.conformed(node) : node,
    );
    // The plan is this call's own, so it may be marked in place.
    Object.assign(groupingOf(kept, this.growing), { keepsStates: true });
    return kept;
  }

  protected override mayLackKeys(table: string): boolean {
    return table === this.growing;
  }

  private get own(): Schema {
    return (this.all.get(this.growing) as Table).schema;
  }

  /** The known columns in their order and by their names, and then those that are new. */
  private widened(): SourceColumn[] {
    const rest = [...this.own.columns];
    const known = this.before.columns.map(({ name, type }): SourceColumn => {
      const at = rest.findIndex((own) => own.name === this.ownName(name));
      const [own] = at < 0 ? [] : rest.splice(at, 1);
      return {
        ...own,
        certain: own?.certain ?? !this.own.open,
        name,
        type: commonType(type, own?.type ?? NULL_TYPE) ?? type,
      };
    });
    return [...known, ...rest];
  }

  private ownName(name: string): string | undefined {
    const { columns } = this.own;
    return (columns.find((own) => own.name === name) ?? columns.find((own) => foldName(own.name) === foldName(name)))
      ?.name;
  }

  /** A scan of the addition's own columns and types, under a step that gives those which the plan expects. */
  private conformed(scan: Scan): Plan {
    const at = { start: 0, end: 0 };
    const sources = scan.fields.map((field, i): Field | undefined => {
      const own = this.own.columns.find(({ name }) => name === this.ownName(field.name));
      return own && { id: -1 - field.id, name: own.name, type: scan.paths?.[i] ? field.type : own.type };
    });
    if (sources.every((own, i) => own?.name === scan.fields[i].name && sameType(own.type, scan.fields[i].type)))
      return scan;
    const missing = scan.fields.filter((_, i) => !sources[i]).map(({ name }) => foldName(name));
    const watch = scan.watch === 'all' || !this.own.open ? scan.watch : [...scan.watch, ...missing];
    const input: Scan = {
      ...scan,
      fields: sources.filter((own) => own !== undefined),
      paths: scan.paths?.filter((_, i) => sources[i]),
      uses: undefined,
      bounds: [],
      watch,
    };
    const exprs = scan.fields.map(({ type }, i): Expr => {
      const own = sources[i];
      if (!own || sameType(own.type, type)) return own ? columnRef(own) : constant(null, type);
      return { kind: 'cast', arg: columnRef(own), type, mode: 'exact', at, zone: this.zone };
    });
    return { kind: 'project', input, exprs, fields: scan.fields };
  }
}
