import { deserialize, serialize } from 'node:v8';
import { BykeyError, messageOf } from '../data/errors';
import type { SpillDisk } from '../runtime/memory/spill-file';
import { nodeDisk } from './disk';

export const spillDisk: SpillDisk = {
  disk: nodeDisk,
  serialize(value) {
    try {
      return serialize(value);
    } catch (cause) {
      const hint = 'Keep only data in the rows, or raise memoryLimit (--memory-limit).';
      throw new BykeyError('limit', `A value cannot be written to disk: ${messageOf(cause)} ${hint}`, { cause });
    }
  },
  deserialize,
};
