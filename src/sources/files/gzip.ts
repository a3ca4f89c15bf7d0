import type { Disk } from '../disk';
import { damagedData } from './bytes';

/** Unpacks gzip data. `what` is what a message calls it. */
export async function* gunzip(
  chunks: AsyncGenerator<Uint8Array<ArrayBuffer>>,
  disk: Disk | undefined,
  what = 'gzip',
): AsyncGenerator<Uint8Array> {
  try {
    yield* disk ? disk.gunzip(chunks) : webGunzip(chunks);
  } catch (cause) {
    throw damagedData(what, cause);
  }
}

async function* webGunzip(chunks: AsyncIterator<BufferSource>): AsyncGenerator<Uint8Array> {
  const packed = new ReadableStream<BufferSource>({
    async pull(controller) {
      const next = await chunks.next();
      if (next.done) controller.close();
      else controller.enqueue(next.value);
    },
  });
  const reader = packed.pipeThrough(new DecompressionStream('gzip')).getReader();
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  } finally {
    reader.cancel().catch(() => {});
  }
}
