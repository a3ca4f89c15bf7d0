import { BykeyError, quoted } from '../../data/errors';
import { parseTimestamp } from '../../data/time';
import { parseDecimal } from '../../data/types/decimal';
import type { DeclaredType, Type, TypeKind } from '../../data/types/type';
import { NULL_TYPE, sameType, typeName, typeNamed } from '../../data/types/type';
import { matches, WRITTEN } from '../lower/casts';
import { SAFE, sqlType, string, when } from '../lower/sql';
import type { ClusterColumn } from './native-column';

/** A code with a leading zero is text. */
const CODE = '[+-]?0\\d.*';
const NUMBER_PATTERN = '[+-]?(\\d+\\.?\\d*|\\.\\d+)([eE][+-]?\\d+)?|NaN|[+-]?Infinity';
const BOOLEAN_PATTERN = '[tT][rR][uU][eE]|[fF][aA][lL][sS][eE]';
const MISSING = ['', 'na', 'n/a', '#n/a', 'null', '\\n'];

/** How each type is written, in expressions that Java and JavaScript read alike. */
const PATTERNS: Readonly<Partial<Record<TypeKind, string>>> = {
  boolean: BOOLEAN_PATTERN,
  number: NUMBER_PATTERN,
  bigint: WRITTEN.integer,
  decimal: WRITTEN.number,
  date: WRITTEN.date,
  timestamp: WRITTEN.timestamp,
};

const whole = (pattern: string): RegExp => new RegExp(`^(?:${pattern})$`);

export interface TextRules {
  /** The types that it may have besides text, narrowest first. */
  readonly candidates: readonly DeclaredType[];
  /** Whether the user named its type, so that a value which does not fit is an error. */
  readonly declared: boolean;
  /** The cells that mean NULL in any column. Without them, `NA` and the like do where the column is not text. */
  readonly nulls: readonly string[] | undefined;
  /** Of a timestamp with no offset. */
  readonly zone: string | undefined;
}

/** A column that Spark reads as text and we give a type, since Spark's own guess would make 1234 of the code 01234. */
export class TextColumn implements ClusterColumn {
  whyText: string | undefined;
  private readonly name: string;
  private readonly sql: string;
  private readonly rules: TextRules;
  private candidates: readonly DeclaredType[];
  private seen: boolean;

  constructor(name: string, sql: string, rules: TextRules) {
    this.name = name;
    this.sql = sql;
    this.rules = rules;
    this.candidates = rules.candidates;
    this.seen = rules.declared;
  }

  get type(): Type {
    return this.seen ? typeNamed(this.candidates[0] ?? 'text') : NULL_TYPE;
  }

  /** SQL for the cell, or NULL if it means that in a column of any type but text. */
  get present(): string {
    const { nulls } = this.rules;
    const missing = (nulls ?? MISSING).map(string).join(', ');
    return missing ? when(`${nulls ? this.sql : `lower(${this.sql})`} NOT IN (${missing})`, this.sql) : this.sql;
  }

  get value(): string {
    const { sql, type } = this;
    if (type.kind === 'null') return 'string(NULL)';
    if (type.kind === 'text') return this.rules.nulls ? this.present : sql;
    const cast = `try_cast(${this.rules.nulls ? this.present : sql} AS ${sqlType(type)})`;
    const numeric = (type.kind === 'number' || type.kind === 'bigint') && !this.rules.declared;
    const written = matches(sql, `${numeric ? `(?!${CODE})` : ''}(?:${PATTERNS[type.kind]})`);
    const exact = type.kind === 'number' && this.candidates.includes('bigint');
    const small = ` AND (length(${sql}) < 16 OR abs(${cast}) < ${SAFE} OR NOT ${matches(sql, WRITTEN.integer)})`;
    const { zone } = this.rules;
    const value =
      zone && type.kind === 'timestamp'
        ? when(matches(sql, '.*:.*[-+Z].*'), cast, `to_utc_timestamp(${cast}, ${string(zone)})`)
        : cast;
    return when(written + (exact ? small : ''), value);
  }

  get misfit(): ClusterColumn['misfit'] {
    if (this.type.kind === 'text' || this.type.kind === 'null') return undefined;
    return {
      text: this.present,
      learn: (text) => {
        const { type } = this;
        this.observe(text);
        // Spark could not read what we can, so only text holds both.
        if (sameType(this.type, type)) this.drop(text, []);
      },
    };
  }

  observe(text: string): void {
    const { nulls } = this.rules;
    if (this.type.kind === 'text' || (nulls ? nulls.includes(text) : MISSING.includes(text.toLowerCase()))) return;
    this.seen = true;
    const left = this.candidates.filter((type) => this.fits(text, type));
    // Fractions and large integers together are numbers, and the integers are rounded.
    const [first, second] = left;
    const large = first === 'number' && second === 'bigint' && !Number.isSafeInteger(Number(text));
    this.drop(text, large ? [second, first] : left);
  }

  private fits(text: string, type: DeclaredType): boolean {
    const named = typeNamed(type);
    if (named.kind === 'decimal') return parseDecimal(text, named) !== undefined;
    if (!whole(PATTERNS[named.kind] ?? '(?!)').test(text)) return false;
    if (type === 'date' || type === 'timestamp') return parseTimestamp(text) !== undefined;
    return this.rules.declared || !whole(CODE).test(text);
  }

  private drop(text: string, left: readonly DeclaredType[]): void {
    const holds = `The column ${quoted(this.name)} holds ${quoted(text)}`;
    if (left.length === 0 && this.rules.declared) {
      throw new BykeyError(
        'input',
        `${holds}, which is not a ${typeName(this.type)}. Change its type in the types option.`,
      );
    }
    if (left.length === 0)
      this.whyText = `${holds}, so it is text. Use TRY_CAST, or list such cells in the nulls option.`;
    this.candidates = left;
  }
}
