import type { Host } from '../runtime/host';

/** The part of V8's heap that is for new objects, and so can hold nothing for long. */
const YOUNG_BYTES = 48 * 2 ** 20;

/** Less than this is not what filled the heap, and giving it up would not help. */
const SMALL_BYTES = 8 * 2 ** 20;

/**
 * Whether to stop gathering JavaScript objects, of which about `bytes` are held. The estimate may be low, and the heap
 * may hold other things, so its true use is checked too: a full heap ends the process.
 */
export function fillsHeap(host: Host, bytes: number): boolean {
  const { heap } = host.machine();
  return bytes > heap / 2 || (bytes > SMALL_BYTES && (host.heapUsed?.() ?? 0) > 0.85 * (heap - YOUNG_BYTES));
}
