import type { Host } from '../runtime/host';

/** The part of V8's heap that is for new objects, and so can hold nothing for long. */
const YOUNG_BYTES = 48 * 2 ** 20;

/** Less growth than this is not what filled the heap, and giving it up would not help. */
const SMALL_BYTES = 8 * 2 ** 20;

/**
 * Gives a test of whether to stop gathering JavaScript objects, of which about `bytes` are held. The estimate may be
 * low, and the heap may hold other things, so its true use is checked too: a full heap ends the process.
 */
export function heapGuard(host: Host): (bytes: number) => boolean {
  const { heap } = host.machine();
  const room = Math.max(heap / 4, heap - YOUNG_BYTES);
  let [calls, least] = [0, Infinity];
  return (bytes) => {
    // Most results are one small batch, and are spared the measuring.
    const used = calls++ > 0 ? (host.heapUsed?.() ?? 0) : undefined;
    least = Math.min(least, used ?? least);
    return bytes > room / 2 || (used !== undefined && used - least > SMALL_BYTES && used > 0.85 * room);
  };
}
