import { spawnSync } from 'node:child_process';
import { stripVTControlCharacters } from 'node:util';
import { expect, onTestFinished } from 'vitest';
import { openTerminal } from '../../scripts/terminal.js';
import { ENV, folderWith } from './command.js';

const PATIENCE = { timeout: 60_000, interval: 10 };

export const hasTerminal = spawnSync('python3', ['-c', 'import pty, termios']).status === 0;

/** The built command on a real pseudo-terminal. Its history is kept in `cwd`. */
export function onTerminal(args, { cwd = folderWith(), columns = 100, rows = 50, env } = {}) {
  const terminal = openTerminal(args, { cwd, columns, rows, env: { ...ENV, XDG_STATE_HOME: cwd, ...env } });
  onTestFinished(terminal.close);
  let seen = 0;
  const plain = () => stripVTControlCharacters(terminal.raw()).replaceAll('\r', '');

  return {
    ...terminal,
    /** Types keys, and waits until the screen ends with these lines. */
    async shows(keys, ...lines) {
      terminal.type(keys);
      await expect.poll(() => terminal.screen().split('\n').slice(-lines.length), PATIENCE).toEqual(lines);
      seen = plain().length;
    },
    /** Waits for `text`, and gives all that appeared since the last wait, up to its end. */
    async until(text) {
      await expect.poll(() => plain().slice(seen), PATIENCE).toContain(text);
      const from = seen;
      seen = plain().indexOf(text, seen) + text.length;
      return plain().slice(from, seen);
    },
    /** Types a line, and gives what appears before the next prompt. */
    async enter(line) {
      this.type(`${line}\r`);
      await this.until('\n');
      return (await this.until('bykey> ')).slice(0, -'bykey> '.length);
    },
  };
}
