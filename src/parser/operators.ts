import type { Span } from '../data/errors';
import type { Call, Expression, Literal } from './syntax';
import type { Kind } from './vocabulary';

/** How tightly operators bind, in PostgreSQL's order. */
export const LEVEL = {
  or: 1,
  and: 2,
  not: 3,
  is: 4,
  comparison: 5,
  predicate: 6,
  concatenation: 7,
  sum: 8,
  product: 9,
  power: 10,
  zone: 11,
  sign: 12,
  postfix: 13,
} as const;

const OPERATORS: Partial<Record<keyof typeof LEVEL, readonly Kind[]>> = {
  or: ['OR'],
  and: ['AND'],
  is: ['IS', 'ISNULL', 'NOTNULL'],
  comparison: ['=', '<>', '<', '<=', '>', '>='],
  predicate: ['NOT', 'BETWEEN', 'IN', 'LIKE', 'ILIKE'],
  concatenation: ['||', '~', '~*', '!~', '!~*', '->', '->>'],
  sum: ['+', '-'],
  product: ['*', '/', '//', '%'],
  power: ['^'],
  zone: ['AT'],
  postfix: ['::', '[', '.'],
};

/** The level of each token that can follow an operand. */
export const LEVELS: ReadonlyMap<string, number> = new Map(
  Object.entries(LEVEL).flatMap(([name, level]) => OPERATORS[name as keyof typeof LEVEL]?.map((k) => [k, level]) ?? []),
);

/** The operators that take an expression on each side and nothing more. */
export const BINARY = [...LEVELS]
  .filter(([, level]) => level !== LEVEL.is && level !== LEVEL.predicate && level < LEVEL.zone)
  .map(([kind]) => kind as Kind);

/** A run of one operator is nested up to this length, and is flat from there on. */
const LONG_RUN = 32;

export function call(name: string, args: readonly Expression[], at: Span): Call {
  return { kind: 'call', name, args, at };
}

export function literal(value: Literal['value'], at: Span): Literal {
  return { kind: 'literal', value, at };
}

export function negatedIf(negated: boolean, operand: Expression): Expression {
  return negated ? call('not', [operand], operand.at) : operand;
}

export function numberValue(text: string): number | bigint {
  const digits = text.replaceAll('_', '');
  const value = Number(digits);
  return Number.isSafeInteger(value) || !/^\d+$/.test(digits) ? value : BigInt(digits);
}

/** Keeps the digits of a constant such as `0.07`. */
export function withDigits(number: Expression, text: string): Expression {
  const digits = text?.replaceAll('_', '');
  return number.kind === 'literal' && /^\d*\.\d*$/.test(digits) ? { ...number, digits } : number;
}

/** Applies binary operators from the left, and keeps a long run of them from becoming a deep tree. */
export class Chain {
  private name = '';
  private length = 0;
  private last: Expression | undefined;
  /** The operands of `last`, which nothing else holds yet, so they may grow. */
  private operands: Expression[] = [];

  extend(left: Expression, operator: Kind, right: Expression, at: Span): Expression {
    const name = operator === '-' ? '+' : operator;
    this.length = left === this.last && name === this.name ? this.length + 1 : 1;
    this.name = name;
    this.last = this.join(left, operator, right, at);
    return this.last;
  }

  private join(left: Expression, operator: Kind, right: Expression, at: Span): Expression {
    if (operator === 'AND' || operator === 'OR') {
      if (this.length === 1) this.operands = [left];
      this.operands.push(right);
      return { kind: operator === 'AND' ? 'and' : 'or', operands: this.operands, at };
    }
    if (operator === '->') return call('json_extract', [left, right], at);
    if (operator === '->>') return call('json_extract_string', [left, right], at);
    if (operator.includes('~')) {
      const flags = operator.endsWith('*') ? [literal('i', at)] : [];
      return negatedIf(operator.startsWith('!'), call('regexp_matches', [left, right, ...flags], at));
    }
    if (this.length < LONG_RUN || !['+', '*', '||'].includes(this.name)) return call(operator, [left, right], at);
    if (this.length === LONG_RUN) this.operands = [left];
    // Adding the negation rounds exactly as subtracting does.
    this.operands.push(operator === '-' ? call('-', [right], right.at) : right);
    return call(this.name, this.operands, at);
  }
}
