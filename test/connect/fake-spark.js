import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import net from 'node:net';
import grpc from '@grpc/grpc-js';
import { onTestFinished } from 'vitest';
import { encode, Received } from '../../src/spark/connect/protobuf';

const failure = (name) => ({ code: grpc.status.INTERNAL, details: `[INVALID_HANDLE.${name}] The handle is invalid.` });

/**
 * The part of a Spark Connect server that keeps sessions and results. Every query gives `count` responses, numbered from
 * 0. As Spark does, it ends each stream after `streamMs`, and drops a result that has had no stream for `detachedMs`.
 */
export async function fakeSpark({ count = 3, bytes = 0, streamMs = 60_000, detachedMs = 60_000, token } = {}) {
  const fake = { calls: [], sessions: new Map(), operations: new Map(), sent: 0, intercept: () => {} };

  async function send(call, operation, from) {
    const deadline = Date.now() + streamMs;
    operation.streams++;
    for (let i = from; i <= count && Date.now() < deadline && !call.cancelled; i++) {
      fake.sent = Math.max(fake.sent, i);
      const written = new Promise((resolve) => {
        call.write({ 13: String(i), ...(i < count ? { 2: { 1: 1, 2: Buffer.alloc(bytes) } } : { 14: {} }) }, resolve);
      });
      await Promise.race([written, new Promise((resolve) => setTimeout(resolve, deadline - Date.now()).unref())]);
    }
    operation.streams--;
    operation.detachedAt = Date.now();
    call.end();
  }

  const answer = (call, reply = {}) => call.write(reply, () => call.end());
  const methods = {
    Config(call, request) {
      const id = request.text(1);
      if (!fake.sessions.has(id)) fake.sessions.set(id, randomUUID());
      if (fake.sessions.get(id) === 'expired') throw failure('SESSION_CLOSED');
      answer(call, { 4: fake.sessions.get(id) });
    },
    ExecutePlan(call, request) {
      if (fake.operations.has(request.text(6))) throw failure('OPERATION_ALREADY_EXISTS');
      fake.operations.set(request.text(6), { streams: 0 });
      send(call, fake.operations.get(request.text(6)), 0);
    },
    ReattachExecute(call, request) {
      const operation = fake.operations.get(request.text(3));
      if (!operation) throw failure('OPERATION_NOT_FOUND');
      if (operation.streams === 0 && Date.now() - operation.detachedAt > detachedMs)
        throw failure('OPERATION_ABANDONED');
      send(call, operation, request.has(5) ? Number(request.text(5)) + 1 : 0);
    },
    ...Object.fromEntries(
      ['AnalyzePlan', 'Interrupt', 'ReleaseExecute', 'ReleaseSession'].map((name) => [name, (call) => answer(call)]),
    ),
  };

  const server = new grpc.Server();
  for (const [name, method] of Object.entries(methods)) {
    const handle = async (call) => {
      fake.calls.push(name);
      try {
        if (token && call.metadata.get('authorization')[0] !== `Bearer ${token}`)
          throw { code: grpc.status.UNAUTHENTICATED };
        await fake.intercept(name, call.request);
        method(call, call.request);
      } catch (error) {
        call.emit('error', error);
      }
    };
    server.register(
      `/spark.connect.SparkConnectService/${name}`,
      handle,
      encode,
      (body) => new Received(body),
      'serverStream',
    );
  }
  fake.port = await new Promise((resolve) =>
    server.bindAsync('127.0.0.1:0', grpc.ServerCredentials.createInsecure(), (_, port) => resolve(port)),
  );
  onTestFinished(() => server.forceShutdown());
  return fake;
}

/** Passes bytes to a port of this machine and back. It can break the connections that it has, or stop serving them. */
export async function proxyTo(port, createServer = net.createServer) {
  const pairs = [];
  const proxy = {
    /** What to do to a connection when its client next sends something, in place of passing that on. */
    onSend: undefined,
    isSilent: false,
    reset: () => pairs.splice(0).forEach(({ sockets }) => void sockets.forEach((socket) => void socket.destroy())),
    silence: () => pairs.forEach((pair) => void Object.assign(pair, { isSilent: true })),
  };
  const listener = createServer((client) => {
    const upstream = net.connect(port, '127.0.0.1');
    const pair = { sockets: [client, upstream], isSilent: proxy.isSilent };
    pairs.push(pair);
    for (const socket of pair.sockets) socket.on('error', () => {}).setNoDelay();
    upstream.on('data', (bytes) => pair.isSilent || client.write(bytes));
    client.on('data', (bytes) => {
      const { onSend } = proxy;
      proxy.onSend = undefined;
      if (onSend) onSend();
      else if (!pair.isSilent) upstream.write(bytes);
    });
  });
  await once(listener.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    listener.close();
    proxy.reset();
  });
  return Object.assign(proxy, { port: listener.address().port });
}
