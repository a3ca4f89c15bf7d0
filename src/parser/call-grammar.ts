import { ExpressionGrammar } from './expression-grammar';
import { spanOf, unquoted } from './lexer';
import { call, LEVEL, literal } from './operators';
import type { Call, Cast, Expression, Frame, FrameBound, Name, Ordering, Star, Window } from './syntax';
import { checkFunction, checkTypedLiteral } from './unsupported';
import { BARE_FUNCTIONS } from './vocabulary';

type Plain = Pick<Call, 'name' | 'args'>;

const WINDOW_WORDS = new Set(['PARTITION', 'ROWS', 'RANGE', 'GROUPS']);
const TRIMS = { BOTH: 'trim', LEADING: 'ltrim', TRAILING: 'rtrim' };

/** Names, function calls and their windows. */
export abstract class CallGrammar extends ExpressionGrammar {
  protected readonly named = this.rule('named', (): Expression => {
    const isBare = BARE_FUNCTIONS.has(this.spelling());
    const name = this.name('value');
    const parts = [name];
    const result = this.OPTION(
      (): Expression => this.either([{ ALT: () => this.call(name) }, { ALT: () => this.typed(name) }]),
    );
    if (result && !this.RECORDING_PHASE) return result;
    if (isBare) return call(name.text.toLowerCase(), [], name.at);
    this.MANY(() => this.take('.') && parts.push(this.name('column')));
    return { kind: 'reference', parts, at: this.since(name.at.start) };
  });

  /** `DATE '2024-03-04'`. */
  private typed(name: Name): Cast {
    const token = this.take('string');
    const operand = literal(unquoted(token), spanOf(token));
    checkTypedLiteral(name, operand.at);
    const type = { text: name.text.toLowerCase(), at: name.at };
    return { kind: 'cast', operand, type, modifiers: [], lenient: false, at: this.since(name.at.start) };
  }

  private call({ text, at }: Name): Call {
    const name = text.toLowerCase();
    this.take('(');
    checkFunction(name, at);
    const inside = this.OPTION1(() => this.arguments(name));
    const nulls = this.OPTION5({ GATE: this.atNulls, DEF: () => this.nulls() });
    this.take(')');
    const nullsAfter = this.OPTION6({ GATE: () => !nulls && this.atNulls(), DEF: () => this.nulls() });
    const clauses = this.OPTION2(() => this.callClauses());
    return { kind: 'call', name, args: [], ...inside, ...nulls, ...nullsAfter, ...clauses, at: this.since(at.start) };
  }

  private readonly atNulls = (): boolean => this.kind(2) === 'NULLS';

  private readonly nulls = this.rule('nulls', (): Pick<Call, 'nulls'> => {
    const nulls = this.oneOf('IGNORE', 'RESPECT') === 'IGNORE' ? 'ignore' : 'respect';
    return this.take('NULLS') && { nulls };
  });

  protected readonly atStar = (): boolean => this.kind() === '*' || (this.kind(2) === '.' && this.kind(3) === '*');

  private readonly names = this.list('names', () => this.name('column'));

  protected readonly columnList = this.rule('columnList', (): Name[] => this.inParentheses(this.names));

  protected readonly star = this.rule('star', (): Star => {
    const start = this.here();
    const table = this.OPTION(() => {
      const name = this.name('value');
      return this.take('.') && name;
    });
    this.take('*');
    const exclude = this.after('EXCLUDE', this.exclusions) ?? [];
    const replace = this.after('REPLACE', this.replacements);
    const rename = this.after('RENAME', this.renamings);
    return { kind: 'star', table, exclude, replace, rename, at: this.since(start) };
  });

  private readonly exclusions = this.oneOrMore('exclusions', () => this.name('column'));

  private readonly replacements = this.oneOrMore('replacements', () => ({
    expression: this.expression(),
    column: this.take('AS') && this.name('column'),
  }));

  private readonly renamings = this.oneOrMore('renamings', () => ({
    column: this.name('column'),
    alias: this.take('AS') && this.name('alias'),
  }));

  /** Defines a rule for one item, or a list of them in parentheses. */
  protected oneOrMore<T>(name: string, item: () => T): () => T[] {
    const list = this.list(`${name}List`, item);
    return this.rule(name, (): T[] => this.either([{ ALT: () => this.inParentheses(list) }, { ALT: () => [item()] }]));
  }

  private arguments(name: string): Partial<Call> {
    return this.OR1([
      { GATE: () => name === 'columns' && this.atStar(), ALT: () => ({ columns: this.star() }) },
      { ALT: () => this.take('*') && { star: true } },
      {
        ALT: () => {
          const distinct = this.OPTION3(() => this.oneOf('DISTINCT', 'ALL')) === 'DISTINCT';
          const args = this.expressions();
          return { distinct, args, orderBy: this.OPTION4(() => this.orderBy()) };
        },
      },
    ]);
  }

  private readonly callClauses = this.rule(
    'callClauses',
    (): Partial<Call> => ({
      withinGroup: this.after('WITHIN', () => this.take('GROUP') && this.inParentheses(() => this.orderBy())),
      filter: this.after('FILTER', () => this.inParentheses(() => this.take('WHERE') && this.expression())),
      over: this.after('OVER', () =>
        this.either([
          { ALT: () => this.window() },
          { ALT: () => ({ base: this.name('other'), partitionBy: [], orderBy: [], at: spanOf(this.LA(0)) }) },
        ]),
      ),
    }),
  );

  protected readonly direction = this.rule(
    'direction',
    (): Omit<Ordering, 'expression'> => ({
      descending: this.OPTION(() => this.oneOf('ASC', 'DESC')) === 'DESC',
      nullsFirst: this.after('NULLS', () => this.oneOf('FIRST', 'LAST')) === 'FIRST',
    }),
  );

  protected readonly orderings = this.list(
    'orderings',
    (): Ordering => ({
      expression: this.expression(),
      ...this.direction(),
    }),
  );

  private orderBy(): Ordering[] {
    this.phrase('ORDER', 'BY');
    return this.orderings();
  }

  protected readonly window = this.rule('window', (): Window => {
    const start = this.take('(').startOffset;
    const base = this.OPTION({ GATE: () => !WINDOW_WORDS.has(this.spelling()), DEF: () => this.name('other') });
    const partitionBy = this.after('PARTITION', () => this.take('BY') && this.expressions()) ?? [];
    const orderBy = this.OPTION1(() => this.orderBy()) ?? [];
    const frame = this.OPTION2(() => this.frame());
    return this.take(')') && { base, partitionBy, orderBy, frame, at: this.since(start) };
  });

  private readonly frame = this.rule('frame', (): Frame => {
    const from = this.here();
    const unit = this.oneOf('ROWS', 'RANGE') === 'ROWS' ? 'rows' : 'range';
    const bounds: Pick<Frame, 'start' | 'end'> = this.either([
      { ALT: () => ({ start: this.take('BETWEEN') && this.bound(), end: this.take('AND') && this.bound() }) },
      { ALT: () => ({ start: this.bound(), end: { side: 'current' } }) },
    ]);
    return { unit, ...bounds, at: this.since(from) };
  });

  private readonly bound = this.rule('bound', (): FrameBound => {
    return this.either([
      { ALT: () => this.take('CURRENT') && this.take('ROW') && { side: 'current' } },
      { ALT: () => this.take('UNBOUNDED') && { side: this.side() } },
      { ALT: () => ({ offset: this.expression(LEVEL.predicate), side: this.side() }) },
    ]);
  });

  private readonly side = this.rule('side', () =>
    this.oneOf('PRECEDING', 'FOLLOWING') === 'PRECEDING' ? 'preceding' : 'following',
  );

  protected readonly specialForm = this.rule('specialForm', (): Expression => {
    const start = this.here();
    const form = (word: 'EXTRACT' | 'POSITION' | 'SUBSTRING' | 'TRIM', inside: () => Plain) => (): Expression => {
      this.take(word);
      return { kind: 'call', ...this.inParentheses(inside), at: this.since(start) };
    };
    return this.either([
      { ALT: () => this.cast() },
      { ALT: form('EXTRACT', this.extract) },
      { ALT: form('POSITION', this.position) },
      { ALT: form('SUBSTRING', this.substring) },
      { ALT: form('TRIM', this.trim) },
      { ALT: () => this.zonedLiteral() },
    ]);
  });

  private cast(): Cast {
    const start = this.here();
    const lenient = this.oneOf('CAST', 'TRY_CAST') === 'TRY_CAST';
    const operand = this.take('(') && this.expression();
    const type = this.take('AS') && this.type();
    return this.take(')') && { kind: 'cast', operand, ...type, lenient, at: this.since(start) };
  }

  private zonedLiteral(): Cast {
    const start = this.take('TIMESTAMP').startOffset;
    const text = `timestamp ${this.oneOf('WITH', 'WITHOUT')} time zone`;
    this.phrase('TIME', 'ZONE');
    return this.typed({ text, at: this.since(start) });
  }

  private readonly extract = this.rule('extract', (): Plain => {
    const token = this.LA(1);
    this.either([{ ALT: () => this.name('other') }, { ALT: () => this.take('string') }]);
    const field = literal(unquoted(token).toLowerCase(), spanOf(token));
    return { name: 'date_part', args: [field, this.take('FROM') && this.expression()] };
  });

  private readonly position = this.rule('position', (): Plain => {
    const sought = this.expression(LEVEL.predicate + 1);
    return { name: 'strpos', args: [this.take('IN') && this.expression(), sought] };
  });

  private readonly substring = this.rule('substring', (): Plain => {
    const args = Array.from(this.expressions());
    this.OPTION({ GATE: () => args.length === 1, DEF: () => this.take('FROM') && args.push(this.expression()) });
    this.after('FOR', () => {
      if (args.length === 1) args.push(literal(1, spanOf(this.LA(0))));
      args.push(this.expression());
    });
    return { name: 'substring', args };
  });

  private readonly trim = this.rule('trim', (): Plain => {
    const name = TRIMS[this.OPTION(() => this.oneOf('BOTH', 'LEADING', 'TRAILING')) ?? 'BOTH'];
    const args = Array.from(this.OPTION1(() => this.expressions()) ?? []);
    this.after('FROM', () => args.unshift(this.expression()));
    return { name, args };
  });
}
