import { existsSync, readdirSync } from 'node:fs';
import { posix, resolve, sep } from 'node:path';
import { BykeyError, counted } from '../data/errors';

const WILDCARD = /[*?[{]/;
/** Braces that hold a choice and no other braces. */
const CHOICE = /(?<!\\)\{([^{}]*,[^{}]*)\}/;
/** Braces in which a choice may lead to another folder. */
const CHOICE_OF_ROUTES = /\{[^}]*(\/|(?<=[{,])\.\.(?=[,}]))|(\/|[{,]\.\.(?=[,}]))[^{]*\}/;
const MOST_ROUTES = 1000;

export function isPattern(path: string): boolean {
  return WILDCARD.test(path);
}

/** The files that match, named as the pattern names them. `check` may refuse a folder before it is listed. */
export async function glob(pattern: string, from: string, check: (folder: string) => void): Promise<string[]> {
  const { globSync } = await import('tinyglobby');
  // The crawler swallows errors, and a folder left out in silence would give part of an answer.
  let failure: unknown;
  const list = (folder: string) => {
    try {
      check(folder);
      return existsSync(folder) ? readdirSync(folder, { withFileTypes: true }) : [];
    } catch (error) {
      failure ??= error;
      return [];
    }
  };
  const names = routesOf(pattern.replaceAll(sep, '/')).flatMap((route) => {
    // The crawler never matches the folder that it starts from, nor those above, so it starts from the fixed base.
    const { base, rest } = splitAtBase(route);
    const matches = globSync(rest.replace(/(?<!\\)[()|]|^!/g, '\\$&'), {
      cwd: resolve(from, base),
      expandDirectories: false,
      fs: { readdirSync: list as unknown as typeof readdirSync },
    });
    return matches.map((match) => base + match);
  });
  if (failure) throw failure;
  return [...new Set(names)].sort();
}

/** The folders before the first that is a pattern, with their last slash, and what follows. */
function splitAtBase(pattern: string): { base: string; rest: string } {
  const normal = posix.normalize(pattern);
  const fixed = normal.split(WILDCARD)[0].split('\\')[0];
  const base = fixed.slice(0, fixed.lastIndexOf('/') + 1);
  return { base, rest: normal.slice(base.length) };
}

/** Writes out choices such as `{../a,b}`, since each has a base of its own. */
function routesOf(pattern: string): string[] {
  const [routes, pending]: string[][] = [[], [pattern]];
  for (let route = pending.pop(); route !== undefined; route = pending.pop()) {
    const choice = CHOICE_OF_ROUTES.test(route) ? CHOICE.exec(route) : null;
    if (!choice) routes.push(route);
    else {
      const [before, after] = [route.slice(0, choice.index), route.slice(choice.index + choice[0].length)];
      pending.push(...choice[1].split(',').map((option) => before + option + after));
    }
    if (routes.length > MOST_ROUTES) {
      throw new BykeyError('limit', `A pattern has more than ${counted(MOST_ROUTES, 'choice')} of folders. Use *.`);
    }
  }
  return routes;
}
