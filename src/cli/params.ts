import { nodeHost } from '../host/host';
import { streamCells } from '../library/query';
import { file } from '../node';
import type { Parameters } from '../planner/context';
import { UsageError } from './messages';
import { pair } from './words';

/** Names fill `:name`, and the numbers from 1 fill `$1` and `?`. A name that is given twice is a list, for IN. */
export async function paramsOf(assignments: readonly string[]): Promise<Parameters> {
  const lists = new Map<string, unknown[]>();
  for (const assignment of assignments) {
    const [label, text] = pair('--param', assignment, 'region=North');
    const name = label.replace(/^[:$]/, '');
    lists.set(name, [...(lists.get(name) ?? []), await typed(text)]);
  }
  const values = new Map([...lists].map(([name, list]) => [name, list.length === 1 ? list[0] : list]));
  if (![...values.keys()].some((name) => /^\d+$/.test(name))) return Object.fromEntries(values);
  const positions = Array.from(values, (_, i) => String(i + 1));
  if (positions.every((position) => values.has(position))) return positions.map((position) => values.get(position));
  throw new UsageError('Give --param either names, or the numbers from 1 with none left out.');
}

/** Asks the CSV reader itself, so that the two never differ. A date comes back as ISO text, which SQL takes for one. */
async function typed(text: string): Promise<unknown> {
  if (/^(['"]).*\1$/s.test(text)) return text.slice(1, -1);
  if (/^(null|\\n)?$/i.test(text)) return null;
  const cell = new TextEncoder().encode(`"${text.replaceAll('"', '""')}"`);
  const t = file(cell, { format: 'csv', header: false, delimiter: ',', skip: 0 });
  const stream = streamCells(nodeHost, 'SELECT * FROM t', { t }, { onWarning() {} });
  const [{ type }] = await stream.columns;
  let value: unknown;
  for await (const rows of stream) value ??= rows[0]?.[0];
  // Alone, `NA` is more likely a code than a missing number.
  return type === 'text' ? text : (value ?? text);
}
