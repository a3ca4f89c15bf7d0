import { borders } from '../data/arrays';
import { type Batch, chunks, sliceBatch } from '../data/batch';
import { columnOf, valueAt, valuesOf } from '../data/column';
import { drain, type Flow, isBatch, type Task } from '../data/flow';
import type { Value } from '../data/types/type';
import type { Aggregate, Field, Join, Plan, Scan, Shared, Sort, Subquery, Values, Window } from '../planner/plan';
import { exprsOf, within } from '../planner/walk';
import type { ScanRequest, Table } from '../sources/table';
import type { ShuffleBlock } from './combine/aggregator';
import { recordsIn, recordsOf } from './combine/shuffle';
import { Compiler } from './expressions/compile';
import type { Cogroup } from './join/cogroup';
import { asOneBatch, bytesToHold, partitionsToFit } from './join/cogroup';
import { boundsFrom, filtersFor, filtersFrom } from './join/filter-routes';
import { heldAlone } from './join/hash-join';
import type { KeyFilter } from './join/key-filter';
import type { Side } from './join/sides';
import { givesAlone, streamedSide } from './join/sides';
import { BatchBuffer } from './memory/batch-buffer';
import { tooLarge } from './memory/budget';
import { pack } from './memory/packed';
import type { Stored } from './memory/store';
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

/** What the joins above a node mean for it. */
interface Above {
  readonly filters: readonly KeyFilter[];
  /** The memory that they hold while it runs. */
  readonly heldBytes: number;
}

const NOTHING_ABOVE: Above = { filters: [], heldBytes: 0 };

/** All the rows of a plan, in memory or on disk. */
interface Kept {
  readonly fields: readonly Field[];
  readonly batches: readonly Stored[];
  readonly worthParallel: boolean;
}

/** One run of a plan. It cuts the plan into stages at each shuffle, and runs those that the result waits for. */
export class Execution {
  readonly runner: PipelineRunner;
  private readonly settings: ExecutionSettings;
  /** The aggregations whose map side has run before, with what it gave. Their input is not read. */
  readonly combined = new Map<Plan, readonly ShuffleBlock[]>();
  /** By `Shared.plan`. */
  private readonly shared = new Map<Plan, Kept>();

  constructor(settings: ExecutionSettings) {
    this.settings = settings;
    this.runner = new PipelineRunner(settings);
  }

  *rows(plan: Plan): Flow {
    yield* this.flow(yield* this.pipelines(plan));
  }

  /** Runs an aggregation as far as its shuffle. */
  *mapSide(node: Aggregate): Task<ShuffleBlock[]> {
    yield* this.subqueriesOf(node);
    return (yield* this.drainInto(node.input, node)).outcomes.flatMap(({ blocks }) => blocks);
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
  private *pipelines(plan: Plan, above = NOTHING_ABOVE): Task<Pipeline[]> {
    yield* this.subqueriesOf(plan);
    switch (plan.kind) {
      case 'scan': {
        const columns = plan.fields.map(({ name }) => name);
        const bounds = [...plan.bounds, ...boundsFrom(plan, above.filters)];
        const request = { columns, paths: plan.paths, bounds, watch: plan.watch, inferenceScan: false };
        return [{ ...(yield* this.scan(plan, request)), filters: above.filters }];
      }
      case 'shared': {
        const kept = this.shared.get(plan.plan) ?? (yield* this.keep(plan.plan, { ...above, filters: [] }));
        this.shared.set(plan.plan, kept);
        return [{ ...this.reread(kept, plan), filters: above.filters }];
      }
      case 'values':
        return [local(plan, () => chunks(this.values(plan)))];
      case 'filter':
      case 'project':
      case 'flatMap':
        return withStep(yield* this.pipelines(plan.input, below(plan, plan.input, above)), { node: plan });
      case 'union': {
        const all: Pipeline[] = [];
        for (const input of plan.inputs) all.push(...(yield* this.pipelines(input, below(plan, input, above))));
        return withStep(all, { node: plan });
      }
      case 'aggregate':
      case 'window':
        return [yield* this.shuffle(plan, above)];
      case 'join':
        return yield* this.join(plan, above);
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

  private *shuffle(node: Aggregate | Window, above: Above): Task<Pipeline> {
    const { aggregator, shuffle } = keyedOperator(node, this.settings.catalog);
    const earlier = this.combined.get(node);
    const { outcomes, worthParallel } = earlier
      ? { outcomes: [], worthParallel: false }
      : yield* this.drainInto(node.input, node, below(node, node.input, above));
    const blocks = earlier ?? outcomes.flatMap((outcome) => outcome.blocks.splice(0));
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

  /** Broadcasts the side that the plan chose, if it turns out to fit beside what the joins above hold. */
  private *join(node: Join, above: Above): Task<Pipeline[]> {
    const [heldInput, streamedInput] = [node[node.broadcast], node[streamedSide(node)]];
    const kept = yield* this.keep(heldInput, below(node, heldInput, above));
    const bytes = kept.batches.reduce((sum, stored) => sum + bytesToHold(stored.length, storedBytes(stored)), 0);
    const store = this.runner.store();
    const { filters, heldBytes } = below(node, streamedInput, above);
    if (heldBytes + bytes > store.budget.keeping)
      return [yield* this.cogroup(node, kept, bytes, { filters, heldBytes })];

    const batch = asOneBatch([...store.readAll(kept.batches)], heldInput.fields);
    const own = filtersFrom(node, batch, { catalog: this.settings.catalog, subqueries: this.runner.subqueries });
    const inputs = yield* this.pipelines(streamedInput, {
      filters: [...own, ...filters],
      heldBytes: heldBytes + bytes,
    });
    const isShared = inputs.some(({ worthParallel }) => worthParallel);
    const held: Stored = isShared ? pack(batch, Infinity) : { form: 'live', length: batch.length, bytes, batch };
    const step: Step = { node, held };
    const pipelines = withStep(inputs, step);
    if (!givesAlone(node, node.broadcast)) return pipelines;
    const matched = new Uint8Array(batch.length);
    const noting = pipelines.map((pipeline) => ({
      ...pipeline,
      matched: pipeline.steps.map((own, index) => (own === step ? matched : pipeline.matched?.[index])),
    }));
    return [...noting, local(node, () => heldAlone(node, store.read(held), matched))];
  }

  private *cogroup(join: Join, held: Kept, bytes: number, above: Above): Task<Pipeline> {
    const count = partitionsToFit(bytes, { ...this.runner.store().budget, threads: this.settings.threads });
    const sink = (side: Side): Cogroup => ({ kind: 'cogroup', join, side, partitions: count });
    const first = yield* this.runner.run(this.reread(held), sink(join.broadcast));
    const second = yield* this.drainInto(join[streamedSide(join)], sink(streamedSide(join)), above);
    const sides = [first, second.outcomes].map((outcomes) => outcomes.flatMap(({ blocks }) => blocks));
    this.runner.statistics.of(join).shuffled = recordsOf(sides.flat());
    const pairs = Array.from({ length: count }, (): ShuffleBlock[][] => [[], []]);
    for (const [side, blocks] of sides.entries()) for (const block of blocks) pairs[block.partition][side].push(block);
    const partitions = pairs.map((parts) => ({ reader: 'shuffle' as const, parts }));
    return { source: join, partitions, steps: [], worthParallel: held.worthParallel || second.worthParallel };
  }

  private *keep(plan: Plan, above: Above): Task<Kept> {
    const { outcomes, worthParallel } = yield* this.drainInto(plan, 'keep', above);
    return { fields: plan.fields, batches: outcomes.flatMap(({ runs }) => runs.flat()), worthParallel };
  }

  /** Reads kept rows, as one mention of a shared plan, or else whole. */
  private reread({ fields, batches, worthParallel }: Kept, mention?: Shared): Pipeline {
    const positions = new Map(fields.map(({ id }, position) => [id, position]));
    const columns = mention?.columns.map((id) => positions.get(id) ?? -1) ?? [...fields.keys()];
    const partitions = borders(batches.length, Math.min(batches.length, worthParallel ? this.settings.threads : 1)).map(
      ([from, to]) => ({ reader: 'kept' as const, batches: batches.slice(from, to), columns }),
    );
    return { source: mention ?? { kind: 'values', rows: [], fields }, partitions, steps: [], worthParallel };
  }

  private *subqueriesOf(plan: Plan): Task<void> {
    for (const expr of within(exprsOf(plan))) if (expr.kind === 'subquery') yield* this.subquery(expr);
  }

  private *subquery(expr: Subquery): Task<void> {
    if (this.runner.subqueries.has(expr)) return;
    const rows = { exists: 1, scalar: 2, in: Infinity }[expr.use];
    const { budget } = this.runner.store();
    const buffer = new BatchBuffer();
    yield* drain(limited(this.rows(expr.plan), 0, rows), (batch) => {
      buffer.add(batch);
      if (bytesToHold(buffer.rows, buffer.bytes) > budget.ceiling)
        throw tooLarge('The result of a subquery', 'Add DISTINCT to it', budget);
    });
    const { length, columns } = asOneBatch(buffer.take(), expr.plan.fields);
    this.runner.subqueries.set(expr, expr.use === 'exists' ? new Array<Value>(length).fill(1) : valuesOf(columns[0]));
  }

  private *drainInto(
    input: Plan,
    sink: Stage['sink'],
    above = NOTHING_ABOVE,
  ): Task<{ outcomes: Outcome[]; worthParallel: boolean }> {
    const pipelines = yield* this.pipelines(input, above);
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

function below(plan: Plan, input: Plan, above: Above): Above {
  return { ...above, filters: filtersFor(plan, input, above.filters) };
}

function storedBytes(stored: Stored): number {
  return stored.form === 'range' ? (stored.whole.bytes * stored.length) / stored.whole.length : stored.bytes;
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
