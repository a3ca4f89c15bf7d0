import type { Batch } from '../../data/batch';
import type { Column } from '../../data/column';
import { constantColumn, lengthOf, valuesOf } from '../../data/column';
import { BykeyError } from '../../data/errors';
import type { Type } from '../../data/types/type';
import { commonType, isNumeric, sameType } from '../../data/types/type';
import type { StateLayout } from '../../functions/aggregates/layouts';
import { layoutOf, widenedState } from '../../functions/aggregates/layouts';
import type { Catalog } from '../../functions/catalog';
import { castKernel } from '../../functions/scalars/cast';
import { siteOf } from '../../planner/build';
import type { Aggregate } from '../../planner/plan';
import type { KeyedOperator } from '../../runtime/aggregate/aggregate';
import { accumulates, bindCall } from '../../runtime/aggregate/call';
import type { Content } from '../../runtime/combine/aggregator';
import { keyWidth } from '../../runtime/combine/aggregator';
import { definitionOf } from '../../runtime/expressions/compile';
import { Layout } from '../../runtime/expressions/layout';
import { keyedOperator } from '../../runtime/pipeline/stage-runner';
import { conflict } from './growing-table';

/** What the partial states of a grouping are, in terms that do not depend on a plan or a kernel. It is saved as JSON. */
export interface Shape {
  /** With grouping sets, the last is the index of the set. */
  readonly keys: readonly Type[];
  /** The columns that follow the keys, among the states and among the kept values. */
  readonly states: readonly { readonly name: string; readonly type: Type }[];
  readonly values: readonly { readonly name: string; readonly type: Type }[];
  readonly aggregates: readonly SavedCall[];
}

interface SavedCall {
  readonly sql: string;
  /** That of its state, or `values/1` if it keeps its values. */
  readonly layout: string;
  readonly args: readonly Type[];
  /** Its own among `states` or `values`. */
  readonly columns: readonly number[];
}

const VALUES_LAYOUT = 'values/1';

/** Converts between the batches of one aggregation's shuffle and those of its `Shape`. */
export class ShapeOf {
  readonly shape: Shape;
  readonly operator: KeyedOperator;
  private readonly combined: {
    readonly layout: StateLayout;
    readonly width: number;
    blank(length: number): Column[];
  }[] = [];

  constructor(
    node: Aggregate,
    catalog: Catalog,
    private readonly zone: string | undefined,
  ) {
    this.operator = keyedOperator(node, catalog);
    const buffered = new Layout();
    const states: Shape['states'][number][] = [];
    const aggregates = node.aggregates.map((call): SavedCall => {
      const [sql, args] = [call.sql, call.args.map(({ type }) => type)];
      if (!accumulates(call, catalog))
        return { sql, args, layout: VALUES_LAYOUT, columns: bindCall(call, catalog, buffered).positions };
      const { accumulator } = this.operator.aggregator.combined[this.combined.length];
      const blank = (length: number): Column[] => {
        const fresh = accumulator();
        fresh.grow(length);
        return fresh.states(length);
      };
      const width = blank(0).length;
      const layout = layoutOf(definitionOf(call, 'aggregate', catalog), siteOf(call), width);
      this.combined.push({ layout, width, blank });
      return {
        sql,
        args,
        layout: layout.id,
        columns: layout.columns.map(({ name, type }) => states.push({ name: `${sql} ${name}`, type }) - 1),
      };
    });
    const keys = node.fields.slice(0, keyWidth(this.operator.aggregator)).map(({ type }) => type);
    this.shape = {
      keys,
      states,
      values: buffered.exprs.map(({ type }, i) => ({ name: `value${i}`, type })),
      aggregates,
    };
  }

  /** A batch of merged states, in the saved layouts. */
  saved({ length, columns }: Batch): Batch {
    const rest = columns.slice(this.shape.keys.length);
    const states = this.combined.flatMap(({ layout, width }) => {
      const own = rest.splice(0, width);
      return layout.save?.(own) ?? own;
    });
    return { length, columns: [...columns.slice(0, this.shape.keys.length), ...states] };
  }

  /** A batch of states or of values that was saved in the shape `from`, as a block of this aggregation. */
  restored(from: Shape, kind: 'states' | 'values', { length, columns }: Batch): { content: Content; batch: Batch } {
    const { shape } = this;
    const keys = shape.keys.map((type, i) => this.cast(columns[i], from.keys[i], type, 'A key'));
    const rest = columns.slice(keys.length);
    const made: Column[] = [];
    let next = 0;
    for (const [i, call] of shape.aggregates.entries()) {
      const old = from.aggregates[i];
      const what = `The argument of ${call.sql}`;
      if ((call.layout === VALUES_LAYOUT) !== (kind === 'values')) continue;
      const own = old.columns.map((at) => rest[at]);
      const states = kind === 'values' ? own : this.widened(old, call, own, next);
      const isCast = kind === 'values' || old.layout === call.layout;
      const fitted = states?.map((column, j) => {
        const [before, now] = [from[kind][old.columns[j]], shape[kind][call.columns[j]]];
        return isCast ? this.cast(column, before.type, now.type, what) : column;
      });
      if (kind === 'values') for (const [j, at] of call.columns.entries()) made[at] = fitted?.[j] as Column;
      else {
        const { layout, width, blank } = this.combined[next++];
        made.push(...(fitted ? (layout.restore?.(fitted, width) ?? fitted) : blank(length)));
      }
    }
    const content: Content = kind === 'values' ? { kind } : { kind, widths: this.combined.map(({ width }) => width) };
    return { content, batch: { length, columns: [...keys, ...made] } };
  }

  /** Throws unless states of the shape `from` are those of this aggregation, but for their types. */
  check(from: Shape): void {
    const { keys, aggregates } = this.shape;
    const keepsValues = (calls: readonly SavedCall[]): string =>
      calls.map(({ layout }) => layout === VALUES_LAYOUT).join();
    if (from.keys.length === keys.length && keepsValues(from.aggregates) === keepsValues(aggregates)) return;
    throw new BykeyError(
      'type',
      'The new rows give the query other keys or aggregates than it had. Name its columns in place of *, or give their types with the types option (--types).',
    );
  }

  /** Nothing for states that have had no value, which any type can start from. */
  private widened(
    old: SavedCall,
    call: SavedCall,
    columns: readonly Column[],
    index: number,
  ): readonly Column[] | undefined {
    const widened = widenedState({ id: old.layout, args: old.args, columns }, this.combined[index].layout, call.args);
    if (
      widened ||
      (columns.every((column) => valuesOf(column).every((cell) => cell === null || cell === 0)) &&
        hasNoValue(old, columns))
    )
      return widened;
    const changed = Math.max(
      0,
      old.args.findIndex((type, i) => !sameType(type, call.args[i])),
    );
    throw conflict(`The argument of ${call.sql}`, old.args[changed], call.args[changed]);
  }

  private cast(column: Column, from: Type, to: Type, what: string): Column {
    if (sameType(from, to)) return column;
    const length = lengthOf(column);
    if (valuesOf(column).every((cell) => cell === null)) return constantColumn(to, null, length);
    try {
      if (sameType(commonType(from, to), to) || (isNumeric(from) && to.kind === 'number'))
        return castKernel(from, to, { mode: 'exact', zone: this.zone })([column], length);
    } catch (error) {
      if (!(error instanceof BykeyError)) throw error;
    }
    throw conflict(what, from, to);
  }
}

/** A sum of 0 is a value, though it is all zeros. */
function hasNoValue({ layout }: SavedCall, [first]: readonly Column[]): boolean {
  return layout !== 'sum/1' || valuesOf(first).every((sum) => sum === null);
}
