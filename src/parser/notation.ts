import { EmbeddedActionsParser, type IOrAlt, type IToken } from 'chevrotain';
import { type ErrorCode, type Span, SqlError } from '../data/errors';
import { kindOf, spanOf, spellingOf, unquoted } from './lexer';
import { MAX_DEPTH, tooDeep } from './limits';
import { lazyLookahead } from './lookahead';
import type { Name } from './syntax';
import { type Kind, TYPES } from './vocabulary';

/** What a name stands for where the grammar takes one. */
export type Role = 'table' | 'column' | 'value' | 'type' | 'alias' | 'other';

/** A token that the grammar would have taken. */
export interface Expectation {
  readonly kind: Kind;
  readonly role?: Role;
}

/** What was expected, by position in the tokens. */
export type Trail = Expectation[][];

/** Chevrotain's own indexes go up to 9. */
const FIRST_FREE_INDEX = 10;

/**
 * The notation that the grammar is written in. It numbers Chevrotain's productions, so that rules need not.
 *
 * Chevrotain runs each rule once with dummy values to learn the grammar. So a rule must not branch on a value around
 * a production, and does inside `ACTION` whatever would fail on a dummy.
 */
export abstract class Notation extends EmbeddedActionsParser {
  private trail: Trail | undefined;
  /** The position of each token, while a trail is kept. */
  private positions: Map<IToken, number> | undefined;
  private depth = 0;
  private recorded = 0;

  constructor(validate: boolean) {
    super(Object.values(TYPES), {
      skipValidations: !validate,
      maxLookahead: 1,
      lookaheadStrategy: lazyLookahead((wanted) => {
        if (this.trail) this.expect(wanted.map((t) => ({ kind: t.terminalType.name, role: t.label }) as Expectation));
        return this.LA(1);
      }),
    });
  }

  /** Keeping a trail is slow, so it is for a second run, after a failure. */
  protected begin(tokens: IToken[], trail: Trail | undefined): void {
    this.input = tokens;
    this.trail = trail;
    this.positions = trail && new Map(tokens.map((token, position) => [token, position]));
    this.depth = 0;
  }

  /** Defines a rule, which other rules call as a function. */
  protected rule<Args extends unknown[], T>(name: string, body: (...args: Args) => T): (...args: Args) => T {
    // Chevrotain keeps the rule in a property of this name, which must not be the one that holds the function.
    const rule = this.RULE(`${name}Rule`, body);
    return (...ARGS) => this.subrule(this.nextIndex(), rule, { ARGS });
  }

  /** Defines a rule for items with commas between them, and maybe after. */
  protected list<T>(name: string, item: () => T): () => T[] {
    return this.rule(name, () => {
      const items = [item()];
      let commas = 0;
      this.MANY({
        GATE: () => commas < items.length,
        DEF: () => {
          this.take(',');
          commas++;
          this.OPTION(() => items.push(item()));
        },
      });
      return items;
    });
  }

  protected take(kind: Kind, role?: Role): IToken {
    if (this.trail) this.expect([{ kind, role }]);
    return this.consume(this.nextIndex(), TYPES[kind], role && { LABEL: role });
  }

  /** Chevrotain's `OR`, typed by what the rule returns. */
  protected either<T>(alternatives: IOrAlt<NoInfer<T>>[]): T {
    return this.OR(alternatives) as T;
  }

  protected phrase(...kinds: Kind[]): void {
    for (const kind of kinds) this.take(kind);
  }

  /** An optional part that starts with `kind`. A rule may have one for each kind. */
  protected after<T>(kind: Kind, rest: () => T): T | undefined {
    return this.option(FIRST_FREE_INDEX + TYPES[kind].ordinal, () => {
      this.take(kind);
      return rest();
    });
  }

  protected accept(kind: Kind): boolean {
    return this.after(kind, () => true) === true;
  }

  protected oneOf<K extends Kind>(...kinds: K[]): K {
    const alternatives = kinds.map((kind) => ({ ALT: () => this.take(kind) && kind }));
    const taken: K = this.or(FIRST_FREE_INDEX + TYPES[kinds[0]].ordinal, alternatives);
    return this.RECORDING_PHASE ? kinds[0] : taken;
  }

  protected inParentheses<T>(inside: () => T): T {
    this.take('(');
    const result = inside();
    this.take(')');
    return result;
  }

  protected name(role: Role): Name {
    const token = this.take('name', role);
    if (token.image === '""' || token.image === '``') this.fail('syntax', 'A name cannot be empty.', spanOf(token));
    return { text: unquoted(token), at: spanOf(token) };
  }

  /** The kind of a token ahead, counting from 1. */
  protected kind(ahead = 1): Kind | 'end' {
    return kindOf(this.LA(ahead));
  }

  protected spelling(ahead = 1): string {
    return spellingOf(this.LA(ahead));
  }

  /** Where the next token starts. */
  protected here(): number {
    return this.LA(1).startOffset;
  }

  /** From `start` to the end of the last token taken. */
  protected since(start: number): Span {
    const last = this.LA(0);
    return { start, end: last.startOffset + last.image.length };
  }

  /** Brackets a rule that can hold itself, with `leave`. */
  protected enter(): void {
    if (!this.RECORDING_PHASE && ++this.depth > MAX_DEPTH) throw tooDeep(spanOf(this.LA(0)));
  }

  protected leave<T>(result: T): T {
    this.depth--;
    return result;
  }

  protected fail(code: ErrorCode, message: string, at: Span): void {
    if (!this.RECORDING_PHASE) throw new SqlError(code, message, at);
  }

  private nextIndex(): number {
    return this.RECORDING_PHASE ? this.recorded++ % 256 : 0;
  }

  private expect(expectations: readonly Expectation[]): void {
    if (!this.trail || !this.positions) return;
    const position = this.positions.get(this.LA(1)) ?? this.positions.size;
    this.trail[position] ??= [];
    this.trail[position].push(...expectations);
    // Only the last positions are ever read.
    if (position >= 3) delete this.trail[position - 3];
  }
}
