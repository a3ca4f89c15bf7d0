import { quoted, type Span, SqlError } from '../../data/errors';
import { BOOLEAN, NUMBER } from '../../data/types/type';
import { aggregation, columnRef, constant } from '../build';
import type { Aggregate, ColumnRef, Expr, Field, Path, Plan } from '../plan';
import { idsIn, mapArgs } from '../walk';
import type { Clause } from './clause';
import type { GroupBy } from './group-by';

/** GROUPING gives a bit for each argument, and a number holds this many exactly. */
const MAX_GROUPING_ARGS = 53;

/** The aggregation of one SELECT, and the translation of expressions over its input into ones over its groups. */
export class Groups {
  private readonly keys: GroupBy['keys'];
  private readonly sets: GroupBy['sets'];
  private readonly keyFields: readonly Field[];
  private readonly setField: Field | undefined;
  private readonly positions: ReadonlyMap<string, number>;
  private keyInputs: ReadonlySet<number> | undefined;

  constructor(
    groupBy: GroupBy | undefined,
    private readonly clause: Clause,
  ) {
    const { binder, collector } = clause;
    this.keys = groupBy?.keys ?? [];
    this.sets = groupBy?.sets ?? [[]];
    this.keyFields = this.keys.map(({ name, expr }) =>
      binder.fieldFor(expr.kind === 'column' ? expr.name : name, expr),
    );
    this.setField = this.sets.length > 1 ? binder.newField('grouping set', NUMBER) : undefined;
    this.positions = new Map(this.keys.map(({ expr }, i) => [collector.identities.of(expr), i]));
  }

  plan(input: Plan): Aggregate {
    const collected = [...this.clause.collector.aggregates.values()];
    const fields = [
      ...this.keyFields,
      ...(this.setField ? [this.setField] : []),
      ...collected.map(({ field }) => field),
    ];
    const keys = this.keys.map(({ expr }) => expr);
    const calls = collected.map(({ call }) => call);
    const plan = aggregation(input, keys, calls, fields);
    return this.setField ? { ...plan, sets: this.sets } : plan;
  }

  /** Whether the keys are computed from `column`, at least in part. */
  keysRead(column: Expr): boolean {
    this.keyInputs ??= new Set(this.keys.flatMap(({ expr }) => idsIn(expr)));
    return idsIn(column).some((id) => this.keyInputs?.has(id));
  }

  /** Whether `expr` has one value in each group. */
  covers(expr: Expr): boolean {
    let covered = true;
    this.rewrite(expr, () => {
      covered = false;
    });
    return covered;
  }

  lift(expr: Expr): Expr {
    return this.rewrite(expr, (column, at) => {
      const hint = 'Add it to GROUP BY, or put it inside an aggregate such as ANY_VALUE.';
      const hidden = this.clause.outputs.aliases
        .find(column.name)
        .some((output) => this.clause.collector.isIn(output.expr));
      const note = hidden ? ' Here the name means the column, not the alias.' : '';
      throw new SqlError(
        'name',
        `Column ${quoted(column.name)} is not grouped, so it may have many values in a group.${note} ${hint}`,
        at,
      );
    });
  }

  private rewrite(whole: Expr, onUngrouped: (column: ColumnRef, at: Span) => void): Expr {
    const { collector, outputs } = this.clause;
    const visit = (expr: Expr): Expr => {
      if (expr.kind === 'constant' || (expr.kind === 'column' && this.clause.binder.outerValues.has(expr.id)))
        return expr;
      const key = this.keyFor(expr);
      if (key) return key;
      if (expr.kind === 'column') {
        const grouping = collector.groupings.get(expr.id);
        if (grouping) return this.grouping(grouping.args, grouping.at);
        if (!collector.owns(expr) && !collector.draws?.has(expr))
          onUngrouped(expr, collector.mentions.get(expr) ?? outputs.list[0].at);
        return expr;
      }
      return (expr.kind === 'path' && this.pathFromKey(expr)) || mapArgs(expr, visit);
    };
    return visit(whole);
  }

  /** `a.b.c`, where `a.b` is a key. */
  private pathFromKey(path: Path): Expr | undefined {
    for (let depth = path.keys.length - 1; depth > 0; depth--) {
      const key = this.keyFor({ ...path, keys: path.keys.slice(0, depth) });
      if (key?.type?.kind === 'json') return { ...path, arg: key, keys: path.keys.slice(depth) };
      if (key) return constant(null, path.type);
    }
    return undefined;
  }

  private keyFor(expr: Expr): Expr | undefined {
    const position = this.positions.get(this.clause.collector.identities.of(expr));
    return position === undefined ? undefined : columnRef(this.keyFields[position]);
  }

  /** A bit for each argument, the first highest, which is 1 where the row's set leaves that key out. */
  private grouping(args: readonly Expr[], at: Span): Expr {
    const { identities, mentions } = this.clause.collector;
    if (args.length > MAX_GROUPING_ARGS)
      throw new SqlError('limit', `GROUPING takes at most ${MAX_GROUPING_ARGS} keys.`, at);
    const positions = args.map((arg) => {
      const position = this.positions.get(identities.of(arg));
      if (position !== undefined) return position;
      throw new SqlError('name', 'Each argument of GROUPING must be a key in GROUP BY.', mentions.get(arg) ?? at);
    });
    const setsByMask = new Map<number, number[]>();
    for (const [index, set] of this.sets.entries()) {
      const mask = positions.reduce((bits, position) => bits * 2 + Number(!set.includes(position)), 0);
      setsByMask.set(mask, [...(setsByMask.get(mask) ?? []), index]);
    }
    const [[first], ...others] = setsByMask;
    const otherwise = constant(first, NUMBER);
    if (!this.setField || others.length === 0) return otherwise;
    const arg = columnRef(this.setField);
    const branches = others.map(([mask, values]) => {
      return { when: { kind: 'in', arg, values, type: BOOLEAN } as const, result: constant(mask, NUMBER) };
    });
    return { kind: 'case', branches, otherwise, type: NUMBER };
  }
}
