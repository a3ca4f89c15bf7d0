import { quoted } from '../../data/errors';
import { parseClock, parseTimestamp } from '../../data/time';
import type { Type } from '../../data/types/type';
import {
  BIGINT,
  BOOLEAN,
  DATE,
  isNumeric,
  isTemporal,
  NULL_TYPE,
  NUMBER,
  TEXT,
  TIMESTAMP,
} from '../../data/types/type';
import { bareAmount, currencyOf, isNullWord, type Notation, plainNumber } from '../files/cell';
import { dateFormatsOf, EXCEL, readDate } from '../files/date-text';
import type { ReadOptions } from '../files/file';

/** The ways to read a cell other than as text. */
export const POINT = 1;
export const COMMA = 2;
const DAY_FIRST = 4;
const MONTH_FIRST = 8;
const BOOLEANS = 16;
export const NUMBERS = POINT | COMMA;
export const DATES = DAY_FIRST | MONTH_FIRST;

/** What a cell may show. The first two are `POINT` and `COMMA` again: a fraction, when it is read that way. */
const VALUE = 4;
/** A value that is no IP address, which could pass for a number with points between its thousands. */
export const SURE = 8;
/** `1.234` and `1,234`, which are numbers either way, and dates such as 01/02/2024. */
export const LONE_POINT = 16;
const LONE_COMMA = 32;
const SWAPS = 64;
/** An integer past 2^53. */
export const BIG = 128;
const TIME = 256;
const DOUBTS = LONE_POINT | LONE_COMMA | SWAPS;

/**
 * What some cells say of their column. Joining is commutative in all but the cells kept for messages, which is why
 * the type does not depend on where a value sits.
 */
export interface Evidence {
  /** The ways that fit every cell. With none left, the column is text. */
  readonly ways: number;
  /** All that any cell has shown. */
  readonly shows: number;
  readonly first?: string;
  /** The first two currencies that its amounts name. */
  readonly currencies?: readonly string[];
  /** The last cell that ruled out a way, or was ambiguous. */
  readonly witness?: Witness;
}

export interface Witness {
  readonly text: string;
  readonly offset: number;
  place?: string;
}

export const NO_EVIDENCE: Evidence = { ways: NUMBERS | DATES | BOOLEANS, shows: 0 };

/** What decides a column's type, besides its cells. */
export interface Rules {
  readonly decimal?: '.' | ',';
  readonly dateFormat?: string;
  readonly nulls?: readonly string[];
  readonly forced?: Type;
  readonly zone?: string;
  /** Semicolons separate fields where a comma is the decimal separator, so there `1.234` is ambiguous too. */
  readonly semicolons: boolean;
}

/** How to read a column. */
export interface Reading {
  readonly type: Type;
  readonly notation?: Notation;
  /** Set if the cells could be numbers or dates, but do not say how they are written. */
  readonly unsettled?: boolean;
}

export function join(a: Evidence, b: Evidence): Evidence {
  const [ways, shows] = [a.ways & b.ways, a.shows | b.shows];
  const currencies = b.currencies ? [...new Set([...(a.currencies ?? []), ...b.currencies])].slice(0, 2) : a.currencies;
  if (a.ways === 0 || (ways === a.ways && shows === a.shows && currencies?.length === a.currencies?.length)) return a;
  const telling = ways !== a.ways || (shows & DOUBTS) !== (a.shows & DOUBTS);
  return { ways, shows, currencies, first: a.first ?? b.first, witness: telling ? b.witness : a.witness };
}

export function rulesOf(
  { decimal, dateFormat, nulls, zone }: ReadOptions,
  forced: Type | undefined,
  semicolons = false,
): Rules {
  // Any number could be a day number, so only a column that is declared a date is read as those.
  return {
    decimal,
    nulls,
    zone,
    forced,
    semicolons,
    dateFormat: dateFormat === EXCEL && !(forced && isTemporal(forced)) ? undefined : dateFormat,
  };
}

/** A trimmed cell as its type will read it, and its evidence. It gives nothing for a cell that means NULL. */
export function examine(
  spelled: string,
  offset: number,
  rules: Rules,
): { text: string; evidence: Evidence } | undefined {
  if (rules.nulls ? spelled === '' || rules.nulls.includes(spelled) : isNullWord(spelled)) return undefined;
  if (!rules.forced || !isNumeric(rules.forced)) return { text: spelled, evidence: evidenceOf(spelled, offset, rules) };
  const [text, currency] = [bareAmount(spelled), currencyOf(spelled)];
  const evidence = evidenceOf(text, offset, rules);
  return { text, evidence: currency ? { ...evidence, currencies: [currency] } : evidence };
}

/** The evidence of one cell that is not NULL. */
export function evidenceOf(text: string, offset: number, rules: Rules): Evidence {
  let [ways, shows] = numberEvidence(text, rules);
  if (ways === 0 && /^(true|false)$/i.test(text)) ways = BOOLEANS;
  // Building the patterns of dates takes longer than reading a small file, so plain text and ISO dates do without.
  else if (!rules.dateFormat && /^\d{4}-\d\d-\d\d$/.test(text)) ways = parseTimestamp(text) === undefined ? 0 : DATES;
  else if (rules.dateFormat || (ways === 0 && /\d{4}/.test(text) && /[-/. 年년]/.test(text))) {
    const dayFirst = readDate(text, 'day first', rules.dateFormat);
    const monthFirst = readDate(text, 'month first', rules.dateFormat);
    ways |= (dayFirst ? DAY_FIRST : 0) | (monthFirst ? MONTH_FIRST : 0);
    if (dayFirst && monthFirst && dayFirst.timestamp !== monthFirst.timestamp) shows |= SWAPS;
    if ((dayFirst ?? monthFirst)?.hasTime) shows |= TIME;
  }
  if (rules.forced) {
    // A cell of another kind is a bad row, and says nothing of how the rest are written.
    ways &= waysOf(rules.forced);
    if (ways === 0) return NO_EVIDENCE;
  }
  const short = text.slice(0, 100);
  const sure = rules.decimal || !IP_ADDRESS.test(text) ? SURE : 0;
  return { ways, shows: shows | VALUE | sure, first: short, witness: { text: short, offset } };
}

const IP_ADDRESS = /^((25[0-5]|2[0-4]\d|[01]?\d\d?)(\.|$)){4}$/;

/** A code such as 01234 would lose its zero as a number. */
export function isCode(text: string): boolean {
  return /^[-+−]?0\d+$/.test(text);
}

function numberEvidence(text: string, { decimal }: Rules): [ways: number, shows: number] {
  if (/^[-+−]?0\d/.test(text)) return [0, 0];
  const byPoint = decimal === ',' ? undefined : plainNumber(text, '.');
  const byComma = decimal === '.' ? undefined : plainNumber(text, ',');
  const shows = (plain: string | undefined, fraction: number): number => {
    if (plain === undefined) return 0;
    const safe = Number.isSafeInteger(Number(plain));
    return /^-?\d+$/.test(plain) ? (safe ? 0 : BIG) : safe && !plain.includes('.') ? 0 : fraction;
  };
  const ambiguous = byPoint && byComma && byPoint !== byComma ? (text.includes(',') ? LONE_COMMA : LONE_POINT) : 0;
  return [(byPoint ? POINT : 0) | (byComma ? COMMA : 0), shows(byPoint, POINT) | shows(byComma, COMMA) | ambiguous];
}

/** The ways that give a type. The others have only one way to be read. */
export function waysOf(type: Type): number {
  if (isNumeric(type)) return NUMBERS;
  return type.kind === 'date' || type.kind === 'timestamp' ? DATES : 0;
}

export function readingOf({ ways, shows }: Evidence, { forced, semicolons }: Rules): Reading {
  if (forced && waysOf(forced) === 0) return { type: forced };
  if (!forced && !(shows & VALUE)) return { type: NULL_TYPE };
  const left = forced ? ways & waysOf(forced) : ways;
  const unsettled: Reading = { type: forced ?? TEXT, unsettled: true };
  if (left & DATES) {
    if ((left & DATES) === DATES && shows & SWAPS) return unsettled;
    return {
      type: forced ?? (shows & TIME ? TIMESTAMP : DATE),
      notation: left & DAY_FIRST ? 'day first' : 'month first',
    };
  }
  if (left & NUMBERS) {
    const inDoubt = left === NUMBERS && shows & (semicolons ? LONE_COMMA | LONE_POINT : LONE_COMMA);
    if (inDoubt || !(forced || shows & SURE)) return unsettled;
    const way = left & POINT ? POINT : COMMA;
    return {
      type: forced ?? (shows & BIG && !(shows & way) ? BIGINT : NUMBER),
      notation: way === POINT ? '.' : ',',
    };
  }
  return forced ? unsettled : { type: left & BOOLEANS ? BOOLEAN : TEXT };
}

/** Why a column is text or unsettled: a value, its place and the fix. */
export function explainText({ ways, shows, first = '', witness }: Evidence, rules: Rules): string {
  const text = witness?.text ?? '';
  const cell = `${quoted(text)} (${witness?.place})`;
  const dates = 'Give the order with the dateFormat option (--date-format), such as "%d/%m/%Y" or "%m/%d/%Y".';
  const numbers = 'Give the decimal separator with the decimal option (--decimal), "." or ",".';
  if (ways & DATES) return `No value settles whether ${cell} has the day or the month first. ${dates}`;
  if (ways & NUMBERS) return `No value settles whether ${cell} has a decimal or a thousands separator. ${numbers}`;
  const own = evidenceOf(text, 0, rules).ways;
  const kin = own & DATES ? DATES : own & NUMBERS ? NUMBERS : 0;
  if (shows && evidenceOf(first, 0, rules).ways & kin) {
    return `It holds ${cell}, which is not written like the values before it. ${kin === DATES ? dates : numbers}`;
  }
  const holds = own === 0 ? cell : `both ${quoted(first)} and ${cell}`;
  if (isCode(text)) {
    const hint = 'Compare it with text in single quotes, or make it a number with the types option (--types).';
    return `It holds ${holds}, whose leading zero a number would lose. ${hint}`;
  }
  return `It holds ${holds}. ${hintFor(text, rules)}`;
}

function hintFor(text: string, rules: Rules): string {
  const formats = dateFormatsOf(text);
  if (formats) return `If that is a date, give its form with the dateFormat option (--date-format): ${formats}.`;
  if (parseClock(text) !== undefined || /^\d+:\d\d:\d\d$/.test(text)) {
    return 'To read such cells, make the column a time or an interval with the types option (--types).';
  }
  if (bareAmount(text) !== text && numberEvidence(bareAmount(text), rules)[0]) {
    return 'To read such amounts, make the column a number with the types option (--types).';
  }
  if (/^(yes|no)$/i.test(text)) return 'To read yes and no, make the column a boolean with the types option (--types).';
  const unit = /^[-+]?[\d.,]+ ?([\p{L}%°/]+)$/u.exec(text)?.[1];
  const mend = unit
    ? `Take off the unit, as in CAST(REPLACE(x, '${unit}', '') AS DOUBLE)`
    : 'Mend the cell, list it in the nulls option (--nulls)';
  return `${mend}, or use TRY_CAST to make such cells NULL.`;
}
