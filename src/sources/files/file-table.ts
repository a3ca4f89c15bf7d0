import { BykeyError, counted, escapeControls, quoted } from '../../data/errors';
import type { Task } from '../../data/flow';
import { didYouMean, foldName } from '../../data/names';
import type { Type } from '../../data/types/type';
import { NULL_TYPE, sameType, TEXT, typeName } from '../../data/types/type';
import type { ColumnStatistics } from '../column-statistics';
import { mergedStatistics } from '../column-statistics';
import type { DiskFile } from '../disk';
import type { PathColumn } from '../folders/partitions';
import type { LocalSlice, ScanReport, ScanRequest, Schema, Slice, SourceColumn, Table } from '../table';
import type { Bytes } from './bytes';
import { forcedTypes, type MatchedColumn, matchColumns, roundingWarning, widestType } from './columns';
import type { FormatName, ReadOptions } from './file';
import type { OpenedFile } from './format';
import type { Packing } from './packing';
import { readSplits } from './read';
import type { Recognized } from './recognize';
import type { FileSlice, FileSplit, SplitColumn, SplitFindings } from './split';

/** One file of a table. */
export interface Member {
  readonly name: string;
  /** Absent for a Blob or a stream. */
  readonly file: DiskFile | undefined;
  readonly format: FormatName;
  readonly packing: Packing;
  readonly workbook: Recognized['workbook'];
  readonly opened: OpenedFile;
  /** Set if a filter rules out all its rows, so that it only adds to the schema. */
  readonly pruned?: boolean;
  /** Before it is unpacked. */
  readonly size: number | undefined;
  /** Whether threads can share it. */
  readonly splittable: boolean;
  readonly once: boolean;
  readonly givesText: boolean;
  open(): Bytes;
}

const FILENAME = 'filename';
/** Less than this is read before a thread has started. */
const THREAD_BYTES = 16 << 20;
/** About how much more work a compressed byte is. */
const COMPRESSION = 4;
const MOST_WARNINGS = 10;

/** Any number of files as one table, with their columns matched by name. */
export class FileTable implements Table {
  schema: Schema;
  readonly bytes: number | undefined;
  readonly worthThreads: boolean;
  readonly once: boolean;
  private readonly members: readonly Member[];
  private readonly options: ReadOptions;
  /** By name. Such a column hides one of the same name inside a file. */
  private readonly pathColumns: ReadonlyMap<string, PathColumn>;
  private columns = new Map<string, MatchedColumn & { readonly column: SourceColumn }>();
  private forced = new Map<string, Type>();
  private readonly fullyScanned = new Set<string>();

  constructor(
    label: string,
    members: readonly Member[],
    options: ReadOptions,
    partitionColumns: readonly PathColumn[],
  ) {
    const filename = options.filename ? [{ name: FILENAME, type: TEXT, values: members.map(({ name }) => name) }] : [];
    this.pathColumns = new Map([...partitionColumns, ...filename].map((column) => [column.name, column]));
    this.members = members;
    this.options = options;
    this.bytes = members.some(({ size }) => size === undefined) ? undefined : sum(members, ({ size = 0 }) => size);
    this.worthThreads =
      members.every(({ file }) => file) &&
      (members.length > 1 || members[0].splittable) &&
      sum(members, work) >= THREAD_BYTES;
    this.once = members.some(({ once }) => once);
    this.schema = this.describe(escapeControls(label));
  }

  *slices(request: ScanRequest, count: number): Task<Slice[]> {
    const share = Math.max(1, sum(this.members, work)) / count;
    const groups: FileSplit[][] = [];
    // A file that is cut up has its slices to itself. Whole files are gathered until they make a share.
    let gathered = Infinity;
    this.members.forEach((member, index) => {
      if (member.pruned) return;
      const splits = this.splitsOf(
        index,
        request,
        member.splittable ? Math.max(1, Math.round(work(member) / share)) : 1,
      );
      for (const split of splits) {
        if (splits.length > 1 || gathered >= share) {
          groups.push([]);
          gathered = 0;
        }
        groups[groups.length - 1].push(split);
        gathered += splits.length > 1 ? Infinity : work(member);
      }
    });
    return (groups.length > 0 ? groups : [[]]).map((splits): Slice => {
      const slice: FileSlice = {
        reader: 'file',
        guesses: splits[0]?.part.guesses,
        splits,
        watch: request.watch,
        inferenceScan: request.inferenceScan,
        skipsBadRows: this.options.onBadRow === 'skip',
      };
      if (splits.every(({ file }) => file)) return slice;
      const open = ({ index }: FileSplit): Bytes => this.members[index].open();
      const read: LocalSlice['read'] = (report, context, start) =>
        readSplits({ ...slice, start }, report, context, open);
      return { reader: 'local', guesses: slice.guesses, read };
    });
  }

  statistics(column: string): ColumnStatistics | undefined {
    const members = [...(this.columns.get(column)?.members ?? [])];
    const parts = members.flatMap(([index, { name }]) => this.members[index].opened.statistics?.(name) ?? []);
    return parts.length > 0 ? mergedStatistics(parts) : undefined;
  }

  learn(request: ScanRequest, reports: readonly ScanReport[]): void {
    this.byMember(reports).forEach((splits, index) => {
      this.members[index].opened.learn(this.requestOf(index, request), ownFindings(splits));
    });
    for (const name of request.columns) this.fullyScanned.add(name);
    this.schema = this.describe(this.schema.label);
  }

  warnings(request: ScanRequest, reports: readonly ScanReport[]): string[] {
    const byMember = this.byMember(reports);
    const warnings = byMember.flatMap((splits, index) =>
      this.members[index].opened.warnings(this.requestOf(index, request), ownFindings(splits)),
    );
    for (const [index, { workbook }] of this.members.entries()) {
      warnings.push(...[workbook?.warning, byMember[index][0]?.warning].flatMap((warning) => warning ?? []));
    }
    for (const name of request.columns) warnings.push(...this.columnWarnings(name));
    const shown = [...new Set(warnings)];
    const hidden = shown.splice(MOST_WARNINGS).length;
    if (hidden > 0) shown.push(`${this.schema.label} has ${counted(hidden, 'more warning')}.`);
    const bad = byMember.flat().filter(({ badRows }) => badRows > 0);
    if (bad.length === 0) return shown;
    const count = sum(bad, ({ badRows }) => badRows);
    return [...shown, `Skipped ${counted(count, 'bad row')}. The first is at ${bad[0].firstBadRow}.`];
  }

  private columnWarnings(name: string): string[] {
    const match = this.columns.get(name);
    if (!match) return [];
    const lacking = this.members.find(
      ({ opened }, index) => !match.members.has(index) && !opened.schema.open && !opened.schema.hasEveryColumn,
    );
    const warnings: string[] = [];
    if (lacking) warnings.push(`${escapeControls(lacking.name)} has no column ${quoted(name)}, so it is NULL there.`);
    const rounds =
      match.column.type.kind === 'number' && [...match.members.values()].some(({ type }) => type.kind === 'bigint');
    if (rounds && !this.forced.has(name)) warnings.push(roundingWarning(this.schema.label, name));
    return warnings;
  }

  private describe(label: string): Schema {
    const schemas = this.members.map(({ opened }) => opened.schema);
    const all = matchColumns(schemas.map(({ columns }) => columns));
    if (this.options.filename && all.some(({ name }) => foldName(name) === FILENAME)) {
      throw new BykeyError('name', `${label} has a column "${FILENAME}" of its own. Leave out the filename option.`);
    }
    const hidden = new Set(Array.from(this.pathColumns.keys(), foldName));
    const matches = all.filter(({ name }) => !hidden.has(foldName(name)));
    const names = [...matches.map(({ name }) => name), ...this.pathColumns.keys()];
    const open = schemas.some((schema) => schema.open);
    const hasEveryColumn = schemas.every((schema) => schema.hasEveryColumn);
    this.forced = forcedTypes(this.options, names);
    this.columns = new Map(matches.map((match) => [match.name, { ...match, column: this.merge(match, schemas) }]));
    for (const name of this.forced.keys()) {
      if (open || hasEveryColumn || names.includes(name)) continue;
      const hint = didYouMean(name, names);
      throw new BykeyError('name', `The types option names ${quoted(name)}, but ${label} has no such column.${hint}`);
    }
    const columns = [...this.columns.values()].map(({ column }) => column);
    for (const { name, type } of this.pathColumns.values()) {
      const whyText =
        type.kind === 'text'
          ? 'It comes from the paths of the files. Set its type with the types option (--types).'
          : undefined;
      columns.push({ name, type, certain: true, whyText });
    }
    const details = this.members.flatMap(({ packing: { compression, encoding }, workbook }, index) => [
      ...(workbook ? [`sheet ${quoted(workbook.name)}`, ...schemas[index].details.slice(1)] : schemas[index].details),
      ...(compression ? [typeof compression === 'string' ? compression : 'zip'] : []),
      ...(encoding ? [`encoding ${encoding}`] : []),
    ]);
    if (schemas.length > 1) details.unshift(counted(schemas.length, 'file'));
    return {
      label,
      columns,
      open,
      hasEveryColumn,
      readsPaths: !this.once && this.forced.size === 0 && schemas.every(({ readsPaths }) => readsPaths),
      rows: sum(schemas, ({ rows }) => rows),
      details: [...new Set(details)],
    };
  }

  private merge({ name, members }: MatchedColumn, schemas: readonly OpenedFile['schema'][]): SourceColumn {
    const columns = [...members.values()];
    const forced = this.forced.get(name);
    const type = forced ?? widestType(columns);
    const certain =
      forced?.kind === 'text' ||
      schemas.every(({ open }, index) => members.get(index)?.certain ?? !open) ||
      this.fullyScanned.has(name);
    const like = columns.find((column) => sameType(column.type, type));
    if (forced?.kind === 'text')
      return { name, type, certain, declared: true, whyText: 'The types option made it text.' };
    if (like || type.kind !== 'text') return { ...like, name, type, certain };
    const kinds = new Map(
      [...members].map(([index, column]) => [typeName(column.type), escapeControls(this.members[index].name)]),
    );
    kinds.delete('null');
    const places = [...kinds].map(([kind, file]) => `${kind} in ${file}`).join(' and ');
    return { name, type, certain, whyText: `It is ${places}. Set its type with the types option (--types).` };
  }

  /** A file's own name for one of the table's columns, if it has or may have that column. */
  private nameIn(index: number, name: string): string | undefined {
    const match = this.columns.get(name);
    if (this.pathColumns.has(name)) return undefined;
    return match?.members.get(index)?.name ?? (this.members[index].opened.schema.open ? name : undefined);
  }

  private requestOf(index: number, request: ScanRequest): ScanRequest {
    return {
      ...request,
      columns: request.columns.flatMap((name) => this.nameIn(index, name) ?? []),
      paths: request.paths?.filter((_, i) => this.nameIn(index, request.columns[i]) !== undefined),
      bounds: request.bounds.flatMap((bound) => {
        const match = this.columns.get(bound.column);
        const own = match?.members.get(index);
        return own && !(own.local && this.options.zone) && sameType(own.type, match?.column.type)
          ? { ...bound, column: own.name }
          : [];
      }),
    };
  }

  private splitsOf(index: number, request: ScanRequest, count: number): FileSplit[] {
    const { name, file, packing, format, opened, givesText } = this.members[index];
    const { decimal, dateFormat, zone } = this.options;
    const read: FileSplit['read'][number][] = [];
    const columns = request.columns.map((name, i): SplitColumn => {
      const path = request.paths?.[i];
      const match = this.columns.get(name);
      const forced = this.forced.has(name);
      const fromPath = this.pathColumns.get(name);
      if (fromPath) return { name, type: fromPath.type, from: { constant: fromPath.values[index] }, forced };
      const type = path?.type ?? match?.column.type ?? NULL_TYPE;
      const ownName = this.nameIn(index, name);
      if (ownName === undefined) return { name, type, from: { constant: null }, forced };
      if (path) return { name, type, from: read.push({ name: ownName, type, path }) - 1, forced };
      const asText = givesText && type.kind === 'text' && (forced || !request.inferenceScan);
      const from =
        read.push({ name: ownName, type: asText ? TEXT : (match?.members.get(index)?.type ?? NULL_TYPE) }) - 1;
      return { name, type, from, forced, decimal, dateFormat, zone, local: match?.members.get(index)?.local };
    });
    const parts = opened.parts(this.requestOf(index, request), count);
    return parts.map((part, i) => {
      const before = i === 0 && part.to < Infinity ? part.from : 0;
      return { index, name, file, packing, format, part, before, read, columns };
    });
  }

  private byMember(reports: readonly ScanReport[]): SplitFindings[][] {
    const byMember = this.members.map((): SplitFindings[] => []);
    for (const { findings = [] } of reports) {
      for (const split of findings as SplitFindings[]) byMember[split.index].push(split);
    }
    return byMember;
  }
}

function ownFindings(splits: readonly SplitFindings[]): unknown[] {
  return splits.map(({ findings }) => findings).filter((findings) => findings !== undefined);
}

function work({ size = 0, format, packing }: Member): number {
  return packing.compression || packing.sheet || format === 'parquet' ? size * COMPRESSION : size;
}

function sum<T>(items: readonly T[], measure: (item: T) => number): number {
  return items.reduce((total, item) => total + measure(item), 0);
}
