import type { Type, Value } from '../../data/types/type';
import { when } from './sql';

/** An argument of a call. In a template it gives its SQL. */
export class Term {
  readonly sql: string;
  readonly type: Type;
  /** Its value, if that is the same on every row. */
  readonly constant: Value | undefined;

  constructor(sql: string, type: Type, constant?: Value) {
    this.sql = sql;
    this.type = type;
    this.constant = constant;
  }

  toString(): string {
    return this.sql;
  }
}

export interface Site {
  /**
   * SQL for arguments that the form does not cover. It stops the job and hands them to our own kernel. If the kernel
   * throws, the user gets its error. If not, the query starts again with this call in Node.
   */
  readonly stop: string;
}

/** A scalar function in Spark SQL, with our meaning. Where it gives nothing, the call runs in Node on the executors. */
export type Form = (args: readonly Term[], site: Site) => string | undefined;

export type Forms = Readonly<Record<string, Form>>;

/** `result`, for the rows where `covered` is true or NULL. */
export function provided(covered: string, result: string, { stop }: Site): string {
  return when(`NOT (${covered})`, stop, result);
}

/** A number that counts something, as an integer of at least `least`. */
export function integer(term: Term, site: Site, least = -1e7): string {
  const { constant } = term;
  if (Number.isInteger(constant) && Number(constant) >= least && Number(constant) <= 1e7) return `(${constant})`;
  return provided(`${term} = rint(${term}) AND ${term} >= ${least} AND ${term} <= 1e7`, `int(${term})`, site);
}

/** Spark's function of this name means the same. */
export function named(name: string): Form {
  return (args) => `${name}(${args.join(', ')})`;
}
