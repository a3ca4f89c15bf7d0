// Runs Python with the packages that tests use to write and read files as other tools do. They are installed on first
// use, at fixed versions, into .python.
import { spawnSync } from 'node:child_process';
import { existsSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const PACKAGES = ['pyarrow==25.0.1', 'openpyxl==3.1.5', 'et-xmlfile==2.0.0'];

const folder = fileURLToPath(new URL('../.python', import.meta.url));

/** Returns the folder that holds the packages. */
function install(packages) {
  const installed = join(folder, packages.join('_').replaceAll('==', '-'));
  if (existsSync(installed)) return installed;
  const partial = `${installed}.${process.pid}.partial`;
  const pip = ['-m', 'pip', 'install', '--quiet', '--no-deps', '--target', partial, ...packages];
  try {
    const { status, stderr } = spawnSync('python3', pip, { encoding: 'utf8' });
    if (status !== 0)
      throw new Error(`Could not install ${packages.join(', ')}. It needs python3 with pip.\n${stderr}`);
    // Another test file may have installed them in the meantime.
    if (!existsSync(installed)) renameSync(partial, installed);
    return installed;
  } finally {
    rmSync(partial, { recursive: true, force: true });
  }
}

/** Runs a Python program, with `args` as `sys.argv[1:]`, and returns what it printed. A start takes about 0.3 s. */
export function python(program, ...args) {
  return pythonWith(PACKAGES, program, ...args);
}

/** Like `python`, with other packages. */
export function pythonWith(packages, program, ...args) {
  const env = { ...process.env, PYTHONPATH: install(packages), PYTHONUTF8: '1' };
  const options = { env, encoding: 'utf8', maxBuffer: 1 << 28 };
  const { status, stdout, stderr } = spawnSync('python3', ['-c', program, ...args], options);
  if (status !== 0) throw new Error(`Python failed:\n${stderr}`);
  return stdout;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) install(PACKAGES);
