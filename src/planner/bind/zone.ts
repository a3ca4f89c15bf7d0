let current: string | undefined;

/**
 * The time zone of the query that is being planned, unless that is UTC. Any implicit cast may depend on it, so it is
 * kept here, where no caller can forget to pass it on. Planning never pauses, so no other query can see it.
 */
export function queryZone(): string | undefined {
  return current;
}

export function planningIn<T>(zone: string | undefined, plan: () => T): T {
  const outer = current;
  current = zone;
  try {
    return plan();
  } finally {
    current = outer;
  }
}
