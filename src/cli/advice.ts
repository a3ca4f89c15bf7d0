import { FILE_FLAGS, type Flag } from './flags';
import { TUNING_NAMES } from './tuning';

const OTHER_COMMANDS = new Map([
  ['plugin', '.plugin path'],
  ['output', '.output path'],
]);

/** A message names flags as its cure, but the prompt takes none. This says what to type there instead, if anything. */
export function atThePrompt(message: string): string | undefined {
  const commands = Array.from(message.matchAll(/\(--([a-z-]+)( [^)]+)?\)/g), ([, name, value]) => {
    const flag: Flag | undefined = FILE_FLAGS.find((known) => known.name === name);
    if (flag) return `.open name path --${name}${value ?? (flag.value ? ' …' : '')}`;
    return (TUNING_NAMES as string[]).includes(name) ? `.set ${name} …` : OTHER_COMMANDS.get(name);
  });
  const command = commands.find((known) => known !== undefined);
  return command && `In the REPL, that is: ${command}`;
}
