import { BykeyError, quoted } from '../../data/errors';
import { didYouMean, foldName } from '../../data/names';
import type { Type } from '../../data/types/type';
import { BIGINT, decimal, JSON_TYPE, NULL_TYPE, NUMBER, TEXT, typeNamed } from '../../data/types/type';
import type { Path } from '../../planner/plan';
import type { SparkType } from '../connect/protocol';
import { identifier, jsonOf, SAFE, sqlType, string } from '../lower/sql';

/** A column of a table on the cluster, or a part of one. */
export interface ClusterColumn {
  /** The narrowest that fits what has been seen of it. */
  readonly type: Type;
  readonly whyText?: string;
  /** The column as Spark has it, if comparing that gives the same as comparing its value. */
  readonly comparable?: string;
  /** Its value, which is NULL where it does not fit the type. */
  readonly value: string;
  /** Present if a value may yet not fit: SQL for such a value as text, and how to widen the type for it. */
  readonly misfit?: { readonly text: string; learn(text: string): void };
}

/** A column whose type Spark knows. As in our own readers, integers are numbers until one is past 2^53. */
export class NativeColumn implements ClusterColumn {
  private readonly sql: string;
  private readonly native: SparkType;
  private large = false;

  constructor(sql: string, native: SparkType) {
    this.sql = sql;
    this.native = native;
  }

  get type(): Type {
    const { native } = this;
    const { kind } = native;
    if (kind === 'decimal' && native.scale > 0) return decimal(native.precision, native.scale);
    if (kind === 'boolean' || kind === 'date' || kind === 'timestamp') return typeNamed(kind);
    if (kind === 'array' || kind === 'map' || kind === 'struct') return JSON_TYPE;
    if (kind === 'int' || kind === 'bigint' || kind === 'double' || kind === 'decimal')
      return this.large ? BIGINT : NUMBER;
    return kind === 'void' ? NULL_TYPE : TEXT;
  }

  get comparable(): string | undefined {
    return ['int', 'bigint', 'date', 'timestamp'].includes(this.native.kind) ? this.sql : undefined;
  }

  get value(): string {
    if (this.type.kind === 'json') return jsonOf(this.sql, this.native);
    const value = `CAST(${this.sql} AS ${sqlType(this.type)})`;
    return this.misfit ? `CASE WHEN abs(${value}) < ${SAFE} THEN ${value} END` : value;
  }

  get misfit(): ClusterColumn['misfit'] {
    const { native } = this;
    const long = native.kind === 'bigint' || (native.kind === 'decimal' && native.scale === 0 && native.precision > 15);
    if (!long || this.large) return undefined;
    return {
      text: `string(${this.sql})`,
      learn: () => {
        this.large = true;
      },
    };
  }

  /** What is at a key, unless only our own kernel can tell. */
  member(key: Path['keys'][number]): NativeColumn | undefined {
    const { sql, native } = this;
    if (native.kind === 'array' && typeof key === 'number' && key !== 0 && Math.abs(key) < 2 ** 31) {
      return new NativeColumn(`try_element_at(${sql}, ${key})`, native.item);
    }
    if (native.kind === 'map' && native.key.kind === 'string') {
      return new NativeColumn(`try_element_at(${sql}, ${string(String(key))})`, native.item);
    }
    if (native.kind !== 'struct') return undefined;
    const exact = native.fields.filter(({ name }) => name === key);
    const [field, other] =
      exact.length > 0 ? exact : native.fields.filter(({ name }) => foldName(name) === foldName(String(key)));
    if (field) return other ? undefined : new NativeColumn(`${sql}.${identifier(field.name)}`, field.type);
    if (typeof key === 'number') return undefined;
    const names = native.fields.map(({ name }) => name);
    throw new BykeyError('name', `No row has the key ${quoted(key)} here.${didYouMean(key, names)}`);
  }
}
