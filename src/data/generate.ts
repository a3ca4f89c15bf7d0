const MOST_KEPT = 1024;
const kept = new Map<string, unknown>();
let mayGenerate = true;

/**
 * Compiles a function once for each `key`, or gives nothing where generating code is forbidden. A user's name may enter
 * `body` only as a JSON string.
 */
export function generate<F>(key: string, parameters: string, body: () => string): F | undefined {
  if (mayGenerate && !kept.has(key)) {
    if (kept.size === MOST_KEPT) kept.clear();
    try {
      kept.set(key, new Function(parameters, body()));
    } catch {
      mayGenerate = false;
    }
  }
  return kept.get(key) as F | undefined;
}
