import type { Batch } from '../../data/batch';
import type { Column } from '../../data/column';
import type { Catalog } from '../../functions/catalog';
import { Identities } from '../../planner/identities';
import type { Expr } from '../../planner/plan';
import { within } from '../../planner/walk';
import type { Evaluator } from './conditional';

/** Computes a call that stands several times in a list of expressions once for each batch. */
export class RepeatedCalls {
  private readonly identities = new Identities('');
  private readonly repeated = new Set<string>();
  private readonly evaluators = new Map<string, Evaluator>();

  constructor(exprs: readonly Expr[], catalog: Catalog) {
    const all = within(exprs);
    const calls = all.filter((expr) => expr.kind === 'call');
    const varies = (expr: Expr): boolean => {
      const definition = expr.kind === 'call' ? catalog.get(expr.name) : undefined;
      return expr.kind === 'subquery' || (definition?.kind === 'scalar' && !definition.deterministic);
    };
    const seen = new Set<string>();
    for (const call of calls.length > 1 && !all.some(varies) ? calls : []) {
      const identity = this.identities.of(call);
      (seen.has(identity) ? this.repeated : seen).add(identity);
    }
  }

  evaluator(call: Expr, compile: () => Evaluator): Evaluator {
    const identity = this.repeated.size > 0 ? this.identities.of(call) : '';
    if (!this.repeated.has(identity)) return compile();
    const evaluator = this.evaluators.get(identity) ?? remembering(compile());
    this.evaluators.set(identity, evaluator);
    return evaluator;
  }
}

function remembering(evaluate: Evaluator): Evaluator {
  let last: { batch: Batch; column: Column } | undefined;
  return (batch, rows) => {
    if (rows) return evaluate(batch, rows);
    if (last?.batch !== batch) last = { batch, column: evaluate(batch) };
    return last.column;
  };
}
