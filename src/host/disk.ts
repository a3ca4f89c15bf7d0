import { isUtf8 } from 'node:buffer';
import { closeSync, createReadStream, fstatSync, openSync, readSync, unlinkSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { BykeyError, messageOf, quoted } from '../data/errors';
import type { Disk } from '../sources/disk';
import { readFileSlice } from '../sources/files/read';
import { checkUnchanged } from './file-version';
import { findFiles, unreadable } from './find-files';

const HINT = 'Set tempDir (--temp-dir) to a writable folder with more room, or raise memoryLimit (--memory-limit).';

export const nodeDisk: Disk = {
  openTemporary(folder) {
    try {
      folder ??= tmpdir();
      const path = join(folder, `bykey-${crypto.randomUUID()}`);
      const descriptor = openSync(path, 'wx+', 0o600);
      unlinkSync(path);
      return descriptor;
    } catch (cause) {
      const message = `Cannot make a temporary file in ${quoted(folder ?? 'the usual folder')}: ${messageOf(cause)}. ${HINT}`;
      throw new BykeyError('limit', message, { cause });
    }
  },

  readAt(descriptor, bytes, position) {
    let done = 0;
    while (done < bytes.length) {
      const read = readSync(descriptor, bytes, done, bytes.length - done, position + done);
      if (read === 0) break;
      done += read;
    }
    return done;
  },

  writeAt(descriptor, bytes, position) {
    try {
      for (let done = 0; done < bytes.length; ) {
        done += writeSync(descriptor, bytes, done, bytes.length - done, position + done);
      }
    } catch (cause) {
      const message = `Cannot write a temporary file; the disk may be full: ${messageOf(cause)}. ${HINT}`;
      throw new BykeyError('limit', message, { cause });
    }
  },

  close: closeSync,
  isUtf8,
  find: findFiles,
  readSlice: readFileSlice,
  checkUnchanged,

  openFile({ name, path, inode }) {
    let descriptor: number;
    try {
      descriptor = openSync(path, 'r');
    } catch (cause) {
      throw unreadable(name, cause);
    }
    if (fstatSync(descriptor).ino === inode) return descriptor;
    closeSync(descriptor);
    throw new BykeyError('input', `The file ${quoted(name)} was replaced while it was read. Run the query again.`);
  },

  stream: async ({ path }) => createReadStream(path),

  async *gunzip(chunks) {
    yield* (await import('./gunzip')).gunzip(chunks);
  },

  async decoder(encoding) {
    const { default: iconv } = await import('iconv-lite');
    if (!iconv.encodingExists(encoding)) return undefined;
    const decoder = iconv.getDecoder(encoding);
    return {
      write: (bytes) => decoder.write(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length)),
      end: () => decoder.end(),
    };
  },
};
