import type { Span } from '../../data/errors';
import { NUMBER } from '../../data/types/type';
import { columnRef } from '../build';
import { Identities } from '../identities';
import type { AggregateCall, Expr, Field, SortKey, WindowCall } from '../plan';
import { idsIn } from '../walk';
import type { Binder } from './binder';
import type { Draws } from './draws';

export interface CollectedWindowCall extends WindowCall {
  readonly partitionBy: readonly Expr[];
  readonly orderBy: readonly SortKey[];
  readonly field: Field;
}

/** An array to unnest, and the field of its items. */
export interface Unnest {
  readonly array: Expr;
  readonly field: Field;
  readonly at: Span;
}

/**
 * The calls of one SELECT that nodes of their own will compute. An expression holds such a call as a reference to its
 * field, and a repeated call gets the same field.
 */
export class Collector {
  readonly identities: Identities;
  readonly aggregates = new Map<string, { readonly call: AggregateCall; readonly field: Field }>();
  readonly windowCalls = new Map<string, CollectedWindowCall>();
  readonly unnests = new Map<string, Unnest>();
  /** The calls of GROUPING by field id. They become expressions once the grouping sets are known. */
  readonly groupings = new Map<number, { readonly args: readonly Expr[]; readonly at: Span }>();
  /** Where each mention of an input column stands, to point at one that is not grouped. */
  readonly mentions = new Map<Expr, Span>();
  /** The labels of paths that are not into a table's column, by identity. */
  readonly pathLabels = new Map<string, string>();
  private readonly ids = new Set<number>();

  constructor(
    private readonly binder: Binder,
    readonly draws?: Draws,
  ) {
    this.identities = new Identities(binder.context.sql);
  }

  aggregate(call: AggregateCall): Expr {
    const identity = this.identities.ofCall(call);
    const entry = this.aggregates.get(identity) ?? { call, field: this.newField(call) };
    this.aggregates.set(identity, entry);
    return columnRef(entry.field);
  }

  windowCall(windowCall: Omit<CollectedWindowCall, 'field'>): Expr {
    const { call, frame } = windowCall;
    const identity = `${this.identities.ofCall(call)} ${this.windowOf(windowCall)} ${frame.unit} ${frame.start} ${frame.end} ${this.identities.ofList(frame.bounds ?? [])}`;
    const entry = this.windowCalls.get(identity) ?? { ...windowCall, field: this.newField(call) };
    this.windowCalls.set(identity, entry);
    return columnRef(entry.field);
  }

  grouping(args: readonly Expr[], at: Span): Expr {
    const field = this.newField({ sql: this.binder.text(at), type: NUMBER });
    this.groupings.set(field.id, { args, at });
    return columnRef(field);
  }

  /** The same text for calls that can share one sort. */
  windowOf({ partitionBy, orderBy }: Pick<CollectedWindowCall, 'partitionBy' | 'orderBy'>): string {
    return `${this.identities.ofList(partitionBy)} / ${this.identities.ofOrder(orderBy)}`;
  }

  /** Whether `expr` holds any of the collected calls. */
  isIn(expr: Expr): boolean {
    return idsIn(expr).some((id) => this.ids.has(id));
  }

  /** Counts a field among those that are computed after grouping. */
  adopt(field: Field): void {
    this.ids.add(field.id);
  }

  owns(field: Field): boolean {
    return this.ids.has(field.id);
  }

  private newField({ sql, type }: Pick<AggregateCall, 'sql' | 'type'>): Field {
    const field = this.binder.newField(sql, type);
    this.ids.add(field.id);
    return field;
  }
}
