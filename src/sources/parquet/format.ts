import { counted } from '../../data/errors';
import { distinctNames } from '../../data/names';
import { BIGINT, NUMBER, sameType } from '../../data/types/type';
import type { ColumnStatistics } from '../column-statistics';
import { mergedStatistics } from '../column-statistics';
import type { FileColumn, Format, OpenedFile, Part } from '../files/format';
import type { ScanPath, ScanRequest, Schema, SourceColumn } from '../table';
import { SchemaChanged } from '../table';
import { type Field, isFlat, leavesOf, typeOfField } from './fields';
import { type Footer, type RowGroup, readFooter } from './footer';
import { type ParquetPlan, readPart } from './read';
import { estimatesFrom, excludes, hasBigInteger } from './statistics';

export const parquet: Format<ParquetPlan, string[]> = {
  givesText: false,
  *open(input) {
    return new ParquetFile(yield* readFooter(input));
  },
  read: readPart,
};

class ParquetFile implements OpenedFile<ParquetPlan, string[]> {
  schema: Omit<Schema, 'label'>;
  private readonly fields: Map<string, Field>;
  private readonly groups: readonly RowGroup[];

  constructor({ fields, groups }: Footer) {
    const names = distinctNames(fields.map(({ name }) => name));
    this.fields = new Map(fields.map((field, i) => [names[i], { ...field, name: names[i] }]));
    this.groups = groups;
    const rows = groups.reduce((sum, group) => sum + group.rows, 0);
    const codecs = new Set(groups.flatMap(({ chunks }) => chunks.map(({ codec }) => String(codec).toLowerCase())));
    this.schema = {
      columns: Array.from(this.fields.values(), (field) => columnOf(field, groups)),
      open: false,
      readsPaths: true,
      rows,
      details: [`Parquet, ${counted(rows, 'row')} in ${counted(groups.length, 'row group')}`, ...codecs],
    };
  }

  parts({ columns, paths, bounds, inferenceScan }: ScanRequest, count: number): Part<ParquetPlan>[] {
    const unsure = new Set(this.schema.columns.filter(({ certain }) => !certain).map(({ name }) => name));
    const fields = columns.flatMap((name, i) => {
      const field = inferenceScan && !unsure.has(name) ? undefined : this.fields.get(name);
      return field && paths?.[i] ? leafAt(field, paths[i]) : (field ?? []);
    });
    if (inferenceScan && fields.length === 0) return [];
    // A group that is skipped could hold the value that changes a column's type.
    const certain = !columns.some((name) => unsure.has(name));
    const usable = certain ? bounds : [];
    const numbers = new Set(
      this.schema.columns.flatMap(({ name, type, certain }) => (certain && type.kind === 'number' ? name : [])),
    );
    const leaves = fields.flatMap(leavesOf);
    const groups = this.groups.flatMap((group, i) => {
      const { rows, chunks, statistics } = group;
      const skipped = usable.some((bound) => {
        const field = this.fields.get(bound.column);
        return field && isFlat(field) && excludes(bound, field, statistics[field.index], rows);
      });
      return skipped ? [] : { number: i + 1, rows, chunks: leaves.map(({ index }) => chunks[index]), all: chunks };
    });
    const parts = Math.min(count, groups.length);
    const border = (part: number): number => Math.floor((groups.length * part) / parts);
    return Array.from({ length: parts }, (_, part) => {
      const own = groups.slice(border(part), border(part + 1));
      const [from, to] = [own[0].all[0]?.start ?? 0, own.at(-1)?.all.at(-1)?.end ?? 0];
      return {
        plan: { fields, numbers, certain: certain && !paths, groups: own.map(({ all, ...group }) => group) },
        from,
        to,
      };
    });
  }

  statistics(column: string): ColumnStatistics {
    const field = this.fields.get(column);
    if (!field || !isFlat(field)) return {};
    const filled = this.groups.filter(({ statistics, rows }) => statistics[field.index]?.nulls !== rows);
    return mergedStatistics(filled.map(({ statistics }) => estimatesFrom(statistics[field.index] ?? {}, field)));
  }

  learn(request: ScanRequest, findings: readonly string[][]): void {
    const big = new Set(findings.flat());
    const columns = this.schema.columns.map((column): SourceColumn => {
      if (column.certain || !request.columns.includes(column.name)) return column;
      return { ...column, type: big.has(column.name) ? BIGINT : NUMBER, certain: true };
    });
    this.schema = { ...this.schema, columns };
  }

  warnings(): string[] {
    return [];
  }
}

/** The one stored column that holds the values at a path. It keeps the name of the field that it is in. */
function leafAt(field: Field, { keys, type, misfit }: ScanPath): Field {
  let inner: Field | undefined = field;
  for (const key of keys) {
    inner =
      inner?.shape === 'struct' && !inner.repeated ? inner.children.findLast(({ name }) => name === key) : undefined;
  }
  if (!inner || !isFlat(inner) || !sameType(typeOfField(inner), type)) throw new SchemaChanged('', misfit);
  return { ...inner, name: field.name };
}

function columnOf(field: Field, groups: readonly RowGroup[]): FileColumn {
  const column = { name: field.name, type: typeOfField(field), certain: true };
  if (!isFlat(field) || field.meaning.kind !== 'integer' || field.meaning.scale !== 0) {
    return {
      ...column,
      fractions: column.type.kind === 'number',
      local: isFlat(field) && field.meaning.kind === 'timestamp' && field.meaning.local,
    };
  }
  if (field.physical === 'INT32') return column;
  const big = groups.map(({ statistics, rows }) => hasBigInteger(statistics[field.index], field, rows));
  return big.includes(true) ? { ...column, type: BIGINT } : { ...column, certain: !big.includes(undefined) };
}
