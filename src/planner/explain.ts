import { counted, escapeControls } from '../data/errors';
import type { ExplainContext, PlanNode } from './context';
import { exprText, isSameText, listText, oneLine, sortKeysText } from './expr-text';
import type { Aggregate, Expr, Field, Plan } from './plan';
import { callsOf, exprsOf, inlineFunctionsOf, inputsOf, within } from './walk';

/** A plan as people read it. A projection that only passes columns on does no work, and is left out. */
export function explainPlan(plan: Plan, context: ExplainContext, shown = new Set<Plan>()): PlanNode {
  const explain = (inner: Plan): PlanNode => explainPlan(inner, context, shown);
  if (plan.kind === 'project' && plan.exprs.every(({ kind }) => kind === 'column')) return explain(plan.input);
  const exprs = within(exprsOf(plan));
  const subqueries = new Set(exprs.flatMap((expr) => (expr.kind === 'subquery' ? [expr] : [])));
  const inputs = inputsOf(plan).map(explain);
  // A shared plan stands under its first mention alone.
  if (plan.kind === 'shared' && !shown.has(plan.plan)) {
    shown.add(plan.plan);
    inputs.push(explain(plan.plan));
  }
  for (const { use, plan: inner } of subqueries) {
    inputs.push({ op: 'subquery', detail: `${use}, run once`, inputs: [explain(inner)] });
  }
  const notes = inlineFunctionsOf(plan, context.catalog)
    .map((name) => `${name} is inline, so it runs on the calling thread; put it in plugins to use threads`)
    .concat(context.notes?.get(plan) ?? []);
  if (plan.kind === 'join' && context.stats?.get(plan)?.shuffled) notes.push(COGROUP_NOTE);
  return {
    op: opOf(plan),
    detail: detailOf(plan, context).filter(Boolean).join('  '),
    ...(plan.kind === 'aggregate' && aggregationOf(plan)),
    ...(plan.kind === 'window' && plan.top?.combines && { reason: whyBounded(plan.top.rows), mapSideCombine: true }),
    ...(plan.kind === 'join' && plan.reason && { reason: plan.reason }),
    ...(notes.length > 0 && { notes }),
    ...measured(plan, context),
    inputs,
  };
}

const COGROUP_NOTE = 'the smaller side did not fit in memory, so it ran as cogroup: both sides were shuffled by key';

function whyBounded(rows: number): string {
  return `top-n by key is algebraic, so it runs as aggregateByKey: each partition keeps a key's best ${counted(rows, 'row')}`;
}

function opOf(plan: Plan): string {
  if (plan.kind === 'aggregate') return plan.operator;
  if (plan.kind === 'join') return plan.keys.length > 0 ? 'hashJoin' : 'nestedLoopJoin';
  return plan.kind === 'sort' && plan.top !== undefined ? 'topK' : plan.kind;
}

function detailOf(plan: Plan, { catalog, schemas }: ExplainContext): (string | undefined)[] {
  const text = (expr: Expr): string => exprText(expr, catalog);
  const labelled = (label: string, list: string): string => list && `${label}: ${list}`;
  const named = (expr: Expr, { name }: Field): string => {
    const [computed, alias] = [text(expr), oneLine(name)];
    return expr.kind === 'column' || isSameText(computed, alias) ? computed : `${computed} AS ${alias}`;
  };
  const calls = listText(
    callsOf(plan).filter(({ stateColumn }) => !stateColumn),
    ({ sql, stateColumn }) => (stateColumn === 0 ? `state of ${oneLine(sql)}` : oneLine(sql)),
  );
  switch (plan.kind) {
    case 'scan': {
      const schema = schemas.get(plan.table);
      const columns =
        listText(plan.fields, ({ name }, i) => [name, ...(plan.paths?.[i]?.keys ?? [])].join('.')) || 'none';
      const count = new Set(plan.fields.map(({ name }) => name)).size;
      return [
        schema?.label ?? plan.table,
        `columns: ${columns}${schema ? ` (${count} of ${schema.columns.length})` : ''}`,
      ];
    }
    case 'shared':
      return [oneLine(plan.name), 'computed once'];
    case 'values':
      return [counted(plan.rows.length, 'row')];
    case 'filter':
      return [text(plan.predicate)];
    case 'project':
      return [listText(plan.exprs, (expr, i) => named(expr, plan.fields[i]))];
    case 'flatMap':
      return [
        `${plan.generator.toUpperCase()}(${listText(plan.args, text)})`,
        plan.outer && labelled('left join on', text(plan.outer)),
      ];
    case 'aggregate': {
      const sets = listText(plan.sets ?? [], (set) => `(${listText(set, (key) => oneLine(plan.fields[key].name))})`);
      const keys = listText(plan.keys, (key, i) => named(key, plan.fields[i]));
      return [labelled('key', keys), labelled('sets', sets), labelled('values', calls)];
    }
    case 'window':
      return [
        calls,
        labelled('partition', listText(plan.partitionBy, text)),
        labelled('order', sortKeysText(plan.orderBy, catalog)),
        plan.top && `top: ${plan.top.rows}${plan.top.ties ? ' with ties' : ''}`,
      ];
    case 'join':
      return [
        plan.type,
        labelled(
          'on',
          listText(plan.keys, ({ left, right, nullsMatch }) =>
            [text(left), nullsMatch ? 'IS NOT DISTINCT FROM' : '=', text(right)].join(' '),
          ),
        ),
        plan.residual && labelled('where', text(plan.residual)),
        `broadcast: ${plan.broadcast}`,
      ];
    case 'union':
      return ['all'];
    case 'sort':
      return [
        plan.top === undefined ? '' : `first ${counted(plan.top, 'row')}`,
        `by: ${sortKeysText(plan.keys, catalog)}`,
      ];
    case 'limit':
      return [plan.count < Infinity ? String(plan.count) : 'all', plan.offset > 0 ? `offset: ${plan.offset}` : ''];
  }
}

function aggregationOf({ reason, mapSideCombine, aggregates }: Aggregate): Partial<PlanNode> {
  return {
    reason,
    mapSideCombine,
    aggregates: aggregates
      .filter(({ stateColumn }) => !stateColumn)
      .map((call) => ({ sql: call.sql, class: call.class })),
  };
}

function measured(plan: Plan, { stats }: ExplainContext): Partial<PlanNode> {
  if (!stats) return {};
  const { rows = 0, ms = 0, threads = 1, partitions = 1, shuffled = 0, spilledBytes = 0 } = stats.get(plan) ?? {};
  const all = { rows, ms, threads, partitions };
  if (plan.kind === 'aggregate' || (plan.kind === 'window' && plan.top?.combines))
    return { ...all, shuffled, spilledBytes };
  return spilledBytes > 0 ? { ...all, spilledBytes } : all;
}

/** The tree as lines of text, each node above its inputs. */
export function explainText(root: PlanNode): string {
  const lines: string[] = [];
  const write = (node: PlanNode, first: string, rest: string): void => {
    const isAggregation = node.mapSideCombine !== undefined;
    lines.push(first + [node.op, node.detail, isAggregation ? '' : effort(node)].filter(Boolean).join('  '));
    const margin = `${rest}${node.inputs.length > 0 ? '│' : ' '}  `;
    if (node.reason !== undefined) lines.push(`${margin}why: ${node.reason}`);
    for (const note of node.notes ?? []) lines.push(`${margin}note: ${note}`);
    if (isAggregation && node.rows !== undefined) lines.push(margin + shuffleText(node));
    for (const [i, input] of node.inputs.entries()) {
      const isLast = i === node.inputs.length - 1;
      write(input, `${rest}${isLast ? '└─' : '├─'} `, `${rest}${isLast ? ' ' : '│'}  `);
    }
  };
  write(root, '', '');
  return lines.map(escapeControls).join('\n');
}

function shuffleText(node: PlanNode): string {
  const { inputs, partitions = 1, shuffled = 0, rows = 0 } = node;
  const read = `${counted(inputs[0].rows ?? 0, 'row')} in ${counted(partitions, 'partition')}`;
  return `${read} → ${counted(shuffled, 'record')} shuffled → ${counted(rows, 'group')}, ${cost(node)}`;
}

function effort(node: PlanNode): string {
  if (node.rows === undefined) return '';
  const { rows, threads = 1 } = node;
  return `${counted(rows, 'row')}, ${threads > 1 ? `${counted(threads, 'thread')}, ` : ''}${cost(node)}`;
}

function cost({ ms = 0, spilledBytes = 0 }: PlanNode): string {
  const time = `${ms < 10 ? ms.toFixed(1) : Math.round(ms)} ms`;
  if (spilledBytes === 0) return time;
  const [size, unit] = spilledBytes < 2 ** 20 ? [spilledBytes / 2 ** 10, 'KB'] : [spilledBytes / 2 ** 20, 'MB'];
  return `${size.toFixed(1)} ${unit} spilled, ${time}`;
}
