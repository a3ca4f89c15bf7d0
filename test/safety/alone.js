import { spawnSync } from 'node:child_process';

/** Runs a module in a process of its own, with Node's `flags`, and gives the JSON that it printed. */
export function alone(flags, code, ...args) {
  const all = [...flags, '--input-type=module', '-e', code, ...args];
  const { status, stdout, stderr } = spawnSync(process.execPath, all, { encoding: 'utf8', timeout: 100_000 });
  if (status !== 0) throw new Error(`The process ended with ${status}:\n${stderr.slice(0, 2000)}`);
  return JSON.parse(stdout);
}
