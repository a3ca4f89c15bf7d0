import { borders } from '../data/arrays';
import { type Batch, chunks, concatBatches, sliceBatch } from '../data/batch';
import { columnOf, valueAt, valuesOf } from '../data/column';
import { drain, type Flow, isBatch, type Task } from '../data/flow';
import type { Value } from '../data/types/type';
import type { Aggregate, Join, Plan, Scan, Sort, Subquery, Values, Window } from '../planner/plan';
import { exprsOf, within } from '../planner/walk';
import type { ScanRequest, Table } from '../sources/table';
import { recordsIn } from './combine/shuffle';
import { Compiler } from './expressions/compile';
import { preserves, streamedSide, unmatched } from './join';
import { BatchBuffer } from './memory/batch-buffer';
import { tooLarge } from './memory/budget';
import type { Pipeline, RunnerSettings } from './pipeline/pipeline-runner';
import { PipelineRunner } from './pipeline/pipeline-runner';
import type { Stage, Step } from './pipeline/stage';
import { keyedOperator } from './pipeline/stage-runner';
import { mergePartitions } from './sort/sort';
import type { Outcome } from './stages/partition';

export interface ExecutionSettings extends RunnerSettings {
  /** By `Scan.table`. */
  readonly tables: ReadonlyMap<string, Table>;
  readonly partitions: number | undefined;
}

/** Each slice pays for every key again, but a failure in one stops the others only when they end. */
const SLICE_BYTES = 256 * 2 ** 20;

/** Hash partitions are small, so they go to threads several at a time. */
const TASKS_PER_THREAD = 6;

/** One run of a plan. It cuts the plan into stages at each shuffle, and runs those that the result waits for. */
export class Execution {
  readonly runner: PipelineRunner;
  private readonly settings: ExecutionSettings;

  constructor(settings: ExecutionSettings) {
    this.settings = settings;
    this.runner = new PipelineRunner(settings);
  }

  *rows(plan: Plan): Flow {
    yield* this.flow(yield* this.pipelines(plan));
  }

  /** Reads a table only so that it learns its true types and columns. */
  *inferenceScan(key: string, { columns, watch }: Pick<ScanRequest, 'columns' | 'watch'>): Task<void> {
    const request = { columns, watch, bounds: [], inferenceScan: true };
    const pipeline = yield* this.scan({ kind: 'scan', table: key, fields: [], bounds: [], watch }, request);
    this.table(key).learn(
      request,
      (yield* this.runner.run(pipeline, 'none')).map(({ report }) => report),
    );
  }

  /** The pipelines whose rows, one after another, are those of `plan`. All that they wait for has run. */
  private *pipelines(plan: Plan): Task<Pipeline[]> {
    for (const expr of within(exprsOf(plan))) if (expr.kind === 'subquery') yield* this.subquery(expr);
    switch (plan.kind) {
      case 'scan': {
        const columns = plan.fields.map(({ name }) => name);
        return [
          yield* this.scan(plan, {
            columns,
            paths: plan.paths,
            bounds: plan.bounds,
            watch: plan.watch,
            inferenceScan: false,
          }),
        ];
      }
      case 'values':
        return [local(plan, () => chunks(this.values(plan)))];
      case 'filter':
      case 'project':
      case 'flatMap':
        return withStep(yield* this.pipelines(plan.input), { node: plan });
      case 'union': {
        const all: Pipeline[] = [];
        for (const input of plan.inputs) all.push(...(yield* this.pipelines(input)));
        return withStep(all, { node: plan });
      }
      case 'aggregate':
      case 'window':
        return [yield* this.shuffle(plan)];
      case 'join':
        return yield* this.join(plan);
      case 'sort':
        return [yield* this.sort(plan)];
      case 'limit': {
        const inputs = plan.count > 0 ? yield* this.pipelines(plan.input) : [];
        return [local(plan, () => limited(this.flow(inputs), plan.offset, plan.count))];
      }
    }
  }

  private *flow(pipelines: readonly Pipeline[]): Flow {
    for (const pipeline of pipelines) yield* this.runner.flow(pipeline);
  }

  private *scan(source: Scan, request: ScanRequest): Task<Pipeline> {
    const table = this.table(source.table);
    const { threads, forceThreads } = this.settings;
    const worthParallel = threads > 1 && (forceThreads || table.worthThreads);
    const count =
      this.settings.partitions ??
      (worthParallel ? threads * Math.max(1, Math.ceil((table.bytes ?? 0) / SLICE_BYTES / threads)) : 1);
    const partitions = yield* table.slices(request, count);

    const portable = partitions.every(({ reader }) => reader !== 'local');
    return {
      source,
      partitions,
      steps: [],
      worthParallel: worthParallel && portable,
      scan: request.inferenceScan ? undefined : { table, request },
    };
  }

  private *shuffle(node: Aggregate | Window): Task<Pipeline> {
    const { aggregator, shuffle } = keyedOperator(node, this.settings.catalog);
    const { outcomes, worthParallel } = yield* this.drainInto(node.input, node);
    const blocks = outcomes.flatMap((outcome) => outcome.blocks.splice(0));
    const stats = this.runner.statistics.of(node);
    stats.shuffled = recordsIn(aggregator, blocks);
    const parts = shuffle(blocks, this.runner.store());
    const partitions = borders(parts.length, Math.min(parts.length, TASKS_PER_THREAD * this.settings.threads)).map(
      ([from, to]) => ({ reader: 'shuffle' as const, parts: parts.slice(from, to) }),
    );
    return { source: node, partitions, steps: [], worthParallel };
  }

  private *sort(node: Sort): Task<Pipeline> {
    const { outcomes } = yield* this.drainInto(node.input, node);
    const runs = outcomes.flatMap((outcome) => outcome.runs);
    return local(node, () => limited(mergePartitions(node, runs, this.runner.store()), 0, node.top ?? Infinity));
  }

  private *join(node: Join): Task<Pipeline[]> {
    const hint = 'Filter or aggregate it before the join';
    const batch = yield* this.hold(node[node.broadcast], Infinity, 'The smaller side of a join', hint);
    const step: Step = { node, held: { form: 'live', length: batch.length, bytes: 0, batch } };
    const pipelines = withStep(yield* this.pipelines(node[streamedSide(node)]), step);
    if (!preserves(node, node.broadcast)) return pipelines;
    const matched = new Uint8Array(batch.length);
    const noting = pipelines.map((pipeline) => ({
      ...pipeline,
      matched: pipeline.steps.map((own, index) => (own === step ? matched : pipeline.matched?.[index])),
    }));
    return [...noting, local(node, () => unmatched(node, batch, matched))];
  }

  private *subquery(expr: Subquery): Task<void> {
    if (this.runner.subqueries.has(expr)) return;
    const rows = { exists: 1, scalar: 2, in: Infinity }[expr.use];
    const { length, columns } = yield* this.hold(expr.plan, rows, 'The result of a subquery', 'Add DISTINCT to it');
    this.runner.subqueries.set(expr, expr.use === 'exists' ? new Array<Value>(length).fill(1) : valuesOf(columns[0]));
  }

  /** The first `rows` of a plan as one batch, which must fit in memory with an index of it. */
  private *hold(plan: Plan, rows: number, what: string, hint: string): Task<Batch> {
    const { budget } = this.runner.store();
    const buffer = new BatchBuffer();
    yield* drain(limited(this.rows(plan), 0, rows), (batch) => {
      buffer.add(batch);
      if (2 * buffer.bytes + 8 * buffer.rows > budget.ceiling) throw tooLarge(what, hint, budget);
    });
    return buffer.rows > 0
      ? concatBatches(buffer.take())
      : { length: 0, columns: plan.fields.map(({ type }) => columnOf(type, [])) };
  }

  private *drainInto(input: Plan, sink: Stage['sink']): Task<{ outcomes: Outcome[]; worthParallel: boolean }> {
    const pipelines = yield* this.pipelines(input);
    const outcomes: Outcome[][] = [];
    for (const pipeline of pipelines) outcomes.push(yield* this.runner.run(pipeline, sink));
    return { outcomes: outcomes.flat(), worthParallel: pipelines.some(({ worthParallel }) => worthParallel) };
  }

  private values({ fields, rows }: Values): Batch {
    const compiler = new Compiler([], { catalog: this.settings.catalog, subqueries: this.runner.subqueries });
    const cell = (row: Values['rows'][number], i: number): Value =>
      valueAt(compiler.expression(row[i])({ length: 1, columns: [] }), 0);
    return {
      length: rows.length,
      columns: fields.map(({ type }, i) =>
        columnOf(
          type,
          rows.map((row) => cell(row, i)),
        ),
      ),
    };
  }

  private table(key: string): Table {
    const table = this.settings.tables.get(key);
    if (!table) throw new Error(`The table ${key} is not open.`);
    return table;
  }
}

function local(source: Plan, read: () => Flow): Pipeline {
  return { source, partitions: [{ reader: 'local', read }], steps: [], worthParallel: false };
}

function withStep(pipelines: readonly Pipeline[], step: Step): Pipeline[] {
  return pipelines.map((pipeline) => ({ ...pipeline, steps: [...pipeline.steps, step] }));
}

/** Leaves `input`, and so closes it, as soon as it has enough rows. */
function* limited(input: Flow, offset: number, count: number): Flow {
  if (count === 0) return;
  let seen = 0;
  for (const item of input) {
    if (!isBatch(item)) {
      yield item;
      continue;
    }
    const [from, to] = [Math.max(0, offset - seen), Math.min(item.length, offset + count - seen)];
    seen += item.length;
    yield from < to ? sliceBatch(item, from, to) : undefined;
    if (seen >= offset + count) return;
  }
}
