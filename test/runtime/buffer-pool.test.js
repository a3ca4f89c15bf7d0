import { setImmediate } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { expect, test } from 'vitest';
import { BufferPool } from '../../src/data/buffer-pool';

test('the arrays of a reader that has finished are freed, so a glob of many files takes bounded memory', async () => {
  setFlagsFromString('--expose-gc');
  const bufferPool = new BufferPool({ on: true });
  const reading = {};
  const [kept, finished] = [reading, {}].map((owner) => new WeakRef(bufferPool.array(owner, Float64Array, 100).buffer));
  await setImmediate();
  runInNewContext('gc')();
  expect(finished.deref()).toBeUndefined();
  expect(bufferPool.array(reading, Float64Array, 50).buffer).toBe(kept.deref());
});
