import { execFile } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { file, query } from 'bykey';
import { describe, expect, test } from 'vitest';
import { splitStatements } from '../src/parser/statements';

const run = promisify(execFile);
const pages = [
  'README.md',
  ...readdirSync('docs')
    .filter((name) => name.endsWith('.md'))
    .map((name) => join('docs', name)),
];

/** Times differ from run to run, and spaces from page to page. */
const steady = (text) =>
  text
    .replace(/[\d.,]+ ms/g, 'ms')
    .replace(/\s+/g, ' ')
    .trim();

/** How to run each kind of block. Fragments are marked `ts` or `text`. */
const RUNNERS = {
  js: async (code) => (await run(process.execPath, ['--input-type=module', '-e', code])).stdout,
  async sql(code, showsOutput) {
    if (showsOutput)
      return (await run(process.execPath, ['dist/cli.js', 'examples/sales.csv', '--format=table', code])).stdout;
    for (const { sql } of splitStatements(`${code}\n;`).statements) {
      expect((await query(sql, { sales: file('examples/sales.csv') }, { files: true })).columns.length).toBeGreaterThan(
        0,
      );
    }
  },
};

describe.each(pages)('%s', (page) => {
  const text = readFileSync(page, 'utf8');
  const blocks = [...text.matchAll(/^```(\w*)(.*)\n([\s\S]*?)^```$/gm)];

  for (const [i, [, language, , code]] of blocks.entries()) {
    if (!Object.hasOwn(RUNNERS, language)) continue;
    test(`example ${i + 1} runs`, async () => {
      // A block marked `text output` is what the example before it prints.
      const [, , mark, shown] = blocks[i + 1] ?? [];
      const printed = await RUNNERS[language](code, mark === ' output');
      if (mark === ' output') expect(steady(printed)).toBe(steady(shown));
    });
  }

  test('its links lead somewhere', () => {
    const targets = Array.from(
      text.replace(/```[\s\S]*?```|`[^`]*`/g, '').matchAll(/\]\((?!https?:|#)([^)#]+)/g),
      ([, target]) => target,
    );
    expect(targets.filter((target) => !existsSync(join(dirname(page), target)))).toEqual([]);
  });
});
