import { FLAG_GROUPS, type Flag } from './flags';
import { wrapped } from './messages';

const EXAMPLES = `Examples:
  bykey sales.csv
  bykey "SELECT region, SUM(amount) FROM 'sales.csv' GROUP BY region"
  cat sales.csv | bykey "SELECT COUNT(*) FROM stdin"
  bykey -t logs='logs/*.jsonl.gz' -f report.sql -o report.csv
  bykey orders.parquet customers.csv "SELECT … FROM orders JOIN customers …"
`;

const SUMMARY =
  'Runs SQL over CSV, JSON, Parquet and other files. Each file that is given becomes a table. With no SQL, opens ' +
  'the REPL on a terminal; in a pipe it summarizes the files, or with none, reads a script from standard input. ' +
  'Prints a table on a terminal and CSV in a pipe.';

const EXIT = 'Exit status: 0, 1 for a failed query, 2 for wrong usage, 130 for an interrupt.';

export function usage(width: number): string {
  const groups = Object.entries(FLAG_GROUPS).map(([title, flags]) => {
    const rows = flags.map((flag: Flag): Entry => [signature(flag), flag.help]);
    return `${title}:\n${listing(rows, width, 24)}`;
  });
  const synopsis = `Usage: bykey [options] [FILE…] [SQL]\n${wrapped(SUMMARY, width)}\n`;
  return [EXAMPLES, synopsis, ...groups, `${wrapped(EXIT, width)}\n`].join('\n');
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
