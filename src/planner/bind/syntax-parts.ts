import type { Expression } from '../../parser/syntax';

/** Every expression in some syntax, itself included, apart from those inside queries. */
export function partsOf(syntax: unknown, found: Expression[] = []): Expression[] {
  if (!isOpen(syntax)) return found;
  if ('kind' in syntax) found.push(syntax as Expression);
  for (const child of Object.values(syntax)) partsOf(child, found);
  return found;
}

/** A copy of some syntax, in which each of `parts` has given way to `replacement`. */
export function withReplaced<T>(syntax: T, parts: readonly unknown[], replacement: Expression): T {
  if (parts.includes(syntax)) return replacement as T;
  if (!isOpen(syntax)) return syntax;
  const copy = (child: unknown): unknown => withReplaced(child, parts, replacement);
  if (Array.isArray(syntax)) return syntax.map(copy) as T;
  return Object.fromEntries(Object.entries(syntax).map(([key, child]) => [key, copy(child)])) as T;
}

function isOpen(syntax: unknown): syntax is object {
  return typeof syntax === 'object' && syntax !== null && !('kind' in syntax && syntax.kind === 'query');
}
