import { counted } from '../../data/errors';
import type { Task } from '../../data/flow';
import { wait } from '../../data/flow';
import { PartitionedTable } from '../folders/partitioned-table';
import { partitionColumns } from '../folders/partitions';
import type { OpenContext, Table } from '../table';
import type { Sheet } from '../xlsx/workbook';
import { checkDateFormat } from './date-text';
import type { FileSource, FormatName, ReadOptions } from './file';
import { FileTable, type Member } from './file-table';
import type { OpenedFile } from './format';
import { FORMATS } from './formats';
import { Input } from './input';
import { type Opening, type Origin, originsOf } from './origins';
import { unpack } from './packing';
import { recognize } from './recognize';

/** Finds the files, and samples each. None is held open afterwards, so a glob may match any number. */
export function* openFile({ source, options: given }: FileSource, context: OpenContext, opening: Opening): Task<Table> {
  const options: ReadOptions = { ...given, zone: context.zone };
  if (options.dateFormat !== undefined) checkDateFormat(options.dateFormat);
  const origins = yield* originsOf(source, options, context, opening);
  const isAlone = origins.length === 1 && !origins[0].file?.route;
  const label = isAlone ? origins[0].name : typeof source === 'string' ? source : counted(origins.length, 'file');
  const paths = origins.map(({ name, file }) =>
    options.hive ? name : options.hive === false ? '' : (file?.route ?? ''),
  );
  const columns = partitionColumns(paths, options);
  const latest = new Map<FormatName, OpenedFile>();
  const open = (index: number): Task<Member> => openMember(origins[index], options, context, latest);
  if (
    opening.prunes &&
    columns.length > 0 &&
    origins.length > 1 &&
    !origins.some(({ spool }) => spool && !context.disk)
  ) {
    const table = new PartitionedTable(label, origins.length, columns, options, open);
    yield* table.sample();
    return table;
  }
  const members: Member[] = [];
  while (members.length < origins.length) members.push(yield* open(members.length));
  return new FileTable(label, members, options, columns);
}

/** `latest` holds the table's last file of each format. */
function* openMember(
  found: Origin,
  options: ReadOptions,
  context: OpenContext,
  latest: Map<FormatName, OpenedFile>,
): Task<Member> {
  const { origin, format, packing, workbook } = yield* recognize(found, options, context);
  const { name, file, spool, open } = origin;
  const reader = yield* wait(FORMATS[format]());
  const input = new Input(name, () => unpack(open(), packing, context.disk), context.disk);
  try {
    const opened = yield* reader.open(
      input,
      packing.sheet ? sheetOptions(options, packing.sheet) : options,
      latest.get(format),
    );
    latest.set(format, opened);
    const size = origin.size ?? input.size;
    const splittable = (file !== undefined || origin.isBlob === true) && input.size !== undefined;
    return {
      name,
      file,
      open,
      format,
      packing,
      workbook,
      opened,
      size,
      splittable,
      once: spool?.once ?? false,
      givesText: reader.givesText,
    };
  } finally {
    input.close();
  }
}

/** How the CSV that stands for a sheet is written. No title is looked for inside a range. */
function sheetOptions(options: ReadOptions, { range }: Sheet): ReadOptions {
  const skip = range ? range.top + (options.skip ?? 0) : options.skip;
  return { ...options, delimiter: ',', quote: true, escape: undefined, skip };
}
