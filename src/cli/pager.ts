import { spawnSync } from 'node:child_process';
import { stripVTControlCharacters } from 'node:util';
import { BykeyError, quoted } from '../data/errors';
import { Ruler } from './formats/ruler';
import { standardOutput } from './output';
import { widthOf } from './terminal';

/** What a shell exits with when it cannot find or run a program. */
const NOT_RUN = [126, 127];

/** Prints text that fits the screen, and hands any other to `$PAGER`. */
export async function page(text: string): Promise<void> {
  const lines = stripVTControlCharacters(text).split('\n', (process.stdout.rows || 24) + 1);
  const isShort = lines.length <= (process.stdout.rows || 24);
  if (isShort && (await Ruler.for(lines)).widest(lines) <= widthOf(process.stdout)) return standardOutput.write(text);
  const pager = process.env.PAGER || (process.platform === 'win32' ? 'more' : 'less');
  // `less` is told to scroll sideways and to show colour. Another pager might print the colours' codes.
  const isLess = /^(\S*\/)?less(\s|$)/.test(pager);
  runOnTerminal('PAGER', isLess ? `${pager} -SR` : pager, { input: isLess ? text : stripVTControlCharacters(text) });
}

/** Lends the terminal to the user's own command, from the environment variable of this name. Gives its status. */
export function runOnTerminal(
  variable: string,
  command: string,
  options: { input?: string; env?: NodeJS.ProcessEnv },
): number | null {
  const wasRaw = process.stdin.isRaw;
  if (wasRaw) process.stdin.setRawMode(false);
  const stdin = options.input === undefined ? 'inherit' : 'pipe';
  const { status } = spawnSync(command, { ...options, shell: true, stdio: [stdin, 'inherit', 'inherit'] });
  if (wasRaw) process.stdin.setRawMode(true);
  if (!NOT_RUN.includes(status ?? 0)) return status;
  throw new BykeyError(
    'input',
    `Cannot run ${quoted(command.split(' ')[0])}. Set ${variable} to a program that is installed.`,
  );
}
