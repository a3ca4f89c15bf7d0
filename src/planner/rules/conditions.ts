import { BOOLEAN, type Type } from '../../data/types/type';
import { conjunction, conjunctsOf } from '../build';
import { Identities } from '../identities';
import type { Expr, Field } from '../plan';
import { argsOf, idsIn, within } from '../walk';
import { comparisonsIn } from './comparisons';
import { isEquality, readsOnly } from './join-conditions';
import type { RuleContext } from './rule';

/** A condition that can fail, or that may not answer the same twice, must not meet rows that are dropped before it. */
export function mayMove(condition: Expr, { context: { catalog } }: RuleContext): boolean {
  return within([condition]).every((part) => {
    if (part.kind === 'cast') return part.mode === 'lenient' || !mayNotFit(part.arg.type, part.type);
    if (part.kind !== 'call') return part.kind !== 'second row';
    const definition = catalog.get(part.name);
    if (definition?.kind !== 'scalar' || !definition.deterministic) return false;
    const { failsOn = [] } = definition.signatures[part.signature];
    return part.args.every(
      ({ kind }, position) => kind === 'constant' || (failsOn !== 'any' && !failsOn.includes(position)),
    );
  });
}

function mayNotFit(from: Type, to: Type): boolean {
  return (
    to.kind !== 'text' &&
    (from.kind === 'text' || from.kind === 'json' || (from.kind === 'number' && to.kind === 'bigint'))
  );
}

/** An equality between columns is never put off, even if it can fail, or its join would be a cross product. */
export function mayBeTestedEarly(condition: Expr, context: RuleContext): boolean {
  const compared = isEquality(condition) ? condition.args : [];
  return (compared.length > 0 && compared.every((arg) => idsIn(arg).length > 0)) || mayMove(condition, context);
}

/** The conditions that must all hold, with what all the branches of an OR share pulled out of it. */
export function factored(predicate: Expr | undefined, context: RuleContext): Expr[] {
  return conjunctsOf(predicate).flatMap((condition) => {
    if (condition.kind !== 'or') return condition;
    const identities = new Identities(context.context.sql);
    const identity = (term: Expr): string =>
      isEquality(term)
        ? term.args
            .map((arg) => identities.of(arg))
            .sort()
            .join('=')
        : identities.of(term);
    const branches = branchesOf(condition).map((branch) => factored(branch, context));
    // A term that can fail is pulled out only if nothing guards it.
    const leads = (term: Expr): boolean => branches.every(([first]) => first && identity(first) === identity(term));
    let shared = branches[0].filter((term) => mayMove(term, context) || (isEquality(term) && leads(term)));
    for (const terms of branches) {
      const own = new Set(shared.length > 0 ? terms.map(identity) : []);
      shared = shared.filter((term) => own.has(identity(term)));
    }
    if (shared.length === 0) return condition;
    const pulled = new Set(shared.map(identity));
    const rest = disjunction(branches.map((terms) => terms.filter((term) => !pulled.has(identity(term)))));
    return rest ? [...shared, rest] : shared;
  });
}

/** What an OR over several tables demands of the one with these fields, if every branch demands something. */
export function impliedOn(fields: readonly Field[], condition: Expr, context: RuleContext): Expr | undefined {
  if (condition.kind !== 'or') return undefined;
  const isOwn = readsOnly(fields);
  const demand = (term: Expr): Expr | undefined =>
    isOwn(term) && mayMove(term, context) ? term : impliedOn(fields, term, context);
  return disjunction(branchesOf(condition).map((branch) => conjunctsOf(branch).flatMap((term) => demand(term) ?? [])));
}

/** Whether a condition compares one column with constants, and so holds of any column that is equal to it. */
export function holdsOfEquals(condition: Expr): boolean {
  return condition.kind === 'in' ? condition.arg.kind === 'column' : comparisonsIn(condition).length === 1;
}

const NULL_IF_ANY_IS = new Set(['=', '<>', '<', '<=', '>', '>=', '+', '-', '*', '/', 'like', 'ilike', 'not']);

/** Whether a condition cannot hold for a row in which all of these fields are NULL. */
export function rejectsNulls(condition: Expr, fields: readonly Field[], { context }: RuleContext): boolean {
  const callOf = (expr: Expr): string =>
    expr.kind === 'call' && !context.catalog.get(expr.name)?.origin ? expr.name : '';
  const isNull = (expr: Expr): boolean => {
    if (expr.kind === 'column') return fields.some(({ id }) => id === expr.id);
    return (
      (expr.kind === 'cast' || expr.kind === 'in' || NULL_IF_ANY_IS.has(callOf(expr))) && argsOf(expr).some(isNull)
    );
  };
  const rejects = (expr: Expr): boolean => {
    if (expr.kind === 'and' || expr.kind === 'or') return expr.args[expr.kind === 'and' ? 'some' : 'every'](rejects);
    const [inner] = argsOf(expr);
    return isNull(callOf(expr) === 'not' && callOf(inner) === 'is null' ? argsOf(inner)[0] : expr);
  };
  return rejects(condition);
}

export function split(conditions: readonly Expr[], wanted: (condition: Expr) => boolean): [Expr[], Expr[]] {
  const halves: [Expr[], Expr[]] = [[], []];
  for (const condition of conditions) halves[wanted(condition) ? 0 : 1].push(condition);
  return halves;
}

function branchesOf(condition: Expr): Expr[] {
  return condition.kind === 'or' ? condition.args.flatMap(branchesOf) : [condition];
}

/** An OR of ANDs, or nothing if a branch has no terms and so always holds. */
function disjunction(branches: readonly (readonly Expr[])[]): Expr | undefined {
  const args = branches.flatMap((terms) => conjunction(terms) ?? []);
  return args.length === branches.length ? { kind: 'or', args, type: BOOLEAN } : undefined;
}
