import { quoted, SqlError } from '../../data/errors';
import type { Flow, Task } from '../../data/flow';
import { immediately, wait } from '../../data/flow';
import { MICROS_PER_DAY } from '../../data/time';
import { identityText, jsonText } from '../../data/values';
import { explainPlan, explainText } from '../../planner/explain';
import type { Aggregate, Plan } from '../../planner/plan';
import { inlineFunctionsOf } from '../../planner/walk';
import type { Execution } from '../../runtime/execute';
import { SpillFile } from '../../runtime/memory/spill-file';
import type { Store } from '../../runtime/memory/store';
import { replanning } from '../inference/replan';
import { columnInfos } from '../loaded-table';
import { withOwnValues } from '../own-values';
import type { Session } from '../session';
import type { QueryPlan } from '../statement';
import type { Definition } from './definition';
import { cannotKeep, groupingOf } from './grouping';
import type { Known, Purpose } from './growing-table';
import { checkWidening, GrowingInference, knownTogether, NOTHING_KNOWN } from './growing-table';
import { ShapeOf } from './shape';
import type { SeenFile } from './state-file';
import { readBlocks, States } from './states';

/** What a view is between its calls. A call that succeeds replaces it whole, so one that fails changes nothing. */
interface Contents {
  readonly known: Known;
  /** Absent until the query has been planned. */
  readonly states: States | undefined;
  readonly files: readonly SeenFile[];
}

/** One call's plan, and the states as that plan has them. */
interface Planned {
  readonly plan: Plan;
  readonly grouping: Aggregate;
  readonly states: States;
  readonly execution: Execution;
  readonly store: Store;
  readonly inference: GrowingInference;
}

const NO_ROWS: readonly object[] = [];

/** The work of a materialized view. Each method takes the session of one call, and no two run at once. */
export class KeptQuery {
  private contents: Contents = { known: NOTHING_KNOWN, states: undefined, files: [] };

  constructor(
    private readonly definition: Definition,
    public spill: SpillFile | undefined,
  ) {}

  get files(): readonly SeenFile[] {
    return this.contents.files;
  }

  /** Refuses a query that cannot be kept up to date, before any row is read. */
  *check(session: Session): Task<void> {
    const planAt = (began: number): Task<Aggregate> =>
      this.planned(NO_ROWS, this.contents.known, Object.create(session, { began: { value: began } }), ({ grouping }) =>
        immediately(grouping),
      );
    try {
      const grouping = yield* planAt(session.began);
      // NOW() has become a constant by now, so it shows only in that a plan for another day differs.
      const isSame = (other: Aggregate): boolean => identityText(other) === identityText(grouping);
      if (
        /now|current_|today|age/i.test(this.definition.sql) &&
        !isSame(yield* planAt(session.began + 400.5 * MICROS_PER_DAY))
      ) {
        throw cannotKeep(
          'the time of the query decides what it takes from a row, or which groups it keeps. Group by the day, and filter the result',
        );
      }
    } catch (error) {
      // With no rows, no column has a type yet.
      if (!(error instanceof SqlError) || error.code !== 'type') throw error;
    }
  }

  *add(table: unknown, session: Session, files: readonly SeenFile[] = []): Task<void> {
    const { known, files: seen } = this.contents;
    this.contents = yield* this.planned(
      table,
      known,
      session,
      function* ({ grouping, states, execution, store, inference }): Task<Contents> {
        const blocks = yield* execution.mapSide(grouping);
        const more = yield* states.plus(readBlocks(blocks, store), store);
        session.reportProgress();
        for (const warning of execution.runner.warnings) session.warn(warning);
        return { known: inference.known, states: more, files: [...seen, ...files] };
      },
    );
  }

  *merge(bytes: Uint8Array, session: Session): Task<void> {
    const { decodeState, badState } = yield* wait(import('./state-file'));
    const { header, batches } = decodeState(bytes);
    const [theirs, ours] = [header.query, this.definition.identity];
    const part = (['sql', 'params', 'timeZone'] as const).find(
      (key) => JSON.stringify(theirs?.[key]) !== JSON.stringify(ours[key]),
    );
    if (part)
      throw badState(
        `is from another query: its ${part} is ${quoted(jsonText(theirs?.[part]).replace(/^"|"$/g, ''))}.`,
      );
    const unknown = header.shape.aggregates.find(({ layout }) => !layout.endsWith('/1'));
    if (unknown)
      throw badState(
        `has the layout ${quoted(unknown.layout)}, which is newer than this release of bykey. Upgrade bykey.`,
      );
    const known = knownTogether(this.contents.known, header.known);
    const states = yield* this.planned(NO_ROWS, known, session, ({ grouping, states, store }) => {
      checkWidening(header.known, known, grouping, this.definition.sql);
      return states.plusSaved(header.shape, batches, store);
    });
    this.contents = { known, states, files: [...this.contents.files, ...header.files] };
  }

  *save(session: Session): Task<Uint8Array<ArrayBuffer>> {
    const { encodeState } = yield* wait(import('./state-file'));
    const { known, files } = this.contents;
    const { identity } = this.definition;
    return yield* this.planned(NO_ROWS, known, session, function* ({ states, store }) {
      return yield* encodeState(
        { query: identity, known, shape: states.of.shape, files },
        (yield* states.merged(store)).saved(store),
      );
    });
  }

  /** Gives the result to `use`, which is started again if the type of a path in it changes. */
  read<T>(session: Session, use: (plan: Plan, rows: Flow) => Task<T>): Task<T> {
    const { contents } = this;
    const keep = (states: States): void => {
      this.contents = { ...contents, states };
    };
    return this.planned(
      NO_ROWS,
      contents.known,
      session,
      function* ({ plan, grouping, states, execution, store }) {
        const merged = yield* states.merged(store, 'few');
        keep(merged);
        execution.combined.set(grouping, merged.blocks);
        const rows = execution.rows(plan);
        return yield* use(plan, plan.fields.some(({ type }) => type.kind === 'json') ? withOwnValues(rows) : rows);
      },
      'result',
    );
  }

  explain(session: Session): Task<QueryPlan> {
    return this.planned(NO_ROWS, this.contents.known, session, ({ plan, grouping, inference }) => {
      const root = explainPlan(plan, {
        catalog: session.catalog,
        schemas: inference.schemas(),
        notes: new Map([[grouping, [whatIsKept(grouping)]]]),
      });
      return immediately(
        Object.defineProperty({ columns: columnInfos(plan.fields), root }, 'toString', {
          value: () => explainText(root),
        }),
      );
    });
  }

  /** Moves the states to a new spill file, if most of the old one is waste. */
  tidy({ host, tempDir }: Session): void {
    const { spill, contents } = this;
    if (!spill || !host.spill || !contents.states?.wastes(spill)) return;
    const next = new SpillFile(host.spill, tempDir);
    try {
      this.contents = { ...contents, states: contents.states.movedTo(next, spill) };
      this.spill = next;
      spill.close();
    } catch {
      // The old file still serves.
      next.close();
    }
  }

  /** Plans the query with `addition` as its growing table, and again whenever a type turns out wider. */
  private *planned<T>(
    addition: unknown,
    known: Known,
    session: Session,
    use: (planned: Planned) => Task<T>,
    purpose: Purpose = addition === NO_ROWS ? 'states' : 'addition',
  ): Task<T> {
    const { definition, contents } = this;
    const { request, tables } = yield* definition.open(addition, known, session);
    const inference = new GrowingInference(tables, definition.growing, known, purpose, session);
    const backend = {
      tooLate: 'A late value has another type than the rows before it. Give its type with the types option (--types).',
      plan: () => inference.plan(request),
      learnFrom: (error: unknown) => inference.learnFrom(error),
      schemas: () => inference.schemas(),
    };
    return yield* replanning(backend, function* (plan): Task<T> {
      const grouping = groupingOf(plan, definition.growing);
      checkWidening(contents.known, inference.known, grouping, definition.sql);
      const callingThreadOnly = inference.nodes.some((node) => inlineFunctionsOf(node, session.catalog).length > 0);
      const execution = session.execution(tables, inference.scans, { callingThreadOnly });
      const store = execution.runner.store();
      const shape = new ShapeOf(grouping, session.catalog, session.zone);
      const states = contents.states ? yield* contents.states.under(shape, store) : States.empty(shape);
      return yield* use({ plan, grouping, states, execution, store, inference });
    });
  }
}

function whatIsKept({ aggregates }: Aggregate): string {
  const holistic = aggregates.filter((call) => call.class === 'holistic').map(({ sql }) => sql);
  return holistic.length > 0
    ? `the view keeps every value of ${holistic.join(', ')}, so it grows with the rows`
    : 'the view keeps one state for each group here, so it grows with the groups alone';
}
