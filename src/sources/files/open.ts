import { BykeyError, quoted } from '../../data/errors';
import { type Task, wait } from '../../data/flow';
import type { DiskFile } from '../disk';
import type { OpenContext, Table } from '../table';
import { type Bytes, blobBytes, diskBytes } from './bytes';
import { checkDateFormat } from './date-text';
import type { ByteStream, FileInput, FileSource, ReadOptions } from './file';
import { FileTable, type Member } from './file-table';
import { FORMATS } from './formats';
import { Input } from './input';
import { type Packing, unpack } from './packing';
import { recognize } from './recognize';
import { type Spool, spoolOf } from './spool';

/** Where one file's bytes come from. */
interface Origin {
  readonly name: string;
  readonly file?: DiskFile;
  readonly spool?: Spool;
  open(): Bytes;
}

interface Opening {
  /** A folder that paths resolve against, and must stay inside. */
  readonly within?: string;
  /** Whether the query may want only the first rows, which should then not wait on a slow stream to fill a sample. */
  readonly lowLatency?: boolean;
}

/** Finds the files, and samples each. None is held open afterwards, so a glob may match any number. */
export function* openFile({ source, options: given }: FileSource, context: OpenContext, opening: Opening): Task<Table> {
  const options: ReadOptions = { ...given, zone: context.zone };
  if (options.dateFormat !== undefined) checkDateFormat(options.dateFormat);
  const members: Member[] = [];
  for (const origin of yield* originsOf(source, context, opening)) {
    const { name, file, spool, open } = origin;
    const inputOf = (packing: Packing): Input =>
      new Input(name, () => unpack(open(), packing, context.disk), context.disk);
    const { format, packing } = yield* recognize(name, options, inputOf);
    if ((format === 'parquet' || format === 'arrow') && spool) yield* wait(spool.finish());
    const reader = yield* wait(FORMATS[format]());
    const input = inputOf(packing);
    try {
      const opened = yield* reader.open(input, options, members.findLast((other) => other.format === format)?.opened);
      const size = file?.size ?? (source instanceof Blob ? source.size : input.size);
      const splittable = (file !== undefined || source instanceof Blob) && input.size !== undefined;
      const once = spool?.once ?? false;
      members.push({ name, file, open, format, packing, opened, size, splittable, once, givesText: reader.givesText });
    } finally {
      input.close();
    }
  }
  const label =
    members.length === 1 ? members[0].name : typeof source === 'string' ? source : `${members.length} files`;
  return new FileTable(label, members, options);
}

function* originsOf(source: FileInput, context: OpenContext, opening: Opening): Task<Origin[]> {
  if (source instanceof Uint8Array) return yield* originsOf(new Blob([source.slice()]), context, opening);
  if (source instanceof Blob) {
    return [{ name: 'name' in source ? String(source.name) : 'blob', open: () => blobBytes(source) }];
  }
  if (isStream(source)) return [spooled(nameOf(source), source, context, opening)];
  const origins: Origin[] = [];
  for (const pattern of [source].flat()) {
    const { disk } = context;
    if (!disk || /^https?:\/\//i.test(String(pattern))) {
      const hint = 'Fetch it, and pass the Blob or the stream to file().';
      throw new BykeyError('unsupported', `Cannot read ${quoted(String(pattern))} by its name here. ${hint}`);
    }
    for (const file of yield* wait(disk.find(pattern, opening.within))) {
      if (file.size === undefined) origins.push(spooled(file.name, yield* wait(disk.stream(file)), context, opening));
      else origins.push({ name: file.name, file, open: () => diskBytes(disk, file) });
    }
  }
  return origins;
}

function isStream(source: FileInput): source is ByteStream {
  return typeof source === 'object' && (Symbol.asyncIterator in source || 'getReader' in source);
}

function nameOf(stream: ByteStream): string {
  if ('path' in stream && typeof stream.path === 'string') return stream.path;
  return 'fd' in stream && stream.fd === 0 ? 'stdin' : 'stream';
}

function spooled(name: string, stream: ByteStream, context: OpenContext, { lowLatency = false }: Opening): Origin {
  const spool = spoolOf(stream, context);
  return { name, spool, open: () => spool.open(lowLatency) };
}
