import { BykeyError, quoted } from '../../data/errors';
import type { Task } from '../../data/flow';
import { wait } from '../../data/flow';
import type { DiskFile } from '../disk';
import type { OpenContext } from '../table';
import type { Bytes } from './bytes';
import { blobBytes, diskBytes } from './bytes';
import type { ByteStream, FileInput, FileOptions } from './file';
import { isBuffer, isResponse, isWebAddress } from './file';
import type { Spool } from './spool';
import { spoolOf } from './spool';

/** Where one file's bytes come from. */
export interface Origin {
  readonly name: string;
  readonly file?: DiskFile;
  readonly spool?: Spool;
  /** Absent for a stream. */
  readonly size?: number;
  /** Any part of a Blob can be read cheaply, as that of a file on disk can. */
  readonly isBlob?: boolean;
  open(): Bytes;
}

export interface Opening {
  /** A folder that paths resolve against, and must stay inside. */
  readonly within?: string;
  /** Whether the query may want only the first rows, which should then not wait on a slow stream to fill a sample. */
  readonly lowLatency?: boolean;
  /** Whether the caller will tell a partitioned table which of its files to open. */
  readonly prunes?: boolean;
}

export function* originsOf(
  source: FileInput,
  options: FileOptions,
  context: OpenContext,
  opening: Opening,
): Task<Origin[]> {
  if (isBuffer(source) || ArrayBuffer.isView(source)) {
    return yield* originsOf(new Blob([new Uint8Array(source).slice()]), options, context, opening);
  }
  if (source instanceof Blob) {
    return [
      {
        name: 'name' in source ? String(source.name) : 'blob',
        size: source.size,
        isBlob: true,
        open: () => blobBytes(source),
      },
    ];
  }
  if (isStream(source)) return [spooled(nameOf(source), source, context, opening)];
  const origins: Origin[] = [];
  for (const place of [source].flat()) {
    const { disk } = context;
    if (isResponse(place) || (place instanceof URL && isWebAddress(place.href))) {
      const found = yield* wait((yield* wait(import('../web/fetch'))).download(place, options, context));
      origins.push('stream' in found ? spooled(found.name, found.stream, context, opening) : found);
    } else if (!disk || isWebAddress(String(place))) {
      const hint = 'Pass file() a URL object, as in file(new URL(address)), or a Blob.';
      throw new BykeyError('unsupported', `Cannot read ${quoted(String(place))} by its name here. ${hint}`);
    } else {
      for (const file of yield* wait(disk.find(place, opening.within))) {
        if (file.size === undefined) origins.push(spooled(file.name, yield* wait(disk.stream(file)), context, opening));
        else origins.push({ name: file.name, file, size: file.size, open: () => diskBytes(disk, file) });
      }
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

export function spooled(
  name: string,
  stream: ByteStream,
  context: OpenContext,
  { lowLatency = false }: Opening = {},
): Origin {
  const spool = spoolOf(stream, context);
  return { name, spool, open: () => spool.open(lowLatency) };
}
