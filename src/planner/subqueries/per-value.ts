import { SqlError } from '../../data/errors';
import { NUMBER, sameType } from '../../data/types/type';
import {
  asUnion,
  columnRef,
  conjunction,
  conjunctsOf,
  constant,
  filtered,
  joined,
  sharedRows,
  withSides,
} from '../build';
import type { Aggregate, Expr, Field, Join, Limit, Plan } from '../plan';
import { factored } from '../rules/conditions';
import { isEquality } from '../rules/join-conditions';
import { exprsOf, idsIn, inputsOf, mapExprs, mapSortKeys, restated } from '../walk';
import type { Parts } from './parts';

/** The rows that a correlated plan gives for all outer values at once. `values` tell which each row is for. */
export interface ForAll {
  readonly plan: Plan;
  readonly values: readonly Expr[];
}

/**
 * Rewrites a plan that reads outer values into one that is run once, after Neumann and Kemper's "Unnesting Arbitrary
 * Queries". The values become columns at the leaves, and every grouping, window and join above gains them as keys.
 */
export class PerValue {
  private readonly ids: ReadonlySet<number>;
  private readonly correlated = new Map<Plan, boolean>();
  private readonly shared = new Map<Plan, ForAll>();

  constructor(
    /** The fields that stand for the outer values. */
    private readonly outer: readonly Field[],
    /** Makes a table of their distinct combinations. */
    private readonly domain: () => ForAll,
    private readonly parts: Parts,
  ) {
    this.ids = new Set(outer.map(({ id }) => id));
  }

  readsOuter(expr: Expr): boolean {
    return idsIn(expr).some((id) => this.ids.has(id));
  }

  isCorrelated(plan: Plan): boolean {
    const below = plan.kind === 'shared' ? [plan.plan] : inputsOf(plan);
    const answer =
      this.correlated.get(plan) ??
      (exprsOf(plan).some((expr) => this.readsOuter(expr)) || below.some((input) => this.isCorrelated(input)));
    this.correlated.set(plan, answer);
    return answer;
  }

  /** An expression with `values` in place of the outer ones. */
  given(values: readonly Expr[], expr: Expr): Expr {
    return restated(expr, new Map(this.outer.map(({ id }, i) => [id, values[i]])));
  }

  matching(a: readonly Expr[], b: readonly Expr[]): Expr[] {
    return a.map((value, i) => this.parts.isSame(value, b[i]));
  }

  forAll(plan: Plan): ForAll {
    if (!this.isCorrelated(plan)) {
      const domain = this.domain();
      return { plan: joined('inner', plan, domain.plan, []), values: domain.values };
    }
    switch (plan.kind) {
      case 'filter':
        return this.filter(plan.input, factored(plan.predicate, this.parts.binder));
      case 'project': {
        const input = this.forAll(plan.input);
        const exprs = plan.exprs.map((expr) => this.given(input.values, expr));
        return this.projected(input, exprs, plan.fields);
      }
      case 'aggregate':
        return plan.keys.length > 0 ? this.groups(plan) : this.total(plan);
      case 'sort': {
        const [node, { plan: input, values }] = this.overAll(plan, plan.input);
        return { plan: { ...node, input, fields: input.fields }, values };
      }
      case 'window': {
        const [node, { plan: input, values }] = this.overAll(plan, plan.input);
        const fields = [...input.fields, ...plan.fields.slice(-plan.calls.length)];
        return { plan: { ...node, input, fields, partitionBy: [...values, ...node.partitionBy] }, values };
      }
      case 'flatMap': {
        const all = this.forAll(plan.input);
        const { plan: input, values } = this.projected(all, plan.input.fields.map(columnRef), plan.input.fields);
        const node = mapExprs({ ...plan, input }, (expr) => this.given(values, expr));
        return { plan: { ...node, fields: [...input.fields, ...plan.made] }, values };
      }
      case 'limit':
        return this.limit(plan);
      case 'join':
        return this.join(plan);
      case 'union': {
        const inputs = plan.inputs.map((input) => this.withColumns(this.forAll(input), input.fields).plan);
        const added = this.newFields();
        return { plan: { ...plan, inputs, fields: [...plan.fields, ...added] }, values: added.map(columnRef) };
      }
      case 'values':
        return this.forAll(asUnion(plan, this.parts.binder.newField));
      case 'shared': {
        const all = this.shared.get(plan.plan) ?? this.withColumns(this.forAll(plan.plan), plan.plan.fields);
        this.shared.set(plan.plan, all);
        const added = this.newFields();
        return { plan: sharedRows(plan.name, all.plan, [...plan.fields, ...added]), values: added.map(columnRef) };
      }
      case 'scan':
        throw new Error('A scan reads no outer value.');
    }
  }

  /**
   * An aggregation without keys, joined to `rows`, and its results. It has a row even for values that have no input,
   * which a grouping lacks, so the results for no rows are filled in.
   */
  withTotal(rows: ForAll, total: Aggregate): [Join, Expr[]] {
    const { parts } = this;
    if (!this.isCorrelated(total)) return [joined('inner', rows.plan, total, []), total.fields.map(columnRef)];
    const [node, input] = this.overAll(total, total.input);
    const [groups, keys, results] = parts.grouped(input.plan, input.values, [
      ...node.aggregates,
      parts.aggregate('count'),
    ]);
    const hasNoRows = parts.call('is null', results[results.length - 1]);
    const filled = node.aggregates.map((call, i): Expr => {
      const result = parts.ofNoRows(call);
      if (result.kind === 'constant' && result.value === null) return results[i];
      if (call.name === 'count') return { kind: 'coalesce', args: [results[i], result], type: call.type };
      return { kind: 'case', branches: [{ when: hasNoRows, result }], otherwise: results[i], type: call.type };
    });
    const reason = 'the subquery is grouped by what it takes from the outer query, so it runs once for all rows';
    return [joined('left', rows.plan, { ...groups, reason }, this.matching(rows.values, keys)), filled];
  }

  /** Where each outer value must equal something of the input's, that takes its place, and no domain is needed. */
  private filter(input: Plan, conditions: readonly Expr[]): ForAll {
    const equals = this.outer.map((field) => conditions.flatMap((one) => this.equalIn(one, field) ?? []).at(0));
    if (this.isCorrelated(input) || !equals.every((equal) => equal !== undefined)) {
      const { plan, values } = this.forAll(input);
      return { plan: filtered(plan, conjunction(conditions.map((one) => this.given(values, one)))), values };
    }
    const values = equals.map(({ value }) => value);
    const rewritten = conditions.map((condition) => {
      const equal = equals.find((one) => one.condition === condition);
      return equal ? this.parts.isNotNull(equal.value) : this.given(values, condition);
    });
    return { plan: filtered(input, conjunction(rewritten)), values };
  }

  private equalIn(condition: Expr, field: Field): { condition: Expr; value: Expr } | undefined {
    if (!isEquality(condition)) return undefined;
    const position = condition.args.findIndex((arg) => arg.kind === 'column' && arg.id === field.id);
    const value = condition.args[1 - position];
    return position >= 0 && !this.readsOuter(value) && sameType(value.type, field.type)
      ? { condition, value }
      : undefined;
  }

  private groups(plan: Aggregate): ForAll {
    if (plan.sets?.some((set) => set.length === 0)) throw this.unsupported('A grand total');
    const [node, { plan: input, values }] = this.overAll(plan, plan.input);
    const added = this.newFields();
    const sets = plan.sets?.map((set) => [...added.keys(), ...set.map((key) => key + added.length)]);
    const keys = [...values, ...node.keys];
    return { plan: { ...node, input, keys, sets, fields: [...added, ...plan.fields] }, values: added.map(columnRef) };
  }

  private total(plan: Aggregate): ForAll {
    if (plan.sets) throw this.unsupported('A grand total');
    const domain = this.domain();
    const [join, results] = this.withTotal(domain, plan);
    return this.projected({ plan: join, values: domain.values }, results, plan.fields);
  }

  /** The first rows for each value are found by numbering them. */
  private limit(plan: Limit): ForAll {
    const { input: below, offset, count } = plan;
    if (below.kind === 'project')
      return this.forAll({ ...below, input: { ...plan, input: below.input, fields: below.input.fields } });
    const { plan: input, values } = this.forAll(below.kind === 'sort' ? below.input : below);
    const order = mapSortKeys(below.kind === 'sort' ? below.keys : [], (key) => this.given(values, key));
    const [numbered, place] = this.parts.numbered(input, values, order);
    const bound = (operator: string, rows: number): Expr => this.parts.call(operator, place, constant(rows, NUMBER));
    const bounds = [
      ...(count < Infinity ? [bound('<=', offset + count)] : []),
      ...(offset > 0 ? [bound('>', offset)] : []),
    ];
    return { plan: filtered(numbered, conjunction(bounds)), values };
  }

  /** A side gets the values if it reads them, or if its rows come out without a partner. */
  private join(join: Join): ForAll {
    const { type } = join;
    const on = conjunctsOf(join.residual);
    if (type === 'inner' && on.some((condition) => this.readsOuter(condition))) {
      return this.forAll(filtered({ ...join, residual: undefined }, join.residual));
    }
    const side = (plan: Plan, isKept: boolean): Partial<ForAll> & { plan: Plan } => {
      if (!isKept && !this.isCorrelated(plan)) return { plan };
      const all = this.forAll(plan);
      // Only a column is sure to be NULL where a row has no partner.
      return type === 'full' ? this.projected(all, plan.fields.map(columnRef), plan.fields) : all;
    };
    const left = side(join.left, type !== 'inner' && type !== 'right');
    const right = side(join.right, type === 'right' || type === 'full');
    const [ours = [], theirs = []] = [left.values, right.values];
    const either = (value: Expr, i: number): Expr => ({ kind: 'coalesce', args: [value, theirs[i]], type: value.type });
    const values = type === 'full' ? ours.map(either) : type === 'right' || !left.values ? theirs : ours;
    const matching = left.values && right.values ? this.matching(ours, theirs) : [];
    const residual = conjunction([...matching, ...on.map((condition) => this.given(values, condition))]);
    return { plan: withSides({ ...join, residual }, left.plan, right.plan), values };
  }

  /** A node whose expressions read the values from its rewritten input, and that input. */
  private overAll<Node extends Plan>(node: Node, input: Plan): [Node, ForAll] {
    const all = this.forAll(input);
    return [mapExprs(node, (expr) => this.given(all.values, expr)) as Node, all];
  }

  /** Computes `fields`, and after them the values. */
  private projected({ plan, values }: ForAll, exprs: readonly Expr[], fields: readonly Field[]): ForAll {
    const added = this.newFields();
    return {
      plan: { kind: 'project', input: plan, exprs: [...exprs, ...values], fields: [...fields, ...added] },
      values: added.map(columnRef),
    };
  }

  /** Just these columns, under new ids, and after them the values. */
  private withColumns(all: ForAll, fields: readonly Field[]): ForAll {
    return this.projected(all, fields.map(columnRef), this.renewed(fields));
  }

  private newFields(): Field[] {
    return this.renewed(this.outer);
  }

  private renewed(fields: readonly Field[]): Field[] {
    return fields.map(({ name, type }) => this.parts.binder.newField(name, type));
  }

  private unsupported(what: string): SqlError {
    const message = `${what} is not supported in a subquery that names a column of the outer query. Use a join.`;
    return new SqlError('unsupported', message, this.parts.at);
  }
}
