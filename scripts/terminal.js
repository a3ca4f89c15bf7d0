// Runs the built command on a real pseudo-terminal, with xterm.js to show what a person would see.
import { spawn } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import xterm from '@xterm/headless';

const RELAY = fileURLToPath(new URL('terminal.py', import.meta.url));
const CLI = fileURLToPath(new URL('../dist/cli.js', import.meta.url));

export function openTerminal(args, { cwd, env, columns, rows }) {
  const child = spawn('python3', [RELAY, String(columns), String(rows), process.execPath, CLI, ...args], { cwd, env });
  const status = new Promise((resolve) => child.on('close', resolve));
  const emulator = new xterm.Terminal({ cols: columns, rows, allowProposedApi: true });
  let raw = '';
  child.stdin.on('error', () => {});
  child.stdout.setEncoding('utf8').on('data', (text) => {
    raw += text;
    emulator.write(text);
  });

  /** Every row of cells, those that have scrolled away included. */
  const cells = () =>
    Array.from({ length: emulator.buffer.active.length }, (_, i) => emulator.buffer.active.getLine(i));
  return {
    status,
    cells,
    raw: () => raw,
    type: (keys) => child.stdin.write(keys),
    /** The rows as text, with `▮` put in where the cursor is. */
    screen() {
      const { baseY, cursorX, cursorY } = emulator.buffer.active;
      const textOf = (row, i) =>
        i === baseY + cursorY
          ? `${row.translateToString(false, 0, cursorX)}▮${row.translateToString(true, cursorX)}`
          : row.translateToString(true);
      return cells()
        .map(textOf)
        .map((line) => line.trimEnd())
        .join('\n')
        .trimEnd();
    },
    async close() {
      child.stdin.end();
      await status;
    },
  };
}
