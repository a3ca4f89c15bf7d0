/** How long the client waits, in milliseconds. docs/spark.md gives these figures. */
export const TIMING = {
  /** For a reply, before it asks whether the server is still there. */
  quiet: 1000,
  /** For the answer to that. */
  answer: 4000,
  /** Between such questions. */
  calm: 5000,
  /** Before each new try at a call that did not get through. */
  retries: [100, 400, 1000, 2000, 4000],
  /** From the first of those failures to the last try. */
  patience: 10_000,
  /** From the first try to the last, at a server that has never answered, as its address is probably wrong. */
  firstPatience: 1000,
  /** For a session to be set up. Other calls take as long as their work does. */
  setUp: 60_000,
  /** For the server to hear that a query or a session is over. */
  farewell: 5000,
  /** For a reader to come back, before the server is told that the result is still wanted. */
  reminder: 60_000,
};

export type Timing = Readonly<typeof TIMING>;
