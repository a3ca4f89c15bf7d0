import { type Batch, chunks } from '../data/batch';
import { columnOf } from '../data/column';
import { BykeyError } from '../data/errors';
import { drain, type Flow, immediately, mapBatches, type Task } from '../data/flow';
import { publicType } from '../data/types/definitions';
import type { Value } from '../data/types/type';
import { TEXT } from '../data/types/type';
import { parse } from '../parser/parse';
import { selectAll } from '../parser/shaping-grammar';
import type { Query, Statement as Syntax } from '../parser/syntax';
import type { PlanNode } from '../planner/context';
import { explainPlan, explainText } from '../planner/explain';
import type { Field, Plan } from '../planner/plan';
import { tablesNamed } from '../planner/tables';
import type { Backend } from './backends/backend';
import { openEmbedded } from './backends/embedded';
import type { RemoteEngine } from './backends/engine';
import { openRemote } from './backends/remote';
import { findingPivotValues } from './inference/pivot-values';
import { replanning } from './inference/replan';
import { columnInfos } from './loaded-table';
import type { ColumnInfo } from './options';
import type { Session } from './session';
import { type Mention, resolve, type Tables } from './tables';

/** How a query runs. `String(plan)` is the text that `EXPLAIN` gives. */
export interface QueryPlan {
  /** The columns of the query's result. */
  readonly columns: readonly ColumnInfo[];
  readonly root: PlanNode;
  toString(): string;
}

interface Parsed {
  readonly syntax: Syntax;
  readonly query: Query;
  readonly mentions: readonly Mention[];
}

const MOST_PARSED = 256;
const LONGEST_KEPT = 10_000;
const parsed = new Map<string, Parsed>();

/** Programs run the same text again and again, and on a small table parsing would be much of the work. */
function parseOnce(sql: string): Parsed {
  let result = parsed.get(sql);
  if (result) return result;
  const syntax = parse(sql);
  const query = syntax.kind === 'describe' ? everythingIn(syntax.source) : syntax.query;
  result = { syntax, query, mentions: tablesNamed(query) };
  if (parsed.size === MOST_PARSED) parsed.clear();
  if (sql.length <= LONGEST_KEPT) parsed.set(sql, result);
  return result;
}

function everythingIn(from: Extract<Syntax, { kind: 'describe' }>['source']): Query {
  return { kind: 'query', with: [], body: selectAll(from), orderBy: [], at: from.at };
}

/** A query, an EXPLAIN or a DESCRIBE, with its tables open. Each gives rows. */
export class Statement {
  /** The plan of the latest attempt, which is final once a row has been delivered. */
  private latest: Plan | undefined;
  private explained: QueryPlan | undefined;
  private textFields: readonly Field[] | undefined;

  private constructor(
    private readonly syntax: Syntax,
    readonly backend: Backend,
    private readonly session: Session,
    private readonly hasViews: boolean,
  ) {}

  static *open(sql: string, tables: Tables, session: Session): Task<Statement> {
    if (typeof sql !== 'string') throw new BykeyError('input', 'The first argument must be the text of a query.');
    const { syntax, query, mentions } = parseOnce(sql);
    yield* session.loadFunctions();
    const expanded = session.mode.hooks?.expand?.(sql, query) ?? { sql, query };
    const hasViews = expanded.query !== query;
    const resolved = resolve(hasViews ? tablesNamed(expanded.query) : mentions, tables, session);
    const request = { ...expanded, session, resolved, pivots: new Map() };
    const engine = session.options.engine as RemoteEngine | undefined;
    const backend = findingPivotValues(yield* engine ? openRemote(request, engine) : openEmbedded(request), request);
    return new Statement(syntax, backend, session, hasViews);
  }

  /** The result's fields, known once it has given a batch or ended. */
  get fields(): readonly Field[] {
    return this.textFields ?? this.latest?.fields ?? [];
  }

  /** Gives the whole result to `use`, which is started again if a type changes. */
  *collect<T>(use: (fields: readonly Field[], rows: Flow) => Task<T>): Task<T> {
    const { backend } = this;
    if (this.syntax.kind === 'query') return yield* replanning(backend, (plan) => use(plan.fields, backend.run(plan)));
    const text = yield* this.text();
    return yield* use(this.fields, chunks(text));
  }

  *stream(): Flow {
    if (this.syntax.kind !== 'query') return yield* chunks(yield* this.text());
    let delivered = false;
    const { hooks } = this.session.mode;
    const rows = (plan: Plan): Flow => {
      this.latest = plan;
      hooks?.onPlan?.(plan);
      return mapBatches(this.backend.stream(plan), (batch) => {
        delivered = true;
        hooks?.onBatch?.(batch);
        return batch;
      });
    };
    yield* replanning(this.backend, rows, () => !delivered);
  }

  *explain(analyze = false): Task<QueryPlan> {
    const { backend, syntax } = this;
    const runs = analyze || (syntax.kind === 'explain' && syntax.analyze);
    const plan = yield* replanning(backend, function* (plan): Task<Plan> {
      if (runs) yield* drain(backend.run(plan, true), () => {});
      return plan;
    });
    this.explained = this.planOf(plan, backend.explain && (yield* backend.explain(plan)));
    return this.explained;
  }

  /** The plan that was explained, or the one that ran. */
  plan(): QueryPlan | undefined {
    return this.explained ?? (this.latest && this.planOf(this.latest));
  }

  private planOf(plan: Plan, appendix?: string): QueryPlan {
    const { backend, session } = this;
    const root = explainPlan(plan, { catalog: session.catalog, schemas: backend.schemas(), stats: backend.stats });
    const text = (): string => (appendix ? `${explainText(root)}\n\n${appendix}` : explainText(root));
    return Object.defineProperty({ columns: columnInfos(plan.fields), root }, 'toString', { value: text });
  }

  private *text(): Task<Batch> {
    const names = this.syntax.kind === 'explain' ? ['plan'] : ['name', 'type', 'detail'];
    const rows =
      this.syntax.kind === 'explain'
        ? String(yield* this.explain())
            .split('\n')
            .map((line) => [line])
        : yield* this.description();
    this.textFields = names.map((name, id) => ({ id, name, type: TEXT }));
    const cells = (i: number): Value[] => rows.map((row) => row[i]);
    return { length: rows.length, columns: names.map((_, i) => columnOf(TEXT, cells(i))) };
  }

  /** A row for each column. What was detected about a file goes in the first row's detail. */
  private *description(): Task<(string | null)[][]> {
    const { backend, syntax } = this;
    if (backend.confirmAll) yield* backend.confirmAll();
    const isTable = syntax.kind === 'describe' && syntax.source.kind !== 'derived' && !this.hasViews;
    const [schema] = isTable ? backend.schemas().values() : [];
    const columns = schema?.columns ?? (yield* replanning(backend, ({ fields }) => immediately(fields)));
    return columns.map((column, i) => {
      const own = 'certain' in column ? [column.format, column.type.kind === 'null' && 'only NULLs'] : [];
      const ofFile = i === 0 && schema?.details.length ? `file: ${schema.details.join(', ')}` : undefined;
      return [column.name, publicType(column.type), [...own, ofFile].filter(Boolean).join('; ') || null];
    });
  }
}
