import { setTimeout as sleep } from 'node:timers/promises';
import { CallError } from './call';
import type { Channel } from './channel';
import type { Timing } from './timing';

/** Decides whether to try again after each of a run of failures. */
export class Retries {
  private failures = 0;
  private failingSince = 0;
  private triedAt = performance.now();

  constructor(
    private readonly channel: Channel,
    private readonly timing: Timing,
    private readonly signal: AbortSignal,
  ) {}

  /** Waits until the next try, or throws the error if there is to be none. */
  async after(error: unknown): Promise<void> {
    const { channel, timing, signal } = this;
    if (!(error instanceof CallError && error.reason === 'unreachable')) throw error;
    const now = performance.now();
    // A try that lasted this long had got through, so its end begins a new run.
    if (now - this.triedAt > timing.quiet + 2 * timing.answer + timing.calm) this.reset();
    if (this.failures === 0) this.failingSince = channel.hasConnected ? now : this.triedAt;
    const pause = timing.retries.at(this.failures++) ?? Infinity;
    if (now + pause - this.failingSince > (channel.hasConnected ? timing.patience : timing.firstPatience)) throw error;
    await sleep(pause, undefined, { signal }).catch(() => signal.throwIfAborted());
    this.triedAt = performance.now();
  }

  /** The server has answered. */
  reset(): void {
    this.failures = 0;
  }
}
