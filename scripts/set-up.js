// Installs and builds whatever is missing or stale, so that a fresh clone needs no other command.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));

const changed = (path) => (existsSync(join(root, path)) ? statSync(join(root, path)).mtimeMs : 0);

function npm(command) {
  // Its output goes to standard error, so that `npm start -- …` can be piped.
  const { status } = spawnSync(`npm ${command}`, { cwd: root, shell: true, stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

if (changed('node_modules/.package-lock.json') === 0) npm('ci --include=dev --ignore-scripts');

const sources = readdirSync(join(root, 'src'), { recursive: true }).map((path) => join('src', path));
if ([...sources, 'tsup.config.ts', 'scripts/derive-builds.js'].some((path) => changed(path) > changed('dist/node.js')))
  npm('run --silent build');
