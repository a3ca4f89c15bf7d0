import type { Batch } from '../../data/batch';
import { BATCH_ROWS, concatBatches } from '../../data/batch';
import { BufferPool } from '../../data/buffer-pool';
import { columnAt, decoded } from '../../data/deferred';
import { drain, type Flow, isBatch, mapBatches, type Pause, type Task } from '../../data/flow';
import type { Catalog } from '../../functions/catalog';
import type { Aggregate, Window } from '../../planner/plan';
import type { Disk } from '../../sources/disk';
import { readSlice } from '../../sources/read-slice';
import { SchemaChanged, type Slice } from '../../sources/table';
import { sampleText } from '../../sources/text-order';
import { aggregateOperator, type KeyedOperator } from '../aggregate/aggregate';
import type { ShuffleBlock } from '../combine/aggregator';
import { Compiler, type Environment } from '../expressions/compile';
import { widening } from '../expressions/path';
import { flatMap } from '../flat-map';
import { joinPartition, shuffleSide } from '../join/cogroup';
import { HashJoin } from '../join/hash-join';
import { withKeyFilters } from '../join/key-filter';
import { givesAlone } from '../join/sides';
import { BatchBuffer } from '../memory/batch-buffer';
import type { SpillFile } from '../memory/spill-file';
import { Store } from '../memory/store';
import type { Run } from '../sort/runs';
import { sortPartition } from '../sort/sort';
import type { Advance, Meter, Outcome, Partition } from '../stages/partition';
import { emptyOutcome } from '../stages/partition';
import { windowOperator } from '../window/window';
import type { Stage, Step } from './stage';

/** What a thread brings to a query's stages. */
export interface Resources {
  readonly catalog: Catalog;
  readonly disk: Disk | undefined;
  readonly spill: SpillFile | undefined;
  readonly advance: Advance;
}

const operators = new WeakMap<Aggregate | Window, KeyedOperator>();

export function keyedOperator(node: Aggregate | Window, catalog: Catalog): KeyedOperator {
  const operator =
    operators.get(node) ?? (node.kind === 'window' ? windowOperator(node, catalog) : aggregateOperator(node, catalog));
  operators.set(node, operator);
  return operator;
}

const SAMPLED_BATCHES = 8;

/** The size at which a reader starts a new dictionary. */
function dictionaryBytes(working: number): number {
  return Math.min(working / 2, 16 * 2 ** 20);
}

/** Runs partitions of one stage on this thread. */
export class StageRunner {
  private readonly stage: Stage;
  private readonly resources: Resources;
  private readonly environment: Environment;
  private readonly joins: HashJoin[] = [];

  constructor(stage: Stage, resources: Resources) {
    this.stage = stage;
    this.resources = resources;
    this.environment = { catalog: resources.catalog, subqueries: stage.subqueries };
  }

  /** Runs a partition into the sink. A failure is returned, as it may only mean that a slice guessed wrongly. */
  *run(partition: Partition): Task<Outcome> {
    const outcome = emptyOutcome();
    try {
      const [store, bufferPool] = [this.store(), new BufferPool()];
      const sink = this.sink(this.flow(partition, outcome, bufferPool), outcome, store, bufferPool);
      yield* this.metered(sink, outcome, store);
    } catch (error) {
      // The NULL that stood in for a value may be what failed.
      const [widened] = outcome.widenings ?? [];
      outcome.failure = { error: widened ? widening(...widened) : error };
    }
    return outcome;
  }

  /** The rows of a partition after the last step. */
  flow(partition: Partition, outcome: Outcome, bufferPool = new BufferPool()): Flow {
    if (this.stage.notesWidenings) this.environment.widenings = outcome.widenings = new Map();
    const store = this.store();
    const { source, filters } = this.stage;
    const rows = withKeyFilters(this.source(partition, outcome, store, bufferPool), source.fields, filters);
    const isFinal = filters.length > 0 && !this.startsWithFilter();
    let flow = this.metered(isFinal ? mapBatches(rows, (batch) => decoded(batch)) : rows, outcome, store);
    this.stage.steps.forEach((step, index) => {
      flow = this.metered(this.step(step, index, flow, outcome), outcome);
    });
    return flow;
  }

  private startsWithFilter(): boolean {
    return this.stage.steps[0]?.node.kind === 'filter';
  }

  private source(partition: Partition, outcome: Outcome, store: Store, bufferPool: BufferPool): Flow {
    const { source } = this.stage;
    if (partition.reader === 'kept') {
      const pick = ({ length, columns }: Batch): Batch => ({
        length,
        columns: partition.columns.map((at) => columns[at]),
      });
      return mapBatches(store.readAll(partition.batches), pick);
    }
    if (partition.reader !== 'shuffle') return this.read(partition, outcome, bufferPool);
    if (source.kind === 'join') return joinPartition(source, partition.parts.splice(0), this.environment, store);
    if (source.kind !== 'aggregate' && source.kind !== 'window') throw new Error(`A ${source.kind} has no shuffle.`);
    return this.reduce(source, partition.parts, store);
  }

  private *reduce(node: Aggregate | Window, parts: ShuffleBlock[][], store: Store): Flow {
    for (const blocks of parts) yield* keyedOperator(node, this.resources.catalog).reduceSide(blocks, store);
  }

  private *read(slice: Slice, outcome: Outcome, bufferPool: BufferPool): Flow {
    const { source, budget } = this.stage;
    const { disk, advance } = this.resources;
    const context = {
      disk,
      bufferPool,
      mayDefer: this.stage.filters.length > 0 || this.startsWithFilter(),
      dictionaryBytes: dictionaryBytes(budget.working),
      advance: (bytes: number) => advance(0, bytes),
    };
    const uses = source.kind === 'scan' ? source.uses : undefined;
    outcome.samples = uses?.map(({ orderedWith }) => orderedWith && []);
    let unsampled = SAMPLED_BATCHES;
    try {
      for (const item of readSlice(slice, outcome.report, context)) {
        if (isBatch(item) && unsampled-- > 0)
          for (const [i, sample] of outcome.samples?.entries() ?? []) if (sample) sampleText(columnAt(item, i), sample);
        if (source.kind === 'scan' && isBatch(item)) advance(item.length, 0);
        yield isBatch(item) && item.length === 0 ? undefined : item;
      }
    } catch (error) {
      throw error instanceof SchemaChanged && !error.change && source.kind === 'scan'
        ? new SchemaChanged(error.message, { kind: 'column', table: source.table })
        : error;
    }
  }

  private step(step: Step, index: number, input: Flow, outcome: Outcome): Flow {
    if ('held' in step) {
      this.joins[index] ??= new HashJoin(step.node, this.store().read(step.held), this.environment);
      if (givesAlone(step.node, step.node.broadcast)) outcome.matched[index] = new Uint8Array(step.held.length);
      return this.joins[index].probe(input, outcome.matched[index]);
    }
    const { node } = step;
    if (node.kind === 'union') return input;
    if (node.kind === 'flatMap') return flatMap(node, input, this.environment);
    const compiler = new Compiler(node.input.fields, this.environment);
    if (node.kind === 'project') return mapBatches(input, compiler.projection(node.exprs));
    const matches = compiler.predicate(node.predicate);
    return mapBatches(input, (batch) => decoded(batch, matches(batch)));
  }

  private *sink(input: Flow, outcome: Outcome, store: Store, bufferPool: BufferPool): Task<void> {
    const { sink, budget } = this.stage;
    if (sink === 'none') {
      yield* drain(input, () => {});
    } else if (sink === 'keep') {
      outcome.runs = [yield* keepAll(input, store)];
    } else if (sink.kind === 'cogroup') {
      outcome.blocks = yield* shuffleSide(sink, input, this.environment, store);
    } else if (sink.kind === 'sort') {
      outcome.runs = yield* sortPartition(sink, input, this.environment, store);
    } else {
      const { exprs, mapSide, thin } = keyedOperator(sink, this.resources.catalog);
      const keyed = mapBatches(input, new Compiler(sink.input.fields, this.environment).projection(exprs));
      outcome.blocks = yield* mapSide(thin?.(keyed, budget.working) ?? keyed, store, bufferPool);
    }
  }

  private store(): Store {
    return new Store(this.stage.budget, this.resources.spill, this.stage.partitions);
  }

  private metered<Item extends Batch | Pause>(
    work: Iterable<Item, void, void>,
    outcome: Outcome,
    store?: Store,
  ): Iterable<Item, void, void> {
    if (!this.stage.measures) return work;
    const meter = { rows: 0, ms: 0, spilledBytes: 0 };
    outcome.meters.push(meter);
    return measure(work, meter, store);
  }
}

/** Short batches, as a selective filter leaves, are put together first. */
function* keepAll(input: Flow, store: Store): Task<Run> {
  const kept: Run = [];
  const buffer = new BatchBuffer();
  const flush = (): unknown => buffer.rows > 0 && kept.push(store.keepPart(concatBatches(buffer.take())));
  yield* drain(input, (batch) => {
    if (buffer.rows + batch.length > BATCH_ROWS || buffer.bytes > store.budget.working / 4) flush();
    buffer.add(batch);
  });
  flush();
  return kept;
}

/** Counts the time spent inside `work`, and so not that of pauses or of whoever reads it. */
function* measure<Item extends Batch | Pause>(
  work: Iterable<Item, void, void>,
  meter: Meter,
  store: Store | undefined,
): Generator<Item, void, void> {
  let resumed = performance.now();
  const stop = (): void => {
    meter.ms += performance.now() - resumed;
    meter.spilledBytes = store?.spilledBytes ?? 0;
  };
  for (const item of work) {
    stop();
    if (isBatch(item)) meter.rows += item.length;
    yield item;
    resumed = performance.now();
  }
  stop();
}
