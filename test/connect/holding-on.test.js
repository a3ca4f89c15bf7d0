import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import tls from 'node:tls';
import { promisify } from 'node:util';
import grpc from '@grpc/grpc-js';
import { describe, expect, onTestFinished, test } from 'vitest';
import { parseAddress } from '../../src/spark/connect/address';
import { Client } from '../../src/spark/connect/client';
import { relations } from '../../src/spark/connect/protocol';
import { TIMING } from '../../src/spark/connect/timing';
import { range, scratchFolder } from '../library/support.js';
import { fakeSpark, proxyTo } from './fake-spark.js';

const run = promisify(execFile);
const folder = scratchFolder();
const QUERY = relations.sql('SELECT 1');
const QUICK = { ...TIMING, quiet: 50, answer: 400, calm: 50, retries: [10, 50, 100, 200, 400], farewell: 400 };
const WHOLE = ['0', '1', '2', '3'];

async function setUp(options, timing) {
  const server = await fakeSpark(options);
  const proxy = await proxyTo(server.port);
  const client = new Client(parseAddress(`sc://127.0.0.1:${proxy.port}`), {}, { ...QUICK, ...timing });
  onTestFinished(() => client.close());
  await client.prepare();
  /** The ids of a query's responses. */
  async function read(afterEach = () => {}) {
    const ids = [];
    for await (const { id } of client.execute(QUERY)) await afterEach(ids.push(id));
    return ids;
  }
  return { server, proxy, client, read };
}

describe('a slow reader', () => {
  const LARGE = { count: 30, bytes: 300_000 };

  test('is sent little more than it has taken, so that it sees the end of a stream in time', async () => {
    const { server, read } = await setUp(LARGE);
    let ahead = 0;
    await read(async (taken) => {
      if (taken === 1) await sleep(300);
      ahead = Math.max(ahead, server.sent - taken);
    });
    expect(ahead).toBeLessThanOrEqual(3);
  });

  test('keeps its query through a pause that is longer than the server would wait', async () => {
    const { read } = await setUp({ ...LARGE, streamMs: 100, detachedMs: 500 }, { reminder: 50 });
    expect(await read((taken) => taken === 2 && sleep(1000))).toEqual(range(31, String));
  });
});

describe('a query is sent again', () => {
  test('if its request was lost', async () => {
    const { server, proxy, read } = await setUp();
    await sleep(50);
    proxy.onSend = proxy.reset;
    expect(await read()).toEqual(WHOLE);
    expect(server.operations.size).toBe(1);
  });

  test('but runs once if the first request arrives after all', async () => {
    const { server, read } = await setUp();
    let tries = 0;
    server.intercept = (method, request) => {
      if (method !== 'ExecutePlan') return;
      if (tries++ === 0) throw { code: grpc.status.UNAVAILABLE };
      server.operations.set(request.text(6), { streams: 0 });
    };
    expect(await read()).toEqual(WHOLE);
    expect(server.calls.join(' ')).toBe(
      'Config ExecutePlan ReattachExecute ExecutePlan ReattachExecute ReleaseExecute',
    );
  });

  test('but never after part of its result has come', async () => {
    const { server, proxy, read } = await setUp({ bytes: 300_000, count: 20 });
    const forget = (taken) => taken === 1 && [server.operations.clear(), proxy.reset()];
    await expect(read(forget)).rejects.toMatchObject({ code: 'engine', message: expect.stringContaining('NOT_FOUND') });
    expect(server.calls.filter((method) => method === 'ExecutePlan')).toHaveLength(1);
  });
});

describe.each(['reset', 'silence'])('after the %s of a connection', (fault) => {
  test('every kind of call is tried again', async () => {
    const { server, proxy, client } = await setUp();
    for (const call of [() => client.prepare(), () => client.schema(QUERY)]) {
      await sleep(50);
      proxy.onSend = proxy[fault];
      await call();
    }
    expect(server.calls).toEqual(['Config', 'Config', 'AnalyzePlan']);
  });

  test('a result goes on where it stopped', async () => {
    const { proxy, read } = await setUp({ count: 20, bytes: 300_000 });
    expect(await read((taken) => taken === 5 && proxy[fault]())).toEqual(range(21, String));
  });
});

test('a server that stays silent is an error', async () => {
  const { proxy, read } = await setUp({}, { patience: 500 });
  proxy.isSilent = true;
  proxy.silence();
  await expect(read()).rejects.toMatchObject({ code: 'engine', message: expect.stringContaining('No answer in') });
});

test('a server that is there may take its time over a query, but not over a session', async () => {
  const { server, client, read } = await setUp({}, { setUp: 600 });
  server.intercept = (method) => /ExecutePlan|Config/.test(method) && sleep(900);
  const late = expect(client.prepare()).rejects.toMatchObject({
    code: 'engine',
    message: expect.stringContaining('Config'),
  });
  expect(await read()).toEqual(WHOLE);
  await late;
  expect(server.calls).not.toContain('ReattachExecute');
});

test('a session that has expired is replaced', async () => {
  const { server, client, read } = await setUp();
  server.sessions.set([...server.sessions.keys()][0], 'expired');
  await client.prepare();
  expect([await read(), server.sessions.size]).toEqual([WHOLE, 2]);
});

test('a token goes through TLS, to a server that is trusted', async () => {
  const [key, cert] = ['key.pem', 'cert.pem'].map((name) => join(folder.path, name));
  const subject = ['-subj', '/CN=localhost', '-addext', 'subjectAltName=DNS:localhost'];
  await run('openssl', ['req', '-x509', '-newkey', 'rsa:2048', '-nodes', '-keyout', key, '-out', cert, ...subject]);
  const secure = { key: readFileSync(key), cert: readFileSync(cert), ALPNProtocols: ['h2'] };
  const server = await fakeSpark({ count: 0, token: 'right' });
  const proxy = await proxyTo(server.port, (accept) => tls.createServer(secure, accept));
  const ask = (token, env) =>
    run('node', ['dist/cli.js', 'SELECT 1', '--spark', `sc://localhost:${proxy.port}/;use_ssl=true;token=${token}`], {
      env: { ...process.env, ...env },
    }).catch((error) => error);
  const trusting = { GRPC_DEFAULT_SSL_ROOTS_FILE_PATH: cert };
  const [right, wrong, untrusted] = await Promise.all([ask('right', trusting), ask('hunter2', trusting), ask('right')]);
  expect([right.stderr, server.operations.size]).toEqual(['', 1]);
  expect(wrong.stderr).toMatch(/^(?!.*hunter2).*Check the token/s);
  expect(untrusted.stderr).toContain('cannot be reached');
});

test.each(['x-bin=1', 'Connection=close', 'grpc-timeout=1S', 'te=x'])('the header %s is an engine error', (header) => {
  expect(() => parseAddress(`sc://127.0.0.1/;${header}`)).toThrow(expect.objectContaining({ code: 'engine' }));
});
