import { spanOf, unquoted } from './lexer';
import { Notation } from './notation';
import { BINARY, Chain, call, LEVEL, LEVELS, literal, negatedIf, numberValue, withDigits } from './operators';
import type { Case, Cast, Expression, Interval, Name, Parameter, Query } from './syntax';

const UNIT =
  /^((MICRO|MILLI)?SECOND|MINUTE|HOUR|DAY|WEEK|MONTH|QUARTER|YEAR|DECADE)S?$|^CENTUR(Y|IES)$|^MILLENNI(UM|A)$/;

const QUANTIFIERS = new Set(['ANY', 'SOME', 'ALL']);
const OPPOSITES = { '=': '<>', '<>': '=', '<': '>=', '<=': '>', '>': '<=', '>=': '<' };

/** Operators and the simple operands. One rule climbs all levels of precedence, which keeps the stack shallow. */
export abstract class ExpressionGrammar extends Notation {
  protected abstract readonly subquery: () => Query;
  /** An operand that starts with a name. */
  protected abstract readonly named: () => Expression;
  /** A function that has a syntax of its own. */
  protected abstract readonly specialForm: () => Expression;

  protected parameters = { unnumbered: 0, numbered: 0 };

  /** An expression whose operators all bind at `level` or tighter. */
  protected readonly expression: (level?: number) => Expression = this.rule('expression', (level: number = 0) => {
    this.enter();
    let left: Expression = this.either(this.operands);
    const chain = new Chain();
    this.MANY({
      GATE: () => (LEVELS.get(this.kind()) ?? level) >= level,
      DEF: () => {
        left = this.operation(left, chain);
      },
    });
    return this.leave(left);
  });

  protected readonly expressions = this.list('expressions', this.expression);

  private readonly operands = [
    { ALT: () => this.named() },
    { ALT: () => this.constant() },
    { ALT: () => this.subqueryValue() },
    { ALT: () => this.parenthesized() },
    { ALT: () => this.prefixed() },
    { ALT: () => this.conditional() },
    { ALT: () => this.specialForm() },
    { ALT: () => this.interval() },
    { ALT: () => this.array() },
  ];

  private readonly binaryOperators = BINARY.map((kind) => ({ ALT: () => this.take(kind) }));

  private readonly operation = this.rule('operation', (left: Expression, chain: Chain): Expression => {
    const start = this.RECORDING_PHASE ? 0 : left.at.start;
    return this.either([
      { GATE: () => this.isQuantified(), ALT: () => this.quantified(left, start) },
      {
        ALT: () => {
          const operator = this.kind();
          this.OR1(this.binaryOperators);
          const right = this.expression((LEVELS.get(operator) ?? 0) + 1);
          return operator === 'end' ? right : chain.extend(left, operator, right, this.since(start));
        },
      },
      { ALT: () => negatedIf(this.accept('NOT'), this.predicate(left, start)) },
      { ALT: () => this.test(left, start) },
      { ALT: () => this.postfix(left, start) },
    ]);
  });

  private isQuantified(): boolean {
    return QUANTIFIERS.has(this.spelling(2)) && this.kind(3) === 'query(';
  }

  /** `x > ALL (…)` is `NOT (x <= ANY (…))`. */
  private readonly quantified = this.rule('quantified', (operand: Expression, start: number): Expression => {
    const written = this.oneOf('=', '<>', '<', '<=', '>', '>=');
    const isAll = this.either([{ ALT: () => Boolean(this.take('ALL')) }, { ALT: () => !this.name('other') }]) === true;
    const operator = isAll ? OPPOSITES[written] : written;
    const common = { kind: 'subquery', operand, query: this.subquery(), at: this.since(start) } as const;
    return negatedIf(isAll, operator === '=' ? { ...common, use: 'in' } : { ...common, use: 'any', operator });
  });

  private readonly predicate = this.rule('predicate', (operand: Expression, start: number): Expression => {
    const bound = () => this.expression(LEVEL.predicate + 1);
    return this.either([
      { ALT: () => this.take('IN') && this.membership(operand, start) },
      {
        ALT: (): Expression => {
          const low = this.take('BETWEEN') && bound();
          const high = this.take('AND') && bound();
          const at = this.since(start);
          return { kind: 'and', operands: [call('>=', [operand, low], at), call('<=', [operand, high], at)], at };
        },
      },
      {
        ALT: () => {
          const name = this.oneOf('LIKE', 'ILIKE').toLowerCase();
          const args = [operand, bound()];
          this.after('ESCAPE', () => args.push(bound()));
          return call(name, args, this.since(start));
        },
      },
    ]);
  });

  private readonly membership = this.rule('membership', (operand: Expression, start: number): Expression => {
    const among = (items: Expression[]): Expression => ({ kind: 'in', operand, items, at: this.since(start) });
    return this.either([
      {
        ALT: (): Expression => ({
          kind: 'subquery',
          use: 'in',
          operand,
          query: this.subquery(),
          at: this.since(start),
        }),
      },
      { ALT: () => among(this.inParentheses(this.expressions)) },
    ]);
  });

  private readonly test = this.rule('test', (operand: Expression, start: number): Expression => {
    const isNull = () => call('is null', [operand], this.since(start));
    const differs = (other: Expression) => call('is distinct from', [operand, other], this.since(start));
    const word = this.oneOf('IS', 'ISNULL', 'NOTNULL');
    if (word !== 'IS') return negatedIf(word === 'NOTNULL', isNull());
    const negated = this.accept('NOT');
    return this.either([
      { ALT: () => this.oneOf('NULL', 'UNKNOWN') && negatedIf(negated, isNull()) },
      { ALT: () => negatedIf(!negated, differs(literal(this.oneOf('TRUE', 'FALSE') === 'TRUE', spanOf(this.LA(0))))) },
      {
        ALT: () => {
          this.phrase('DISTINCT', 'FROM');
          return negatedIf(negated, differs(this.expression(LEVEL.is + 1)));
        },
      },
    ]);
  });

  private readonly postfix = this.rule('postfix', (operand: Expression, start: number): Expression => {
    const member = (key: Expression): Expression => ({ kind: 'member', operand, key, at: this.since(start) });
    return this.either([
      {
        ALT: () => this.take('::') && { kind: 'cast', operand, ...this.type(), lenient: false, at: this.since(start) },
      },
      { ALT: () => this.take('.') && member(literal(this.name('other').text, spanOf(this.LA(0)))) },
      {
        ALT: () => {
          const key = this.take('[') && this.expression();
          // The lexer takes the `:b` of `[a:b]` for a parameter.
          if (this.LA(1).image.startsWith(':'))
            this.fail('unsupported', 'A slice is not supported.', spanOf(this.LA(1)));
          return this.take(']') && member(key);
        },
      },
      {
        ALT: () => {
          this.phrase('AT', 'TIME', 'ZONE');
          return call('timezone', [this.expression(LEVEL.zone + 1), operand], this.since(start));
        },
      },
    ]);
  });

  private readonly prefixed = this.rule('prefixed', (): Expression => {
    const start = this.here();
    const operator = this.oneOf('NOT', '-', '+');
    const operand = this.expression(operator === 'NOT' ? LEVEL.not : LEVEL.sign);
    return call(operator.toLowerCase(), [operand], this.since(start));
  });

  private readonly constant = this.rule('constant', (): Expression => {
    const at = spanOf(this.LA(1));
    return this.either([
      { ALT: () => withDigits(literal(this.number(), at), this.LA(0).image) },
      { ALT: () => literal(unquoted(this.take('string')), at) },
      { ALT: () => this.take('NULL') && literal(null, at) },
      { ALT: () => literal(this.oneOf('TRUE', 'FALSE') === 'TRUE', at) },
      { ALT: () => this.parameter() },
    ]);
  });

  /** Its span takes in the parentheses, since an output column is named by its text. */
  private parenthesized(): Expression {
    const start = this.here();
    this.take('(');
    const items = this.expressions();
    this.take(')');
    const at = this.since(start);
    return items.length === 1 ? { ...items[0], at } : { kind: 'row', items, at };
  }

  private subqueryValue(): Expression {
    const start = this.here();
    const use = this.accept('EXISTS') ? 'exists' : 'scalar';
    return { kind: 'subquery', use, query: this.subquery(), at: this.since(start) };
  }

  private readonly array = this.rule('array', (): Expression => {
    const start = this.here();
    this.accept('ARRAY');
    const items = this.take('[') && this.OPTION(() => this.expressions());
    return this.take(']') && { kind: 'array', items: items ?? [], at: this.since(start) };
  });

  private readonly conditional = this.rule('conditional', (): Case => {
    const start = this.take('CASE').startOffset;
    const operand = this.OPTION(() => this.expression());
    const branch = () => ({
      when: this.take('WHEN') && this.expression(),
      result: this.take('THEN') && this.expression(),
    });
    const branches = [branch()];
    this.MANY(() => branches.push(branch()));
    const otherwise = this.after('ELSE', this.expression);
    return this.take('END') && { kind: 'case', operand, branches, otherwise, at: this.since(start) };
  });

  private readonly interval = this.rule('interval', (): Interval => {
    const start = this.take('INTERVAL').startOffset;
    // Text may hold its own units, and then a name after it is an alias.
    const mayLackUnit = this.kind() === 'string' || this.kind() === 'parameter';
    const amount = this.expression(LEVEL.postfix + 1);
    const unit = this.OPTION({ GATE: () => UNIT.test(this.spelling()), DEF: () => this.name('other') });
    const at = this.since(start);
    if (!unit && !mayLackUnit) this.fail('syntax', 'This interval needs a unit, as in INTERVAL 3 DAY.', at);
    return { kind: 'interval', amount, unit, at };
  });

  protected readonly type = this.rule('type', (): Pick<Cast, 'type' | 'modifiers'> => {
    const start = this.here();
    const words = [this.either([{ ALT: () => this.name('type').text }, { ALT: () => this.take('TIMESTAMP').image }])];
    this.OPTION(() => words.push(this.oneOf('PRECISION', 'VARYING')));
    const modifiers: number[] = [];
    this.after('(', () => {
      modifiers.push(Number(this.number()));
      this.after(',', () => modifiers.push(Number(this.number())));
      this.take(')');
    });
    this.OPTION1(() => {
      words.push(this.oneOf('WITH', 'WITHOUT'), 'time zone');
      this.phrase('TIME', 'ZONE');
    });
    const type: Name = { text: words.join(' ').toLowerCase(), at: this.since(start) };
    if (this.kind() === '[') this.fail('unsupported', 'Array types are not supported. Cast to JSON.', type.at);
    return { type, modifiers };
  });

  private number(): number | bigint {
    const token = this.take('number');
    const next = this.LA(1);
    // `0x1F` and `1st` would otherwise be a number and an alias.
    if (next.startOffset === spanOf(token).end && /^[\w\u00aa-\uffff]/.test(next.image)) {
      const at = { start: token.startOffset, end: spanOf(next).end };
      this.fail('syntax', 'This is not a number. Put a name that starts with a digit in double quotes.', at);
    }
    return numberValue(token.image);
  }

  private parameter(): Parameter {
    const token = this.take('parameter');
    const at = spanOf(token);
    const label = token.image.slice(1);
    if (!/^\d*$/.test(label)) return { kind: 'parameter', key: label, at };
    const key = label === '' ? this.parameters.unnumbered++ : Number(label) - 1;
    if (label !== '') this.parameters.numbered++;
    if (key < 0) this.fail('syntax', 'Parameters are numbered from $1.', at);
    if (this.parameters.numbered > 0 && this.parameters.unnumbered > 0) {
      this.fail('syntax', 'A query cannot mix ? with numbered parameters. Use one kind.', at);
    }
    return { kind: 'parameter', key, at };
  }
}
