import type { Flow } from '../data/flow';
import type { PortableSlice, ReadContext, ScanReport } from './table';

/** The file system, which only Node has. Descriptors belong to the process, so any thread may use one. */
export interface Disk {
  /** Opens a private file in `folder` that has no name, so nothing is left of it however the process ends. */
  openTemporary(folder: string | undefined): number;
  /** Fills `bytes` unless the file ends first, and returns how many were read. */
  readAt(descriptor: number, bytes: Uint8Array, position: number): number;
  /** Writes to a temporary file. A full disk is a `limit` error. */
  writeAt(descriptor: number, bytes: Uint8Array, position: number): void;
  close(descriptor: number): void;
  /** Many times faster than a `TextDecoder`. */
  isUtf8(bytes: Uint8Array): boolean;
  /** The files that a path, a folder or a glob names, in order, and at least one. None may lie outside `within`. */
  find(pattern: string | URL, within: string | undefined): Promise<DiskFile[]>;
  /** Opens a regular file, unless another has taken its place since it was found. */
  openFile(file: DiskFile): number;
  /** Throws if the bytes that an open file had when it was found have changed. It may have grown. */
  checkUnchanged(descriptor: number, file: DiskFile): void;
  /** Reads a slice of files that `find` gave. It is here so that a bundle for a browser need not have it. */
  readSlice(slice: PortableSlice, report: ScanReport, context: ReadContext): Flow;
  /** Reads a pipe or a device. */
  stream(file: DiskFile): Promise<AsyncIterable<Uint8Array>>;
  /** Unpacks every member of a gzip file. Before it fails, it gives all that it could unpack. */
  gunzip(chunks: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array>;
  /** For legacy code pages, some of which Node's `TextDecoder` misreads. */
  decoder(encoding: string): Promise<Decoder | undefined>;
}

export interface DiskFile {
  /** As the user wrote it, or as a glob gave it. */
  readonly name: string;
  readonly path: string;
  /** For a file of a folder that is a table: the way to it from that folder. */
  readonly route?: string;
  /** Absent for a pipe or a device. */
  readonly size: number | undefined;
  readonly inode: number;
  /** Absent for a pipe or a device. */
  readonly version?: FileVersion;
}

/** What tells a file from a later state of it. */
export interface FileVersion {
  /** When its content last changed, and when anything about it did, in milliseconds. */
  readonly written: number;
  readonly changed: number;
  readonly fingerprint: number;
}

/** Turns bytes into text, piece by piece. Bytes that mean nothing become U+FFFD. */
export interface Decoder {
  write(bytes: Uint8Array): string;
  end(): string | undefined;
}
