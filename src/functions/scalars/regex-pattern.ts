import { quickTexts } from './regex-cost';
import type { Match } from './regex-machine';
import { RegexMachine } from './regex-machine';
import type { RegexTree, Token } from './regex-tree';
import { parseRegex } from './regex-tree';

/** A compiled pattern. Each text goes to JavaScript's engine if that is sure to be quick, and else to our linear one. */
export class Pattern {
  private readonly isQuick: (text: string) => boolean;
  private readonly tree: RegexTree | undefined;
  private machine: RegexMachine | undefined;

  /** `regex` is the global `RegExp` of these tokens. */
  constructor(
    private readonly regex: RegExp,
    tokens: readonly Token[],
  ) {
    this.tree = tokens.some(({ kind }) => kind === 'operator') ? parseRegex(tokens, regex.ignoreCase) : undefined;
    this.isQuick = this.tree ? quickTexts(this.tree) : () => true;
  }

  test(text: string): boolean {
    this.regex.lastIndex = 0;
    return this.isQuick(text) ? this.regex.test(text) : !this.inLinearTime(text).next().done;
  }

  first(text: string): Match | null {
    this.regex.lastIndex = 0;
    return this.isQuick(text)
      ? (this.regex.exec(text) as Match | null)
      : (this.inLinearTime(text).next().value ?? null);
  }

  all(text: string): Iterable<Match> {
    this.regex.lastIndex = 0;
    return this.isQuick(text)
      ? (text.matchAll(this.regex) as Iterable<unknown> as Iterable<Match>)
      : this.inLinearTime(text);
  }

  inLinearTime(text: string): Generator<Match, void, void> {
    this.machine ??= new RegexMachine(this.tree as RegexTree);
    return this.machine.matches(text);
  }
}
