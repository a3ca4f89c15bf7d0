import type { Characters, RegexNode, RegexTree } from './regex-tree';
import { OTHERS, tableOf } from './regex-tree';

/** JavaScript's engine may take so many steps on any text, and so many more for each character. */
const [FREE_STEPS, STEPS_PER_CHARACTER] = [4e6, 1000];

/** What comes after a part of a pattern: the characters that it can start with, and whether it always matches. */
interface Rest {
  readonly first: Characters;
  readonly certain: boolean;
}

/**
 * A bound on backtracking. It multiplies only at a fork, where the next character does not tell which way to go, as
 * between `.*` and the `,` after it. A fork inside an unbounded repeat has no bound.
 */
class Backtracking {
  /** The ways through the forks of choices and bounded repeats. */
  ways = 1;
  /** How many unbounded repeats end in a fork, and the characters at which they do. */
  forks = 0;
  forksAt: Characters = 0n;
  /** Whether a failing attempt can read far. */
  scans = false;

  visit(node: RegexNode, rest: Rest, isRepeated: boolean): void {
    if (node.kind === 'group') this.visit(node.body, rest, isRepeated);
    else if (node.kind === 'sequence') {
      node.parts.reduceRight((after, part) => {
        this.visit(part, after, isRepeated);
        return { first: part.first | (part.empty ? after.first : 0n), certain: after.certain && isCertain(part) };
      }, rest);
    } else if (node.kind === 'choice') this.choice(node.parts, rest, isRepeated);
    else if (node.kind === 'repeat') this.repeat(node, rest, isRepeated);
  }

  private choice(parts: readonly RegexNode[], rest: Rest, isRepeated: boolean): void {
    let [seen, forks] = [0n, parts.filter(({ empty }) => empty).length > 1];
    for (const part of parts) {
      const first = part.first | (part.empty ? rest.first : 0n);
      forks ||= (seen & first) !== 0n;
      seen |= first;
      this.visit(part, rest, isRepeated);
    }
    if (forks && !rest.certain) this.ways *= isRepeated ? Infinity : parts.length;
  }

  private repeat({ body, min, max }: Extract<RegexNode, { kind: 'repeat' }>, rest: Rest, isRepeated: boolean): void {
    // Where a round can be empty or can skip a group, JavaScript's engine also captures other text than RE2.
    if (body.empty || (max > 1 && hasOptionalGroup(body, false))) this.ways = Infinity;
    this.visit(body, max > 1 ? { first: body.first | rest.first, certain: false } : rest, isRepeated || max > 1);
    if (rest.certain && min <= 1) return;
    const overlap = min < max && !rest.certain ? body.first & rest.first : 0n;
    this.scans ||= max > STEPS_PER_CHARACTER;
    if (overlap === 0n) return;
    if (isRepeated || max < Infinity) this.ways *= isRepeated ? Infinity : max - min + 1;
    else [this.forks, this.forksAt] = [this.forks + 1, this.forksAt | overlap];
  }
}

function isCertain(node: RegexNode): boolean {
  if (node.kind === 'repeat') return node.min === 0;
  if (node.kind === 'group') return isCertain(node.body);
  return node.kind === 'sequence' && node.parts.every(isCertain);
}

function hasOptionalGroup(node: RegexNode, optional: boolean): boolean {
  if (node.kind === 'group') return optional || hasOptionalGroup(node.body, optional);
  if (node.kind === 'repeat') return hasOptionalGroup(node.body, optional || node.min === 0);
  return 'parts' in node && node.parts.some((part) => hasOptionalGroup(part, optional || node.kind === 'choice'));
}

/** Tells the texts on which JavaScript's engine is sure to be quick, however the match turns out. */
export function quickTexts({ root, anchored }: RegexTree): (text: string) => boolean {
  const bound = new Backtracking();
  bound.visit(root, { first: 0n, certain: true }, false);
  const { ways, forks, scans } = bound;
  const forksAt = tableOf(bound.forksAt);
  const fits = (length: number, places: number): boolean => {
    let steps = ways * (anchored ? 1 : length + 1) * (scans ? length + 1 : 1);
    // The forks are taken in order, each at one of the places.
    for (let fork = 1; fork <= forks; fork++) steps *= (places + fork) / fork;
    return steps <= FREE_STEPS + STEPS_PER_CHARACTER * length;
  };
  return (text) => {
    const { length } = text;
    if (fits(length, length)) return true;
    if (!fits(length, 0)) return false;
    let places = 0;
    for (let i = 0; i < length; i++) places += forksAt[Math.min(text.charCodeAt(i), OTHERS)];
    return fits(length, places);
  };
}
