import { NUMBER } from '../../data/types/type';
import { NumberStates } from '../../functions/aggregates/number-states';
import type { Catalog } from '../../functions/catalog';
import { aggregation, columnRef, constant, type NewField, onlyWhere, siteOf } from '../build';
import { Identities } from '../identities';
import type { Aggregate, AggregateCall, Expr, Field, Plan } from '../plan';
import { definitionOf } from './choose-operators';
import { atEveryNode } from './rule';

/**
 * Runs DISTINCT aggregates in two stages that both combine map-side: the first groups by key and value, and the second
 * is the plain aggregate over those pairs. Other aggregates come along if their results for the pairs can be totalled,
 * or their partial states are a few numbers, which the second stage merges.
 */
export const splitDistinct = atEveryNode(
  (plan, { context: { catalog, sql, strategy, remote, keepsStates }, newField }) => {
    // A subtotal would meet a value once for each finer group that holds it.
    if (plan.kind !== 'aggregate' || keepsStates || plan.sets || strategy === 'groupByKey') return plan;
    const model = plan.aggregates.find(({ distinct }) => distinct);
    if (!model) return plan;
    const identities = new Identities(sql);
    const values = valuesOf(model, catalog);
    const readsPairs = (call: AggregateCall): boolean => {
      const { idempotent, ordered, keepsNulls } = definitionOf(call, catalog);
      // The first stage loses repeats and the input's order, and turns the rows that FILTER drops into NULLs.
      if (!(call.distinct || idempotent) || ordered || call.orderBy.length > 0 || (call.filter && keepsNulls))
        return false;
      return identities.ofList(valuesOf(call, catalog)) === identities.ofList(values);
    };
    const keyFields = plan.keys.map((_, i) => newField(plan.fields[i].name, plan.fields[i].type));
    const valueFields = values.map((value) => newField(value.kind === 'column' ? value.name : 'value', value.type));
    const partials = new Map<Field, AggregateCall>();
    const aggregates: AggregateCall[] = [];
    for (const call of plan.aggregates) {
      const plain = { ...call, class: definitionOf(call, catalog).class, distinct: false, filter: undefined };
      if (readsPairs(call)) {
        aggregates.push({ ...plain, args: [...valueFields.map(columnRef), ...call.args.slice(values.length)] });
        continue;
      }
      const total = totalOf(call, catalog);
      if (!total) {
        const width = remote ? 0 : stateWidth(call, catalog);
        if (width === 0) return plan;
        const states = Array.from({ length: width }, () => newField(call.sql, NUMBER));
        for (const [stateColumn, field] of states.entries())
          partials.set(field, { ...call, type: NUMBER, stateColumn });
        aggregates.push({ ...plain, states: states.map(columnRef) });
        continue;
      }
      const field = newField(call.sql, call.type);
      partials.set(field, call);
      aggregates.push({
        ...plain,
        ...total,
        sql: `${total.name.toUpperCase()}(${call.sql})`,
        args: [columnRef(field)],
      });
    }
    const fields = [...keyFields, ...valueFields, ...partials.keys()];
    const reason = 'DISTINCT needs each value once, so each partition drops its repeats before the shuffle';
    const pairs = { ...aggregation(plan.input, [...plan.keys, ...values], [...partials.values()], fields), reason };
    return withZeroCounts({ ...plan, input: pairs, keys: keyFields.map(columnRef), aggregates }, plan, newField);
  },
);

/** The arguments that are not settings, as NULL on the rows that the call's FILTER drops. */
function valuesOf(call: AggregateCall, catalog: Catalog): Expr[] {
  const { args, filter } = call;
  const { settings = 0 } = definitionOf(call, catalog).signatures[call.signature];
  return args.slice(0, args.length - settings).map((arg) => (filter ? onlyWhere(filter, arg) : arg));
}

/** What totals a call's own results exactly. SUM has nothing: each result is rounded, so its compensation is lost. */
function totalOf(call: AggregateCall, catalog: Catalog): Pick<AggregateCall, 'name' | 'signature'> | undefined {
  const { idempotent, origin } = definitionOf(call, catalog);
  if (call.class !== 'distributive' || origin) return undefined;
  if (idempotent) return { name: call.name, signature: call.signature };
  const sum = catalog.get('sum');
  if (call.name !== 'count' || !sum || sum.origin) return undefined;
  return { name: 'sum', signature: sum.signatures.findIndex(({ args }) => args[0] === 'number') };
}

/** How many numbers a call's partial state is, or 0 if it is anything else or depends on the order of the rows. */
function stateWidth(call: AggregateCall, catalog: Catalog): number {
  const { signatures, origin, ordered } = definitionOf(call, catalog);
  const signature = signatures[call.signature];
  if (origin || ordered || call.class === 'holistic' || !('accumulator' in signature)) return 0;
  const accumulator = signature.accumulator(siteOf(call));
  return accumulator instanceof NumberStates ? accumulator.states(0).length : 0;
}

/** Without keys there may be no pairs, and the sum of no counts must be 0. */
function withZeroCounts(split: Aggregate, whole: Aggregate, newField: NewField): Plan {
  const isSummed = (i: number): boolean => split.aggregates[i].name !== whole.aggregates[i].name;
  if (whole.keys.length > 0 || !whole.aggregates.some((_, i) => isSummed(i))) return split;
  const fields = whole.fields.map(({ name, type }) => newField(name, type));
  const exprs = fields.map(columnRef).map((result, i): Expr => {
    return isSummed(i) ? { kind: 'coalesce', args: [result, constant(0, NUMBER)], type: NUMBER } : result;
  });
  return { kind: 'project', input: { ...split, fields }, exprs, fields: whole.fields };
}
