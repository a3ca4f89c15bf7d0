import { BykeyError } from '../../data/errors';
import type { Characters, RegexNode, RegexTree } from './regex-tree';
import { OTHERS, tableOf } from './regex-tree';

/** The matched text and each group's, as `RegExp.exec` gives them. */
export type Match = readonly [string, ...(string | undefined)[]] & { readonly index: number };

enum Op {
  Atom,
  Assert,
  /** Tries `next`, and if that fails, `other`. */
  Fork,
  /** Notes the position as one end of a group. */
  Save,
  Accept,
}

interface State {
  readonly op: Op;
  next: number;
  other: number;
  /** The number of a fork, or of a group's end. */
  readonly slot: number;
  readonly regex: RegExp | undefined;
  readonly ascii: Uint8Array | undefined;
}

const MAX_STATES = 100_000;

/**
 * Matches in time that is linear in the text. It backtracks in the usual order, so it finds the same matches, but marks
 * each fork and position that it has tried, and never tries one twice.
 */
export class RegexMachine {
  private readonly states: State[] = [];
  private readonly tables = new Map<Characters, Uint8Array>();
  private readonly entry: number;
  private forks = 0;

  constructor(private readonly tree: RegexTree) {
    this.entry = this.compile({ ...tree.root, kind: 'group', body: tree.root, index: 0 }, this.add(Op.Accept, -1));
  }

  /** The matches that `String.matchAll` would give. */
  *matches(text: string): Generator<Match, void, void> {
    const { root, anchored, groups } = this.tree;
    const bytesPerPosition = (this.forks + 7) >> 3;
    const tried = new Uint8Array(bytesPerPosition * (text.length + 1));
    const ends = new Int32Array(2 * groups + 2).fill(-1);
    const starters = root.empty ? undefined : this.table(root.first);
    for (let start = 0; start <= (anchored ? 0 : text.length); ) {
      const mayStart = !starters || starters[Math.min(text.charCodeAt(start), OTHERS)] === 1;
      let end = start;
      if (mayStart && this.run(text, start, tried, ends)) {
        const group = (_: unknown, i: number) =>
          ends[2 * i] < 0 ? undefined : text.slice(ends[2 * i], ends[2 * i + 1]);
        yield Object.assign(Array.from({ length: groups + 1 }, group), { index: start }) as unknown as Match;
        end = ends[1];
        ends.fill(-1);
        // The marks further on stand for failures, and still hold. Those here may be of the way that matched.
        tried.fill(0, end * bytesPerPosition, (end + 1) * bytesPerPosition);
      }
      start = end > start ? end : start + ((text.codePointAt(start) ?? 0) > 0xffff ? 2 : 1);
    }
  }

  private run(text: string, start: number, tried: Uint8Array, ends: Int32Array): boolean {
    const { states } = this;
    const bytesPerPosition = (this.forks + 7) >> 3;
    // Pairs of a state to try and its position, or of a group's end, as a negative number, and what to restore it to.
    const pending = [this.entry, start];
    while (pending.length > 0) {
      let at = pending.pop() as number;
      let current = pending.pop() as number;
      if (current < 0) ends[~current] = at;
      while (current >= 0) {
        const { op, next, other, slot, regex, ascii } = states[current];
        current = next;
        if (op === Op.Fork) {
          const byte = at * bytesPerPosition + (slot >> 3);
          if (tried[byte] & (1 << (slot & 7))) break;
          tried[byte] |= 1 << (slot & 7);
          pending.push(other, at);
        } else if (op === Op.Save) {
          pending.push(~slot, ends[slot]);
          ends[slot] = at;
        } else if (ascii && at < text.length && text.charCodeAt(at) < OTHERS) {
          if (ascii[text.charCodeAt(at++)] === 0) break;
        } else if (regex) {
          regex.lastIndex = at;
          if (!regex.test(text)) break;
          at = regex.lastIndex;
        } else return true;
      }
    }
    return false;
  }

  /** Adds the states of a node, which go on to `next`, and returns the first. */
  private compile(node: RegexNode, next: number): number {
    switch (node.kind) {
      case 'atom':
        return this.add(Op.Atom, next, 0, node.regex, this.table(node.first));
      case 'assertion':
        return this.add(Op.Assert, next, 0, node.regex);
      case 'sequence':
        return node.parts.reduceRight((rest, part) => this.compile(part, rest), next);
      case 'choice':
        return node.parts.map((part) => this.compile(part, next)).reduceRight((rest, first) => this.fork(first, rest));
      case 'group':
        return this.add(Op.Save, this.compile(node.body, this.add(Op.Save, next, 2 * node.index + 1)), 2 * node.index);
      case 'repeat':
        return this.repeat(node, next);
    }
  }

  private repeat({ body, min, max, lazy }: Extract<RegexNode, { kind: 'repeat' }>, next: number): number {
    const optional = (round: number): number => (lazy ? this.fork(next, round) : this.fork(round, next));
    let [first, required] = [next, min];
    if (max === Infinity) {
      const again = optional(-1);
      const round = this.compile(body, again);
      this.states[again][lazy ? 'other' : 'next'] = round;
      // As in RE2, a body that can be empty gets one round even so.
      first = required-- > 0 ? round : body.empty ? optional(round) : again;
    } else for (let i = min; i < max; i++) first = optional(this.compile(body, first));
    for (let i = 0; i < Math.min(required, MAX_STATES); i++) first = this.compile(body, first);
    return first;
  }

  private fork(next: number, other: number): number {
    const state = this.add(Op.Fork, next, this.forks++);
    this.states[state].other = other;
    return state;
  }

  private add(op: Op, next: number, slot = 0, regex?: RegExp, ascii?: Uint8Array): number {
    if (this.states.length < MAX_STATES) return this.states.push({ op, next, other: -1, slot, regex, ascii }) - 1;
    throw new BykeyError(
      'limit',
      'The pattern is too large once its counted repeats are written out. Lower the counts.',
    );
  }

  private table(characters: Characters): Uint8Array {
    const table = this.tables.get(characters) ?? tableOf(characters);
    this.tables.set(characters, table);
    return table;
  }
}
