import type { Batch } from '../data/batch';
import { BykeyError } from '../data/errors';
import { type Flow, immediately, isBatch, type Pause, type Task } from '../data/flow';
import type { Query } from '../parser/syntax';
import type { NodeStats } from '../planner/context';
import type { Expr, Plan, Scan } from '../planner/plan';
import { exprsOf, inlineFunctionsOf, nodesOf, within } from '../planner/walk';
import { PathContradiction } from '../runtime/expressions/path';
import { BatchBuffer } from '../runtime/memory/batch-buffer';
import { TableContradiction } from '../runtime/stages/stage';
import type { Schema, Table } from '../sources/table';
import type { Backend, Request } from './backend';
import { doubtOf, scansCutShort, streamedScans } from './certainty';
import { Knowledge } from './knowledge';
import { planWith } from './plans';
import { open } from './tables';
import { withWhyText } from './why-text';

/** So much of a streamed result is held back, since one that ends by then needs no other proof of its types. */
const HELD_BYTES = 4 * 2 ** 20;

/** Thrown to start again, after something has been learnt. */
const AGAIN = new Error('The query must be planned again.');

export function* openEmbedded(request: Request): Task<Backend> {
  const { resolved, session } = request;
  const tables = new Map<string, Table>();
  for (const table of resolved) {
    if (!tables.has(table.key)) tables.set(table.key, yield* open(table, session, isPlainLimit(request.query)));
    if (session.threads > 1 && tables.get(table.key)?.worthThreads) session.host.pool?.warm(session.threads - 1);
  }
  return new Embedded(request, new Knowledge(session, tables));
}

function isPlainLimit({ limit, orderBy, body }: Query): boolean {
  const unordered = Array.isArray(orderBy) && orderBy.length === 0;
  return limit !== undefined && unordered && body.kind === 'select' && !body.groupBy;
}

/**
 * A query that runs in this process. Types come from samples, so it plans, runs until a value contradicts the plan,
 * surveys that table, and plans again. The answer is the one it would have given had it known all along.
 */
class Embedded implements Backend {
  plan: Plan | undefined;
  stats: ReadonlyMap<Plan, NodeStats> | undefined;
  private readonly request: Request;
  private readonly knowledge: Knowledge;
  private nodes: readonly Plan[] = [];
  private scans: readonly Scan[] = [];
  /** Whether rows have been handed out, after which nothing can start again. */
  private committed = false;

  constructor(request: Request, knowledge: Knowledge) {
    this.request = request;
    this.knowledge = knowledge;
  }

  schemas(): ReadonlyMap<string, Schema> {
    return this.knowledge.schemas();
  }

  attempt<T>(use: (plan: Plan, rows: Flow) => Task<T>, measures?: boolean): Task<T> {
    return this.untilSettled((plan) => use(plan, this.rows(plan, measures)));
  }

  stream(): Flow {
    const rehearsed = { done: false };
    return this.untilSettled((plan) => this.handOut(plan, rehearsed));
  }

  *inferenceScan(): Task<void> {
    for (const [table, { schema, once }] of this.knowledge.tables) {
      if (!once)
        yield* this.knowledge.settle([{ table, columns: schema.columns.map(({ name }) => name), watch: 'all' }]);
    }
  }

  appendix(): Task<string> {
    return immediately('');
  }

  private *untilSettled<Item, T>(use: (plan: Plan) => Generator<Item, T, void>): Generator<Item | Pause, T, void> {
    for (;;) {
      try {
        return yield* use(yield* this.planned());
      } catch (error) {
        if (this.committed) throw tooLate(error);
        if (error !== AGAIN) yield* this.knowledge.learnFrom(error, this.scans);
      }
    }
  }

  private *planned(): Task<Plan> {
    const { knowledge } = this;
    knowledge.forgetUses();
    this.scans = [];
    this.plan = planWith(this.request, knowledge.schemas(), knowledge);
    this.nodes = nodesOf(this.plan);
    this.scans = this.nodes.filter((node) => node.kind === 'scan');
    const seen = new Set<string>();
    for (const { table } of this.scans) {
      if (seen.has(table)) knowledge.tables.get(table)?.keep?.();
      seen.add(table);
    }
    if ((yield* knowledge.probePaths()) || (yield* knowledge.settle(knowledge.unreadNulls(this.scans)))) throw AGAIN;
    return this.plan;
  }

  private *rows(plan: Plan, measures = this.request.session.mode.measures): Flow {
    const { session } = this.request;
    // A table that is read once could not be read again for another table's surprise, so the others go first.
    const others = this.scans.filter((scan) => !this.isOnce(scan));
    const first = others.length < this.scans.length ? others : scansCutShort(this.nodes);
    if (yield* this.knowledge.settle(first.map(doubtOf))) throw AGAIN;
    const execution = session.execution(this.knowledge.tables, this.scans, { stays: this.callsInline(), measures });
    this.stats = measures ? execution.scheduler.statistics.nodes : undefined;
    let failed = false;
    try {
      yield* execution.rows(plan);
      session.reportProgress();
    } catch (error) {
      failed = true;
      throw withWhyText(error, this.nodes, this.schemas());
    } finally {
      if (!failed) for (const warning of execution.warnings) session.warn(warning);
    }
  }

  /** Hands rows out only when no later value can change them, unless their source cannot be read twice. */
  private *handOut(plan: Plan, rehearsed: { done: boolean }): Generator<Batch | Pause, void, void> {
    const streamed = streamedScans(plan).filter(({ scan }) => this.knowledge.open([doubtOf(scan)]).length > 0);
    const guesses = this.nodes.some((node) => within(exprsOf(node)).some(isGuessed));
    const mayReread = !this.scans.some((scan) => this.isOnce(scan));
    // No inference scan covers an expression, and one would read on past a LIMIT. There, the query is run once for nothing.
    const rehearses = mayReread && !rehearsed.done && (guesses || streamed.some(({ limited }) => limited));
    const doubts = streamed.filter(({ limited }) => mayReread && !limited).map(({ scan }) => doubtOf(scan));
    const held = new BatchBuffer();
    let overflowed = false;
    for (const item of this.rows(plan)) {
      if (!isBatch(item)) yield item;
      else if (!rehearses && doubts.length === 0) yield this.commit(item);
      else if (overflowed) yield;
      else {
        held.add(item);
        overflowed = held.bytes > HELD_BYTES;
        if (overflowed && !rehearses) break;
      }
    }
    if (overflowed) {
      if (!rehearses) yield* this.knowledge.settle(doubts);
      rehearsed.done ||= rehearses;
      throw AGAIN;
    }
    for (const batch of held.take()) yield this.commit(batch);
  }

  private commit(batch: Batch): Batch {
    this.committed = true;
    return batch;
  }

  private isOnce({ table }: Scan): boolean {
    return this.knowledge.tables.get(table)?.once === true;
  }

  private callsInline(): boolean {
    const { options, catalog } = this.request.session;
    return options.functions !== undefined && this.nodes.some((node) => inlineFunctionsOf(node, catalog).length > 0);
  }
}

/** Whether a value that it has yet to meet can change the type of an expression. */
function isGuessed(expr: Expr): boolean {
  return expr.kind === 'path' || (expr.kind === 'cast' && expr.label !== undefined);
}

/** What a contradiction becomes once rows have been handed out. */
function tooLate(error: unknown): unknown {
  if (!(error instanceof TableContradiction || error instanceof PathContradiction)) return error;
  const general = 'A late value has another type than the rows already given. Use query, or pass the rows as an array.';
  return new BykeyError('type', (error instanceof TableContradiction && error.message) || general);
}
