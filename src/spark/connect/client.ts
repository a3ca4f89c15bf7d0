import { createHash, randomUUID } from 'node:crypto';
import { posix } from 'node:path';
import { crc32 } from 'node:zlib';
import { BykeyError, messageOf } from '../../data/errors';
import type { Address } from './address';
import { CallError } from './call';
import { Channel } from './channel';
import { sparkFailure } from './failures';
import type { Received } from './protobuf';
import type { Caller, Relation, Request, Response, Settings, SparkField } from './protocol';
import { replies, requests } from './protocol';
import { Retries } from './retries';
import { TIMING, type Timing } from './timing';

const NEVER_ARRIVED = /INVALID_HANDLE\.(OPERATION|SESSION)_NOT_FOUND/;
const ARRIVED_LATE = /INVALID_HANDLE\.OPERATION_ALREADY_EXISTS/;

/** One Spark Connect session. Its methods throw a `BykeyError`, or the reason of their signal. */
export class Client {
  private readonly address: Address;
  private readonly settings: Settings;
  private channel: Promise<Channel> | undefined;
  private caller: Caller;
  private serverSession = '';
  private readonly uploads = new Map<string, Promise<void>>();
  private readonly closing = new AbortController();

  constructor(
    address: Address,
    settings: Settings,
    private readonly timing: Timing = TIMING,
  ) {
    this.address = address;
    this.settings = settings;
    this.caller = { session: randomUUID(), user: address.user, agent: address.agent };
  }

  /** Comes before each query, because the server forgets an idle session, and its settings with it. */
  async prepare(signal: AbortSignal | undefined): Promise<void> {
    const { caller } = this;
    const configure = (): Promise<Received> =>
      this.call(requests.configure(this.caller, this.settings), signal, this.timing.setUp);
    const reply = await configure().catch((error: unknown) => {
      if (!(error instanceof BykeyError && error.message.includes('INVALID_HANDLE.SESSION'))) throw error;
      if (this.caller === caller) this.caller = { ...caller, session: randomUUID() };
      return configure();
    });
    if (this.serverSession !== replies.serverSession(reply)) this.uploads.clear();
    this.serverSession = replies.serverSession(reply);
  }

  async schema(relation: Relation, signal: AbortSignal | undefined): Promise<SparkField[]> {
    return replies.schema(await this.call(requests.schema(this.caller, relation), signal));
  }

  async explain(relation: Relation, signal: AbortSignal | undefined): Promise<string> {
    return replies.explanation(await this.call(requests.explain(this.caller, relation), signal));
  }

  /** Where a script on an executor will find this file. */
  pathOf(data: Uint8Array, extension: string): string {
    return `${this.serverSession}/bykey-${createHash('sha256').update(data).digest('hex').slice(0, 16)}${extension}`;
  }

  /**
   * Sends a file to the executors, unless they have it. Spark fails if two calls bring the same file at once, so all
   * queries wait for one call, which the abort of none of them cancels.
   */
  addFile(path: string, data: Uint8Array): Promise<void> {
    const upload =
      this.uploads.get(path) ??
      this.upload(posix.basename(path), data).catch((error: unknown) => {
        this.uploads.delete(path);
        throw error;
      });
    this.uploads.set(path, upload);
    return upload;
  }

  /** Ends only once the server has said that the result is whole. However it ends, the job is over. */
  async *execute(relation: Relation, given: AbortSignal | undefined): AsyncGenerator<Response, void, void> {
    const signal = this.orClosing(given);
    const channel = await this.open();
    const { caller } = this;
    const operation = randomUUID();
    const begin = requests.execute(caller, operation, relation, this.serverSession);
    const retries = new Retries(channel, this.timing, signal);
    let [last, complete, isLost]: [string | undefined, boolean, boolean] = [undefined, false, false];
    let call = channel.start(begin, signal);
    const restart = (request = requests.reattach(caller, operation, last)): void => {
      call.cancel();
      call = channel.start(request, signal);
    };
    try {
      while (!complete) {
        const reply = await call.next().catch(async (error: unknown) => {
          const says = (pattern: RegExp): boolean =>
            last === undefined && error instanceof CallError && pattern.test(error.message);
          const isMisplaced = says(NEVER_ARRIVED) || says(ARRIVED_LATE);
          await retries.after(isMisplaced ? new CallError('unreachable', messageOf(error)) : error);
          restart(says(NEVER_ARRIVED) ? begin : undefined);
          return 'again' as const;
        });
        if (reply === 'again') continue;
        retries.reset();
        // The server itself ends a stream every two minutes, and drops a result if the rest is not asked for in five.
        if (!reply) restart();
        else {
          const response = replies.response(reply);
          [last, complete] = [response.id, response.complete];
          const reminder = setInterval(() => complete || signal.aborted || restart(), this.timing.reminder).unref();
          try {
            yield response;
          } finally {
            clearInterval(reminder);
          }
        }
      }
    } catch (error) {
      isLost = error instanceof CallError && error.reason === 'unreachable';
      throw await this.explained(error);
    } finally {
      call.cancel();
      // Releasing the session ends its operations, and fails on the server if one is being ended at the same time.
      if (!this.closing.signal.aborted && !isLost) {
        if (!complete) await this.tell(requests.interrupt(caller, operation));
        await this.tell(requests.release(caller, operation));
      }
    }
  }

  async close(): Promise<void> {
    if (this.closing.signal.aborted) return;
    this.closing.abort(new BykeyError('engine', 'This Spark engine is closed. Make another with spark(url).'));
    if (this.serverSession) await this.tell(requests.releaseSession(this.caller));
    (await this.channel?.catch(() => undefined))?.close();
  }

  private open(): Promise<Channel> {
    this.channel ??= Channel.open(this.address, this.timing);
    return this.channel;
  }

  private async upload(name: string, data: Uint8Array): Promise<void> {
    const reply = await this.call(requests.addFile(this.caller, name, data, crc32(data)), undefined);
    if (!replies.arrivedWhole(reply))
      throw new BykeyError('engine', 'A file was damaged on its way to Spark. Try again.');
  }

  private orClosing(signal: AbortSignal | undefined): AbortSignal {
    this.closing.signal.throwIfAborted();
    return AbortSignal.any(signal ? [signal, this.closing.signal] : [this.closing.signal]);
  }

  private async call(request: Request, given: AbortSignal | undefined, deadline?: number): Promise<Received> {
    try {
      return await this.deliver(request, this.orClosing(given), deadline);
    } catch (error) {
      throw await this.explained(error);
    }
  }

  /** A call whose failure must not hide the outcome of a query. The server cleans up after a client that is gone. */
  private tell(request: Request): Promise<Received | undefined> {
    return this.deliver(request, undefined, this.timing.farewell).catch(() => undefined);
  }

  /** Every call but the one that starts a query can safely be sent twice. */
  private async deliver(request: Request, given: AbortSignal | undefined, deadline?: number): Promise<Received> {
    const channel = await this.open();
    const late = new AbortController();
    const expire = (ms: number): void =>
      late.abort(new CallError('unreachable', `${request.method} had no answer in ${ms / 1000} seconds.`));
    const timer = deadline === undefined ? undefined : setTimeout(expire, deadline, deadline);
    const signal = given ? AbortSignal.any([given, late.signal]) : late.signal;
    const retries = new Retries(channel, this.timing, signal);
    try {
      for (;;) {
        const reply = await channel.call(request, signal).catch((error: unknown) => retries.after(error));
        if (reply) return reply;
      }
    } finally {
      clearTimeout(timer);
    }
  }

  private async explained(error: unknown): Promise<unknown> {
    if (!(error instanceof CallError)) return error;
    const details = error.errorId && (await this.tell(requests.errorDetails(this.caller, error.errorId)));
    const messages = details ? replies.errorMessages(details) : [];
    return sparkFailure(this.address, error.reason, messages.length > 0 ? messages : [error.message]);
  }
}
