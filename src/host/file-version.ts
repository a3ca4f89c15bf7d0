import { closeSync, fstatSync, openSync, readSync, type Stats } from 'node:fs';
import { BykeyError, quoted } from '../data/errors';
import type { DiskFile, FileVersion } from '../sources/disk';

const SAMPLES = 32;
const SAMPLE_BYTES = 512;
/** How long an append may take between setting a file's time and setting its size. */
const APPEND_MS = 200;

export function versionOf(path: string, { size, mtimeMs, ctimeMs }: Stats): FileVersion {
  const descriptor = openSync(path, 'r');
  try {
    return { written: mtimeMs, changed: ctimeMs, fingerprint: fingerprintOf(descriptor, size) };
  } finally {
    closeSync(descriptor);
  }
}

/** A file that was written to passes only if it has grown, and still begins with what it held. */
export function checkUnchanged(descriptor: number, { name, size = 0, version }: DiskFile): void {
  let now = fstatSync(descriptor);
  if (!version || (now.size === size && now.mtimeMs === version.written && now.ctimeMs === version.changed)) return;
  const isOverwritten = (): boolean => now.size === size && now.mtimeMs !== version.written;
  const beginsAlike = (): boolean => now.size >= size && fingerprintOf(descriptor, size) === version.fingerprint;
  for (let waited = 0; waited < APPEND_MS && isOverwritten() && beginsAlike(); waited++) {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    now = fstatSync(descriptor);
  }
  if (!isOverwritten() && beginsAlike()) return;
  const fault = `${now.size < size ? 'shrank' : 'was rewritten'} while it was read`;
  throw new BykeyError(
    'input',
    `The file ${quoted(name)} ${fault}. Run the query again when nothing is writing to it.`,
  );
}

/** A hash of samples that are spread from the first byte to byte `size`. Hashing all would cost as much as a query. */
function fingerprintOf(descriptor: number, size: number): number {
  const isSmall = size <= SAMPLES * SAMPLE_BYTES;
  const sample = new Uint8Array(isSmall ? size : SAMPLE_BYTES);
  let hash = 0;
  for (let i = 0; i < (isSmall ? 1 : SAMPLES); i++) {
    const position = Math.floor(((size - sample.length) * i) / (SAMPLES - 1));
    const length = readSync(descriptor, sample, 0, sample.length, position);
    for (let at = 0; at < length; at++) hash = Math.imul(hash ^ sample[at], 0x0100_0193);
  }
  return hash;
}
