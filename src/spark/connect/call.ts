import type * as Grpc from '@grpc/grpc-js';
import { Received } from './protobuf';
import { replies } from './protocol';

/** A call that failed. The message is the server's or the network's, and has not been cleared of the token. */
export class CallError extends Error {
  readonly reason: 'unreachable' | 'refused' | 'failed';
  /** What to ask the server for, to get the whole message. */
  readonly errorId: string | undefined;

  constructor(reason: CallError['reason'], message: string, errorId?: string) {
    super(message);
    this.reason = reason;
    this.errorId = errorId;
  }
}

/** Where calls go. */
export interface Line {
  readonly grpc: typeof Grpc;
  readonly client: Grpc.Client;
  readonly headers: Grpc.Metadata;
}

/**
 * One gRPC call. On the wire, every kind of call looks like this one. It takes a reply from the network only when it is
 * asked for one. Left alone, gRPC would keep sixteen in hand, and the end of the stream would wait behind them all.
 */
export class Call {
  /** Settles when it has ended, however that came about. */
  readonly ended: Promise<void>;
  private readonly stream: Grpc.ClientReadableStream<Received>;
  private outcome: { readonly error?: unknown } | undefined;
  private reply: Received | undefined;
  private read = (): void => {};
  private wake = (): void => {};
  private onEnd = (): void => {};

  constructor({ grpc, client, headers }: Line, path: string, request: Buffer) {
    const onDemand: Grpc.Interceptor = (options, next) => {
      const inner = next(options);
      this.read = () => inner.startRead();
      return Object.assign(new grpc.InterceptingCall(inner), { startRead() {} });
    };
    this.ended = new Promise((resolve) => {
      this.onEnd = resolve;
    });
    const decode = (bytes: Buffer): Received => new Received(bytes);
    this.stream = client
      .makeServerStreamRequest(path, () => request, decode, request, headers, { interceptors: [onDemand] })
      .on('data', (reply: Received) => {
        this.reply = reply;
        this.wake();
      })
      .on('error', (error) => this.end({ error: failureOf(error, grpc.status) }))
      .on('end', () => this.end({}));
  }

  /** The next reply, or nothing after the last. */
  async next(): Promise<Received | undefined> {
    if (!this.outcome) {
      await new Promise<void>((resolve) => {
        this.wake = resolve;
        this.read();
      });
    }
    const { reply, outcome } = this;
    this.reply = undefined;
    if (!reply && outcome && 'error' in outcome) throw outcome.error;
    return reply;
  }

  /** Unless it has ended already, `next` throws `error` from now on. */
  cancel(error: unknown = new CallError('unreachable', 'The call was cancelled.')): void {
    this.end({ error });
    this.stream.cancel();
  }

  private end(outcome: { readonly error?: unknown }): void {
    this.outcome ??= outcome;
    this.wake();
    this.onEnd();
  }
}

function failureOf(
  { code, details, message, metadata }: Partial<Grpc.ServiceError>,
  codes: typeof Grpc.status,
): CallError {
  const { UNAVAILABLE, CANCELLED, INTERNAL, UNAUTHENTICATED, PERMISSION_DENIED } = codes;
  const [status] = metadata?.get('grpc-status-details-bin') ?? [];
  const text = details ?? message ?? '';
  // Spark disconnects a stream when a later call has asked for the same results.
  if (code === UNAVAILABLE || text.includes('[INVALID_CURSOR.DISCONNECTED]')) return new CallError('unreachable', text);
  if (Buffer.isBuffer(status)) return new CallError('failed', text, replies.errorId(status));
  if (code === UNAUTHENTICATED || code === PERMISSION_DENIED) return new CallError('refused', text);
  const broken = code === CANCELLED || (code === INTERNAL && /RST_STREAM|ECONNRESET|EPIPE/.test(text));
  return new CallError(broken ? 'unreachable' : 'failed', text);
}
