import { CallGrammar } from './call-grammar';
import { spanOf, unquoted } from './lexer';
import { LEVEL } from './operators';
import type { Alias, Name, Pivot, Relation, Sample, Select, SelectItem, TableFunction, Unpivot } from './syntax';
import { CLAUSE_WORDS } from './vocabulary';

const TABLE_FUNCTIONS = new Set(['UNNEST', 'RANGE', 'GENERATE_SERIES']);

/** By sampling method: what its size counts. */
const METHODS: Readonly<Record<string, Sample['unit']>> = {
  BERNOULLI: 'percent',
  SYSTEM: 'percent',
  RESERVOIR: 'rows',
};

type Size = Pick<Sample, 'size'> & Partial<Pick<Sample, 'unit' | 'seed'>> & { readonly method?: string };

/** Aliases, and the relations that change a table's shape: table functions, PIVOT, UNPIVOT and samples. */
export abstract class ShapingGrammar extends CallGrammar {
  protected abstract readonly joined: () => Relation;

  /** Whether an alias comes next, if a name does. */
  protected readonly mayBeAlias = (): boolean => !CLAUSE_WORDS.has(this.spelling());

  protected readonly alias = this.rule('alias', (): Name => {
    this.accept('AS');
    return this.name('alias');
  });

  protected readonly tableAlias = this.rule('tableAlias', (): Alias | undefined =>
    this.OPTION({
      GATE: this.mayBeAlias,
      DEF: () => ({ name: this.alias(), columns: this.OPTION1(() => this.columnList()) ?? [] }),
    }),
  );

  protected readonly atTableFunction = (): boolean => {
    const name = this.kind() === 'LATERAL' ? 2 : 1;
    return TABLE_FUNCTIONS.has(this.spelling(name)) && this.spelling(name + 1) === '(';
  };

  protected readonly tableFunction = this.rule('tableFunction', (): TableFunction => {
    const start = this.here();
    this.accept('LATERAL');
    const name = this.name('table').text.toLowerCase();
    const args = this.inParentheses(this.expressions);
    const ordinality = this.after('WITH', () => this.take('ORDINALITY')) !== undefined;
    return { kind: 'function', name, args, ordinality, at: this.since(start) };
  });

  /** What may follow a relation in FROM. */
  protected readonly reshaped = this.rule(
    'reshaped',
    (source: Relation, start: number): Relation =>
      this.either([
        { ALT: () => ({ ...this.pivotClause(), source, at: this.since(start), alias: this.tableAlias() }) },
        { ALT: () => ({ ...this.unpivotClause(), source, at: this.since(start), alias: this.tableAlias() }) },
        { ALT: () => this.take('TABLESAMPLE') && this.sample(source) },
      ]),
  );

  /** An expression with a name, which may be written as text. */
  private readonly labelled = this.list('labelled', () => this.labelledItem());

  private readonly labelledItem = this.rule('labelledItem', (): SelectItem => {
    const expression = this.expression();
    return { kind: 'item', expression, alias: this.OPTION1({ GATE: this.mayBeAlias, DEF: () => this.label() }) };
  });

  private readonly label = this.rule('label', (): Name => {
    this.accept('AS');
    return this.either([
      { ALT: () => this.name('alias') },
      { ALT: () => ({ text: unquoted(this.take('string')), at: spanOf(this.LA(0)) }) },
    ]);
  });

  private readonly pivotKey = this.rule('pivotKey', (): Pivot['on'][number] => ({
    key: this.expression(LEVEL.predicate + 1),
    values: this.after('IN', () => this.inParentheses(this.labelled)),
  }));

  private readonly pivotKeys = this.list('pivotKeys', () => this.pivotKey());

  private pivotGroups(): Pivot['groupBy'] {
    return this.after('GROUP', () => this.take('BY') && this.expressions());
  }

  private readonly pivotClause = this.rule('pivotClause', (): Omit<Pivot, 'source' | 'at'> => {
    this.phrase('PIVOT', '(');
    const using = this.labelled();
    const on = [this.take('FOR') && this.pivotKey()];
    this.MANY(() => on.push(this.pivotKey()));
    const groupBy = this.pivotGroups();
    return this.take(')') && { kind: 'pivot', on, using, groupBy };
  });

  protected readonly pivot = this.rule('pivot', (): Pivot => {
    const start = this.take('PIVOT').startOffset;
    return {
      kind: 'pivot',
      source: this.joined(),
      on: this.after('ON', this.pivotKeys) ?? [],
      using: this.after('USING', this.labelled) ?? [],
      groupBy: this.pivotGroups(),
      at: this.since(start),
    };
  });

  private readonly valueNames = this.oneOrMore('valueNames', () => this.name('alias').text);

  private readonly unpivotClause = this.rule('unpivotClause', (): Omit<Unpivot, 'source' | 'at'> => {
    this.take('UNPIVOT');
    const includeNulls = this.OPTION(() => {
      const word = this.oneOf('INCLUDE', 'EXCLUDE');
      return this.take('NULLS') && word === 'INCLUDE';
    });
    const values = this.take('(') && this.valueNames();
    const name = this.take('FOR') && this.name('alias').text;
    const columns = this.take('IN') && this.inParentheses(this.labelled);
    return this.take(')') && { kind: 'unpivot', columns, name, values, includeNulls: includeNulls === true };
  });

  private readonly valueList = this.list('valueList', () => this.name('alias').text);

  protected readonly unpivot = this.rule('unpivot', (): Unpivot => {
    const start = this.take('UNPIVOT').startOffset;
    const source = this.joined();
    const columns = this.take('ON') && this.labelled();
    const { name, values } = this.after('INTO', () => ({
      name: this.take('NAME') && this.name('alias').text,
      values: this.take('VALUE') && this.valueList(),
    })) ?? { name: 'name', values: ['value'] };
    return { kind: 'unpivot', source, columns, name, values, includeNulls: false, at: this.since(start) };
  });

  /** `10% (bernoulli, 7)`, `(10 ROWS)`, or `reservoir(10 ROWS) REPEATABLE (7)`. */
  protected readonly sample = this.rule('sample', (source: Relation): Sample => {
    const start = this.here();
    const {
      size,
      method = '',
      ...written
    }: Size = this.either([
      { ALT: () => ({ method: this.OPTION(() => this.method()), ...this.inParentheses(this.size) }) },
      { ALT: () => ({ ...this.size(), ...this.after('(', this.methodAndSeed) }) },
    ]);
    const seed = this.after('REPEATABLE', () => this.inParentheses(this.expression)) ?? written.seed;
    const [unit, at] = [written.unit ?? METHODS[method] ?? 'rows', this.since(start)];
    if (method && METHODS[method] !== unit) {
      this.fail(
        'unsupported',
        'Sample a percentage with BERNOULLI or SYSTEM, and a number of rows with RESERVOIR.',
        at,
      );
    }
    return { kind: 'sample', source, size, unit, seed, at };
  });

  private method(): string {
    return this.name('other').text.toUpperCase();
  }

  private readonly methodAndSeed = this.rule('methodAndSeed', (): Pick<Size, 'method' | 'seed'> => {
    const parts = { method: this.method(), seed: this.after(',', this.expression) };
    return this.take(')') && parts;
  });

  private readonly size = this.rule('size', (): Size => {
    const size = this.expression(LEVEL.postfix + 1);
    const word = this.OPTION(() => this.oneOf('%', 'PERCENT', 'ROWS'));
    return { size, unit: word && (word === 'ROWS' ? 'rows' : 'percent') };
  });
}

/** `SELECT *` from a relation. */
export function selectAll(from: Relation): Select {
  const { at } = from;
  return { kind: 'select', distinct: false, items: [{ kind: 'star', exclude: [], at }], from, windows: [], at };
}
