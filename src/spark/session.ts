import { tableFromIPC } from '@uwdata/flechette';
import { chunks } from '../data/batch';
import { BykeyError, counted, escapeControls, SqlError } from '../data/errors';
import { drain, type Flow, type Task, wait } from '../data/flow';
import type { Type } from '../data/types/type';
import type { RemoteQuery, RemoteSession, RemoteSource } from '../library/backends/engine';
import type { Plan } from '../planner/plan';
import { type Schema, SchemaChanged } from '../sources/table';
import { batchOf, type Cell } from './cells';
import type { Client } from './connect/client';
import { SparkError } from './connect/failures';
import { type Relation, type Response, relations, type Shuffled } from './connect/protocol';
import { REPORT, type Report } from './executor/job';
import { type Lowered, lower } from './lower/lower';
import { Scripts } from './scripts';
import { openCatalogTable } from './tables/catalog';
import type { Cluster } from './tables/cluster';
import { openFiles } from './tables/files';
import type { RemoteTable } from './tables/table';
import { type Quota, UploadedTable } from './tables/upload';

/** One query on Spark. */
export class SparkSession implements RemoteSession {
  private readonly client: Client;
  private readonly query: RemoteQuery;
  private readonly node: string;
  private readonly tables = new Map<string, RemoteTable>();
  private readonly quota: Quota = { bytes: 0 };
  /** What failed runs have taught. */
  private readonly learnt = { paths: new Map<string, Type>(), inNode: new Set<string>() };
  private readonly ending = new AbortController();
  private readonly signal: AbortSignal;
  private prepared: Promise<void> | undefined;
  private shuffled: Shuffled | undefined;

  constructor(client: Client, query: RemoteQuery, node: string) {
    this.client = client;
    this.query = query;
    this.node = node;
    this.signal = AbortSignal.any([this.ending.signal, ...(query.signal ? [query.signal] : [])]);
    if (query.partitions !== undefined) query.warn('Spark chooses its own partitions, so that option is ignored.');
  }

  *open(key: string, source: RemoteSource): Task<Schema> {
    yield* this.prepare();
    const table = yield* this.tableOf(source);
    this.tables.set(key, table);
    return table.schema;
  }

  pathType(label: string): Type | undefined {
    const [table, column, ...keys] = label.startsWith('[') ? JSON.parse(label) : [];
    return this.learnt.paths.get(label) ?? this.tables.get(table)?.pathType(column, keys);
  }

  *run(plan: Plan): Flow {
    yield* this.prepare();
    const { sql, views, stops, scripts } = this.lower(plan);
    const types = plan.fields.map(({ type }) => type);
    try {
      yield* scripts.send();
      const responses = this.execute(relations.sql(sql, views));
      for (let step = yield* wait(responses.next()); !step.done; step = yield* wait(responses.next())) {
        const { arrow, shuffled } = step.value;
        this.shuffled = shuffled ?? this.shuffled;
        if (!arrow?.rows) continue;
        const columns = columnsOf(arrow);
        yield* chunks(batchOf(arrow.rows, types, (row, column) => columns[column][row]));
      }
    } catch (error) {
      if (!(error instanceof SparkError)) throw error;
      if (!stops.judge(error) && !this.heed(error)) throw scripts.startFailure(error) ?? error;
      throw new SchemaChanged();
    }
  }

  *explain(plan: Plan): Task<string> {
    yield* this.prepare();
    const { sql, views } = this.lower(plan);
    const physical = yield* wait(this.client.explain(relations.sql(sql, views), this.signal));
    const sections = [`Spark SQL:\n${sql}`, `Spark's physical plan:\n${physical.replace(/^== .* ==\n/, '').trimEnd()}`];
    const { shuffled } = this;
    if (shuffled)
      sections.push(`Spark shuffled ${counted(shuffled.records, 'record')} in ${counted(shuffled.bytes, 'byte')}.`);
    return sections.join('\n\n').split('\n').map(escapeControls).join('\n');
  }

  private prepare(): Task<void> {
    this.prepared ??= this.client.prepare(this.signal);
    return wait(this.prepared);
  }

  private *tableOf(source: RemoteSource): Task<RemoteTable> {
    const cluster: Cluster = {
      schema: (relation) => this.client.schema(relation, this.signal),
      rows: (sql, relation) => this.fetch(relations.sql(sql, new Map([['t', relation]]))),
    };
    if (source.kind === 'file')
      return yield* wait(openFiles(source.file.source, source.file.options, cluster, source.zone));
    if (source.kind === 'catalog') return yield* wait(openCatalogTable(source.parts, cluster));
    const table = new UploadedTable(source.schema, this.quota);
    yield* drain(source.batches, (batch) => table.add(batch));
    return table;
  }

  private lower(plan: Plan): Lowered & { readonly scripts: Scripts } {
    const scripts = new Scripts(this.client, this.query, this.node);
    this.quota.bytes = 0;
    const context = { catalog: this.query.catalog, inNode: this.learnt.inNode, command: scripts.command.bind(scripts) };
    return { ...lower(plan, this.tables, context), scripts };
  }

  /** However the query ends, it waits until Spark has been told to stop. */
  private execute(relation: Relation): AsyncGenerator<Response, void, void> {
    const responses = this.client.execute(relation, this.signal);
    this.query.defer(async () => {
      this.ending.abort();
      await responses.return();
    });
    return responses;
  }

  private async fetch(relation: Relation): Promise<Cell[][]> {
    const rows: Cell[][] = [];
    for await (const { arrow } of this.execute(relation)) {
      const columns = arrow ? columnsOf(arrow) : [];
      for (let row = 0; row < (arrow?.rows ?? 0); row++) rows.push(columns.map((cells) => cells[row]));
    }
    return rows;
  }

  /** Throws the error that a script reported. Tells whether it reported a path's type instead. */
  private heed(error: SparkError): boolean {
    const text = error.find(REPORT)?.[1];
    if (text === undefined) return false;
    const report: Report = JSON.parse(text);
    if ('code' in report) {
      throw report.at
        ? new SqlError(report.code, report.message, report.at)
        : new BykeyError(report.code, report.message);
    }
    this.learnt.paths.set(report.label, report.type);
    return true;
  }
}

function columnsOf({ stream }: { readonly stream: Uint8Array }): Cell[][] {
  const table = tableFromIPC(stream);
  return Array.from({ length: table.numCols }, (_, i) => table.getChildAt(i).toArray() as Cell[]);
}
