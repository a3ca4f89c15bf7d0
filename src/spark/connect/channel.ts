import type * as Grpc from '@grpc/grpc-js';
import { BykeyError } from '../../data/errors';
import type { Address } from './address';
import { Call, CallError, type Line } from './call';
import { encode, type Received } from './protobuf';
import type { Request } from './protocol';
import type { Timing } from './timing';

const SERVICE = '/spark.connect.SparkConnectService/';

/**
 * Any answer to this shows that the server is there, even the answer that it has no such method. A ping would be simpler,
 * but a gRPC server drops a client that sends more than one in five minutes.
 */
const HEALTH_CHECK = '/grpc.health.v1.Health/Check';

/** On a slow line, a health check queues behind up to so much of a request, which goes at this rate or more. */
const QUEUED_BYTES = 2 ** 21;
const BYTES_PER_MS = 100;

/** The replies to one request. They throw `CallError`, or the reason of their signal. */
export type Replies = Pick<Call, 'next' | 'cancel'>;

/** gRPC calls to one server, over a connection that is replaced if it goes silent. */
export class Channel {
  /** Whether a connection was ever made. */
  hasConnected = false;
  private line: Line;
  /** Those in progress, with the size of each request. */
  private readonly calls = new Map<Call, number>();
  private checking: Promise<void> | undefined;

  static async open(address: Address, timing: Timing): Promise<Channel> {
    const grpc = await import('@grpc/grpc-js').catch((cause: unknown) => {
      const message = 'Spark needs the gRPC package, which is not installed. Run: npm install @grpc/grpc-js';
      throw new BykeyError('engine', message, { cause });
    });
    return new Channel(grpc, address, timing);
  }

  private constructor(
    grpc: typeof Grpc,
    private readonly address: Address,
    private readonly timing: Timing,
  ) {
    this.line = lineTo(address, grpc);
  }

  /** A call with one reply. */
  async call(request: Request, signal?: AbortSignal): Promise<Received> {
    const call = this.start(request, signal);
    try {
      const reply = await call.next();
      if (!reply) throw new CallError('failed', `${request.method} gave no reply.`);
      await call.next();
      return reply;
    } finally {
      call.cancel();
    }
  }

  /** The server sends no faster than the replies are taken. */
  start({ method, body }: Request, signal?: AbortSignal): Replies {
    const bytes = encode(body);
    const call = new Call(this.line, SERVICE + method, bytes);
    const abort = (): void => call.cancel(signal?.reason);
    if (signal?.aborted) abort();
    signal?.addEventListener('abort', abort);
    this.calls.set(call, bytes.length);
    void call.ended.then(() => {
      this.calls.delete(call);
      signal?.removeEventListener('abort', abort);
    });
    return { next: () => this.watch(call.next()), cancel: () => call.cancel() };
  }

  close(): void {
    for (const call of this.calls.keys()) call.cancel();
    this.line.client.close();
  }

  /** While a reply is awaited, checks now and then that the server is there. */
  private async watch<T>(reply: Promise<T>): Promise<T> {
    let waiting = true;
    const check = async (): Promise<void> => {
      this.checking ??= this.checkHealth().finally(() => {
        this.checking = undefined;
      });
      await this.checking;
      if (waiting) timer = setTimeout(check, this.timing.calm);
    };
    let timer = setTimeout(check, this.timing.quiet);
    try {
      return await reply;
    } finally {
      waiting = false;
      clearTimeout(timer);
      this.noteState();
    }
  }

  /** If there is no answer, fails every call and starts again with a new connection. */
  private async checkHealth(): Promise<void> {
    const { line, timing } = this;
    const sent = [...this.calls.values()].reduce((sum, bytes) => sum + bytes, 0);
    const silence = new CallError('unreachable', `No answer in ${(timing.quiet + timing.answer) / 1000} seconds.`);
    const check = new Call(line, HEALTH_CHECK, Buffer.alloc(0));
    const timer = setTimeout(() => check.cancel(silence), timing.answer + Math.min(sent, QUEUED_BYTES) / BYTES_PER_MS);
    this.calls.set(check, 0);
    const answer = await check.next().catch((error: unknown) => error);
    this.calls.delete(check);
    clearTimeout(timer);
    check.cancel();
    if (answer !== silence) return;
    this.noteState();
    for (const call of this.calls.keys()) call.cancel(silence);
    line.client.close();
    this.line = lineTo(this.address, line.grpc);
  }

  private noteState(): void {
    const { client, grpc } = this.line;
    this.hasConnected ||= client.getChannel().getConnectivityState(false) === grpc.connectivityState.READY;
  }
}

/** It connects when it is first used. */
function lineTo({ target, secure, headers }: Address, grpc: typeof Grpc): Line {
  const credentials = secure ? grpc.credentials.createSsl() : grpc.credentials.createInsecure();
  const metadata = new grpc.Metadata();
  for (const [name, value] of Object.entries(headers)) metadata.set(name, value);
  const client = new grpc.Client(`dns:${target}`, credentials, {
    'grpc.max_receive_message_length': -1,
    'grpc.initial_reconnect_backoff_ms': 200,
    'grpc.max_reconnect_backoff_ms': 1000,
    // Else a new client could be given the connection that went silent.
    'grpc.use_local_subchannel_pool': 1,
  });
  return { grpc, client, headers: metadata };
}
