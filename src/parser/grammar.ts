import type { IToken } from 'chevrotain';
import { tokenMatcher } from 'chevrotain';
import { spanOf, startsReshaping } from './lexer';
import type { Trail } from './notation';
import { LEVEL, literal } from './operators';
import { RelationGrammar } from './relation-grammar';
import { selectAll } from './shaping-grammar';
import type {
  CommonTable,
  Expression,
  Grouping,
  GroupingSet,
  Query,
  QueryBody,
  Relation,
  Select,
  SelectItem,
  SetOperation,
  Star,
  Statement,
  Summary,
  Values,
} from './syntax';
import { TYPES } from './vocabulary';

/** Statements and queries: the top of the grammar. */
export class Grammar extends RelationGrammar {
  /** `validate` has Chevrotain check the grammar itself, which is for a test. */
  constructor(validate = false) {
    super(validate);
    this.performSelfAnalysis();
  }

  /** The statement, or the token at which the grammar stopped. */
  read(tokens: IToken[], trail?: Trail): Statement | IToken {
    this.begin(tokens, trail);
    this.parameters = { unnumbered: 0, numbered: 0 };
    try {
      const statement = this.statement();
      return this.errors[0]?.token ?? statement;
    } finally {
      this.begin([], undefined);
    }
  }

  private readonly statement = this.RULE('statement', (): Statement => {
    const statement: Statement = this.either([
      { ALT: () => ({ kind: 'query', query: this.query() }) },
      { ALT: () => this.take('EXPLAIN') && { kind: 'explain', analyze: this.accept('ANALYZE'), query: this.query() } },
      { ALT: () => this.oneOf('DESCRIBE', 'DESC') && { kind: 'describe', source: this.described() } },
    ]);
    this.MANY(() => this.take(';'));
    return statement;
  });

  private readonly described = this.rule('described', (): Extract<Statement, { kind: 'describe' }>['source'] =>
    this.either([
      {
        GATE: () => !tokenMatcher(this.LA(1), TYPES.name) || startsReshaping(this.LA(1), this.LA(2)),
        ALT: () => {
          const query = this.query();
          return { kind: 'derived', query, at: query.at };
        },
      },
      { ALT: () => this.source() },
    ]),
  );

  protected readonly subquery = (): Query => {
    this.take('query(');
    const query = this.query();
    this.take(')');
    return query;
  };

  private readonly query: () => Query = this.rule('query', (): Query => {
    this.enter();
    const start = this.here();
    const common = this.after('WITH', this.commonTables) ?? [];
    const body = this.setOperations(() => this.oneOf('UNION', 'EXCEPT'), this.intersection);
    const orderBy = this.after('ORDER', () => this.take('BY') && this.queryOrder()) ?? [];
    return this.leave({ kind: 'query', with: common, body, orderBy, ...this.slice(), at: this.since(start) });
  });

  private readonly intersection = this.rule(
    'intersection',
    (): QueryBody => this.setOperations(() => this.take('INTERSECT') && 'INTERSECT', this.term),
  );

  private setOperations(operatorOf: () => SetOperation['operator'], operand: () => QueryBody): QueryBody {
    const start = this.here();
    const first = operand();
    const rest: SetOperation[] = [];
    this.MANY(() => {
      const operator = operatorOf();
      const all = this.OPTION(() => this.oneOf('ALL', 'DISTINCT')) === 'ALL';
      const byName = this.OPTION1({
        GATE: () => operator === 'UNION',
        DEF: () => this.take('BY') && this.take('NAME'),
      });
      rest.push({ operator, all, byName: byName !== undefined, body: operand() });
    });
    return rest.length > 0 ? { kind: 'union', first, rest, at: this.since(start) } : first;
  }

  private readonly commonTables = this.list('commonTables', () => this.commonTable());

  private readonly commonTable = this.rule('commonTable', (): CommonTable => {
    const name = this.name('alias');
    const columns = this.OPTION(() => this.columnList()) ?? [];
    this.take('AS');
    const materialized = this.OPTION1(() => {
      const denied = this.accept('NOT');
      return this.take('MATERIALIZED') && !denied;
    });
    return { name, columns, materialized, query: this.inParentheses(this.query) };
  });

  private readonly term = this.rule(
    'term',
    (): QueryBody =>
      this.either([
        { ALT: () => this.select() },
        { ALT: () => this.values() },
        { ALT: () => selectAll(this.pivot()) },
        { ALT: () => selectAll(this.unpivot()) },
        { ALT: () => selectAll(this.summary()) },
        { ALT: () => this.inParentheses(this.query) },
      ]),
  );

  private readonly rows = this.list('rows', () => this.inParentheses(this.expressions));

  private values(): Values {
    const start = this.take('VALUES').startOffset;
    return { kind: 'values', rows: this.rows(), at: this.since(start) };
  }

  private readonly summary = this.rule('summary', (): Summary => {
    const start = this.take('SUMMARIZE').startOffset;
    this.enter();
    return this.leave({ kind: 'summary', source: this.described(), at: this.since(start) });
  });

  private readonly selectList = this.rule('selectList', (): Pick<Select, 'distinct' | 'distinctOn' | 'items'> => {
    const distinct = this.take('SELECT') && this.OPTION(() => this.oneOf('DISTINCT', 'ALL')) === 'DISTINCT';
    const distinctOn = this.OPTION1({
      GATE: () => distinct,
      DEF: () => this.take('ON') && this.inParentheses(this.expressions),
    });
    return { distinct: distinct && !distinctOn, distinctOn, items: this.items() };
  });

  /** The SELECT list and FROM, in either order. */
  private readonly head = this.rule(
    'head',
    (): Pick<Select, 'distinct' | 'distinctOn' | 'items' | 'from'> =>
      this.either([
        { ALT: () => ({ ...this.selectList(), from: this.after('FROM', this.relations) }) },
        {
          ALT: () => ({ ...selectAll(this.take('FROM') && this.relations()), ...this.OPTION(() => this.selectList()) }),
        },
      ]),
  );

  private select(): Select {
    const start = this.here();
    const head = this.head();
    const clauses = {
      where: this.after('WHERE', this.expression),
      groupBy: this.after('GROUP', () => this.take('BY') && this.groupBy()),
      having: this.after('HAVING', this.expression),
      windows: this.after('WINDOW', this.namedWindows) ?? [],
      qualify: this.after('QUALIFY', this.expression),
    };
    const sampled = this.OPTION({
      GATE: () => head.from !== undefined,
      DEF: () => this.take('USING') && this.take('SAMPLE') && this.sample(head.from as Relation),
    });
    return { kind: 'select', ...head, ...clauses, from: sampled ?? head.from, at: this.since(start) };
  }

  private readonly items = this.list('items', () => this.item());

  private readonly item = this.rule('item', (): SelectItem | Star =>
    this.either([
      { GATE: this.atStar, ALT: () => this.star() },
      {
        ALT: () => ({
          kind: 'item',
          expression: this.expression(),
          alias: this.OPTION({ GATE: this.mayBeAlias, DEF: () => this.alias() }),
        }),
      },
    ]),
  );

  private readonly namedWindows = this.list('namedWindows', () => ({
    name: this.name('alias'),
    window: this.take('AS') && this.window(),
  }));

  private readonly groupBy = this.rule('groupBy', (): Select['groupBy'] =>
    this.either([{ ALT: () => this.take('ALL') && 'all' }, { ALT: () => this.groupings() }]),
  );

  private readonly groupings: () => Grouping[] = this.list('groupings', () => this.grouping());

  private readonly grouping = this.rule('grouping', (): Grouping => {
    const start = this.here();
    return this.either([
      {
        ALT: () => {
          const kind = this.oneOf('ROLLUP', 'CUBE') === 'CUBE' ? 'cube' : 'rollup';
          return { kind, elements: this.inParentheses(this.groupingSets), at: this.since(start) };
        },
      },
      {
        ALT: () => {
          this.phrase('GROUPING', 'SETS');
          this.enter();
          return this.leave({ kind: 'sets', elements: this.inParentheses(this.groupings), at: this.since(start) });
        },
      },
      { ALT: () => this.groupingSet() },
    ]);
  });

  private readonly groupingSets = this.list('groupingSets', () => this.groupingSet());

  private readonly groupingSet = this.rule('groupingSet', (): GroupingSet => {
    const start = this.here();
    const expressions: readonly Expression[] = this.either([
      { GATE: () => this.kind(2) === ')', ALT: () => this.inParentheses(() => []) },
      {
        ALT: () => {
          const expression = this.expression();
          return expression.kind === 'row' ? expression.items : [expression];
        },
      },
    ]);
    return { kind: 'set', expressions, at: this.since(start) };
  });

  private readonly queryOrder = this.rule('queryOrder', (): Query['orderBy'] =>
    this.either([
      { ALT: () => ({ kind: 'all', at: spanOf(this.take('ALL')), ...this.direction() }) },
      { ALT: () => this.orderings() },
    ]),
  );

  /** A limit and an offset, in either order. */
  private readonly slice = this.rule('slice', (): Pick<Query, 'limit' | 'offset'> => {
    const early = this.OPTION(() => this.offset());
    const limit = this.OPTION1(() => this.limit());
    return { limit, offset: this.OPTION2({ GATE: () => !early, DEF: () => this.offset() }) ?? early };
  });

  private readonly offset = this.rule('offset', (): Expression => {
    const count = this.take('OFFSET') && this.expression();
    this.OPTION(() => this.oneOf('ROWS', 'ROW'));
    return count;
  });

  private readonly limit = this.rule('limit', (): Expression | undefined =>
    this.either([
      {
        ALT: () =>
          this.take('LIMIT') && this.OR1([{ ALT: () => void this.take('ALL') }, { ALT: () => this.expression() }]),
      },
      {
        ALT: () => {
          const at = spanOf(this.take('FETCH'));
          this.oneOf('FIRST', 'NEXT');
          const count = this.OPTION({
            GATE: () => !this.kind().startsWith('ROW'),
            DEF: () => this.expression(LEVEL.sum),
          });
          this.oneOf('ROWS', 'ROW');
          return this.take('ONLY') && (count ?? literal(1, at));
        },
      },
    ]),
  );
}
