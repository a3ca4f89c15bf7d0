import { foldName } from '../../data/names';

/** Finds things by name: those that match exactly, or if there are none, those that differ only in case. */
export class NameIndex<T extends { readonly name: string }> {
  private readonly byFoldedName = new Map<string, T[]>();

  constructor(items: Iterable<T>) {
    for (const item of items) this.add(item);
  }

  add(item: T): void {
    const folded = foldName(item.name);
    const candidates = this.byFoldedName.get(folded);
    if (candidates) candidates.push(item);
    else this.byFoldedName.set(folded, [item]);
  }

  find(name: string): readonly T[] {
    return bestMatches(this.byFoldedName.get(foldName(name)) ?? [], name);
  }
}

/** Of things whose names equal `name` but for case, the exact matches if there are any. */
export function bestMatches<T extends { readonly name: string }>(candidates: readonly T[], name: string): readonly T[] {
  const exact = candidates.length > 1 ? candidates.filter((item) => item.name === name) : candidates;
  return exact.length > 0 ? exact : candidates;
}
