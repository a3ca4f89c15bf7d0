import { FileGrammar } from './file-grammar';
import { spanOf, unquoted } from './lexer';
import type { DerivedTable, FileName, Join, Relation, TableName } from './syntax';
import { tableFunction } from './unsupported';

const JOIN_TYPES = { INNER: 'inner', LEFT: 'left', RIGHT: 'right', FULL: 'full', SEMI: 'semi', ANTI: 'anti' } as const;

/** What follows FROM. */
export abstract class RelationGrammar extends FileGrammar {
  protected readonly relations = this.rule('relations', (): Relation => {
    const start = this.here();
    let left = this.joined();
    this.MANY(() => {
      left = { kind: 'join', type: 'inner', left, right: this.take(',') && this.joined(), at: this.since(start) };
    });
    return left;
  });

  protected readonly joined: () => Relation = this.rule('joined', (): Relation => {
    const start = this.here();
    let left = this.relation();
    this.MANY(() => {
      left = { kind: 'join', left, ...this.join(), at: this.since(start) };
    });
    return left;
  });

  private readonly join = this.rule(
    'join',
    (): Pick<Join, 'type' | 'right' | 'on' | 'using'> =>
      this.either([
        { ALT: () => this.take('CROSS') && this.take('JOIN') && { type: 'inner', right: this.relation() } },
        { ALT: () => ({ type: this.joinType(), right: this.relation(), ...this.joinCondition() }) },
      ]),
  );

  private readonly joinType = this.rule('joinType', (): Join['type'] => {
    const word = this.OPTION(() => {
      const side = this.oneOf('LEFT', 'RIGHT', 'FULL', 'INNER', 'SEMI', 'ANTI');
      // Spark writes LEFT SEMI JOIN.
      const test = this.OPTION1({ GATE: () => side === 'LEFT', DEF: () => this.oneOf('SEMI', 'ANTI') });
      this.OPTION2({ GATE: () => !test && ['LEFT', 'RIGHT', 'FULL'].includes(side), DEF: () => this.take('OUTER') });
      return test ?? side;
    });
    this.take('JOIN');
    return JOIN_TYPES[word ?? 'INNER'];
  });

  private readonly joinCondition = this.rule(
    'joinCondition',
    (): Pick<Join, 'on' | 'using'> =>
      this.either([
        { ALT: () => this.take('ON') && { on: this.expression() } },
        { ALT: () => this.take('USING') && { using: this.columnList() } },
      ]),
  );

  private readonly relation = this.rule('relation', (): Relation => {
    const start = this.here();
    let relation = this.primary();
    this.MANY(() => {
      relation = this.reshaped(relation, start);
    });
    return relation;
  });

  private readonly primary = this.rule(
    'primary',
    (): Relation =>
      this.either([
        { GATE: this.atTableFunction, ALT: () => ({ ...this.tableFunction(), alias: this.tableAlias() }) },
        { ALT: () => ({ ...this.source(), alias: this.tableAlias() }) },
        {
          ALT: () => {
            this.enter();
            return this.leave(this.inParentheses(this.joined));
          },
        },
      ]),
  );

  protected readonly source = this.rule('source', (): TableName | FileName | DerivedTable => {
    const start = this.here();
    return this.either([
      { ALT: () => ({ kind: 'derived', query: this.subquery(), at: this.since(start) }) },
      { ALT: () => ({ kind: 'file', paths: [unquoted(this.take('string'))], at: spanOf(this.LA(0)) }) },
      { GATE: this.atReader, ALT: () => this.reader() },
      {
        ALT: () => {
          const parts = [this.name('table')];
          this.MANY(() => this.take('.') && parts.push(this.name('table')));
          if (this.spelling() === '(' || (this.spelling(0) === 'LATERAL' && this.spelling(2) === '(')) {
            throw tableFunction(parts[parts.length - 1]);
          }
          return { kind: 'table', parts, at: this.since(start) };
        },
      },
    ]);
  });
}
