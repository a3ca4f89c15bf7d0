// `npm start` shows an example query and its plan. `npm start -- ARGS` is the command line.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { root } from './set-up.js';

const EXAMPLE = "SELECT region, COUNT(*) AS orders, SUM(amount) AS total\nFROM 'examples/sales.csv'\nGROUP BY region";

if (process.argv.length > 2) {
  // npm moves to the project's root, but paths are meant from where it was called.
  process.chdir(process.env.INIT_CWD ?? '.');
} else {
  const sql = `${EXAMPLE} ORDER BY total DESC;`;
  process.chdir(root);
  process.argv.push('--format', 'table', `${sql} EXPLAIN ANALYZE ${sql}`);
  console.log(`${sql}\n`);
  process.on('exit', (status) => {
    if (status === 0)
      console.log(
        '\nNext, try the REPL: npm start -- examples/sales.csv\nOr the playground, in a browser: npm run playground',
      );
  });
}

await import(pathToFileURL(join(root, 'dist', 'cli.js')).href);
