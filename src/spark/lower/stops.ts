import type { Span } from '../../data/errors';
import type { Value } from '../../data/types/type';
import { secondRowError } from '../../runtime/expressions/compile';
import { type Cell, valueIn } from '../cells';
import type { SparkError } from '../connect/failures';
import type { Term } from './form';
import { lineOf } from './sql';

/** Gets the values that stopped a job. It throws the user's error, or learns what lets the query start again. */
type Verdict = (values: readonly Value[]) => void;

/** The places where a statement stops on values that Spark cannot judge as we would, and hands them back. */
export class Stops {
  private readonly stops: { terms: readonly Term[]; verdict: Verdict }[] = [];

  /** SQL that stops the job. */
  add(terms: readonly Term[], verdict: Verdict): string {
    const id = this.stops.push({ terms, verdict }) - 1;
    // Hexadecimal survives whatever Spark does to a message.
    const values = `hex(${lineOf(terms.filter(({ constant }) => constant === undefined))})`;
    return `raise_error(concat('bykey stop ${id} ', ${values}, '.'))`;
  }

  /** Whether the error was a stop, and its verdict is to start again. */
  judge(error: SparkError): boolean {
    const match = error.find(/USER_RAISED_EXCEPTION\] bykey stop (\d+) ([\dA-F]+)\./);
    const stop = match && this.stops[Number(match[1])];
    if (!stop) return false;
    const cells: Cell[] = JSON.parse(Buffer.from(match[2], 'hex').toString());
    const next = ({ constant, type }: Term): Value =>
      constant === undefined ? valueIn(cells.shift() ?? null, type) : constant;
    stop.verdict(stop.terms.map(next));
    return true;
  }
}

export function mayStop(sql: string): boolean {
  return sql.includes('raise_error(');
}

/**
 * Keeps a condition that may stop where it is. Spark would move it below a join, onto rows that it was never meant to
 * see, but it moves nothing that it takes to be random.
 */
export function pinned(condition: string): string {
  return mayStop(condition) ? `if(spark_partition_id() >= 0, ${condition}, false)` : condition;
}

/** SQL that stops the job, because a subquery that is used as one value has several rows. */
export function secondRowStop({ at }: { readonly at: Span }, stops: Stops): string {
  return stops.add([], () => {
    throw secondRowError(at);
  });
}
