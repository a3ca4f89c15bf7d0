import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';

async function started() {
  const child = spawn(process.execPath, ['examples/server.js', '0']);
  onTestFinished(() => child.kill());
  return String(await once(child.stdout, 'data')).trim();
}

test('the example server takes events, refuses bad ones, and merges into another', async () => {
  const [first, second] = await Promise.all([started(), started()]);
  const post = async (url, body) => (await fetch(url, { method: 'POST', body })).status;
  const events = readFileSync('examples/requests.jsonl', 'utf8');
  expect([await post(`${first}/events`, events), await post(`${first}/events`, `${events}{"ms"`)]).toEqual([200, 400]);
  await post(`${second}/events`, events);
  await post(`${second}/state`, await (await fetch(`${first}/state`)).arrayBuffer());
  const rows = await (await fetch(second)).json();
  expect(rows.reduce((sum, { requests }) => sum + requests, 0)).toBe(2 * events.trim().split('\n').length);
});
