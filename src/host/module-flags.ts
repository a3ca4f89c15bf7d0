const WITH_VALUE = /^(--import|--require|-r|--(experimental[-_])?loader|--conditions|-C)(=|$)/;
const SWITCH =
  /^--(no-)?(experimental-[a-z-]*(types?|modules?)(=|$)|strip-types|preserve-symlinks$|enable-source-maps)/;

/**
 * Those of Node's flags that bear on how a plugin is imported. A worker would refuse some of the others, such as
 * --input-type.
 */
export function moduleFlags(flags: readonly string[]): string[] {
  const takesNext = (flag = ''): boolean => WITH_VALUE.test(flag) && !flag.includes('=');
  return flags.filter((flag, i) => WITH_VALUE.test(flag) || SWITCH.test(flag) || takesNext(flags[i - 1]));
}
