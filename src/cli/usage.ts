import { FLAG_GROUPS, type Flag } from './flags';
import { wrapped } from './messages';

const EXAMPLES = `Examples:
  bykey sales.csv
  bykey sales.csv "SELECT region, SUM(amount) FROM sales GROUP BY region"
  cat app.jsonl | bykey "SELECT COUNT(*) FROM stdin" -o count.csv
`;

const SUMMARY =
  'Each file becomes a table. With no SQL, bykey opens the REPL; in a pipe, it summarizes the files, or with none, ' +
  'runs the script on standard input.';

export function usage(width: number): string {
  const groups = Object.entries(FLAG_GROUPS).map(([title, flags]) => {
    const rows = flags.map((flag: Flag): Entry => [signature(flag), flag.help]);
    return `${title}:\n${listing(rows, width, 24)}`;
  });
  const synopsis = `Usage: bykey [options] [FILE…] [SQL]\n${wrapped(SUMMARY, width)}\n`;
  return [EXAMPLES, synopsis, ...groups].join('\n');
}

function signature({ name, short, value }: Flag): string {
  return `${short ? `-${short}, ` : ''}--${name}${value ? ` ${value}` : ''}`;
}

export type Entry = readonly [term: string, meaning: string];

/** Terms beside their meanings, which wrap in their own column. */
export function listing(entries: readonly Entry[], width: number, termWidth: number): string {
  const indent = ' '.repeat(termWidth + 4);
  return entries.map(([term, text]) => `${wrapped(`  ${term.padEnd(termWidth)}  ${text}`, width, indent)}\n`).join('');
}
