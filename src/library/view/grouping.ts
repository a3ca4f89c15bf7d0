import { BykeyError, quoted } from '../../data/errors';
import type { Aggregate, Plan } from '../../planner/plan';
import { inputsOf, mapInputs, mapPlans, nodesOf, plansIn } from '../../planner/walk';

const IN_THE_WAY: Partial<Record<Plan['kind'], string>> = {
  window: 'a window function comes before its grouping, and a new row can change what that gave the earlier ones',
  sort: 'an ORDER BY comes before its grouping, and a new row may belong among the earlier ones',
  limit: 'a LIMIT or a sample comes before its grouping, and a new row can change which rows it takes',
  union: 'a set operation comes before its grouping, and its other rows would be added each time',
  shared: 'a WITH query that reads the growing table is used twice before its grouping',
};

export function cannotKeep(why: string): BykeyError {
  return new BykeyError('unsupported', `This query cannot be kept up to date: ${why}.`);
}

/** The aggregation that takes the rows of the growing table, each by itself. It throws if there is no such. */
export function groupingOf(root: Plan, growing: string): Aggregate {
  if (root.kind === 'limit' && root.pivot !== undefined)
    throw cannotKeep('its PIVOT finds its own columns. List them with IN (…)');
  const isGrowing = (node: Plan): boolean => node.kind === 'scan' && node.table === growing;
  if (new Set(nodesOf(root).filter(isGrowing)).size > 1) {
    throw cannotKeep(`it reads ${quoted(growing)} more than once. Group it once in a WITH query, and use that`);
  }
  const wayDown = (node: Plan): Plan[] | undefined => {
    if (isGrowing(node)) return [node];
    for (const inner of [...inputsOf(node), ...plansIn(node)]) {
      const way = wayDown(inner);
      if (way) return [node, ...way];
    }
    return undefined;
  };
  const way = wayDown(root) ?? [];
  const grouping = way.findLast((node) => node.kind === 'aggregate');
  if (!grouping)
    throw cannotKeep(`it does not group the rows of ${quoted(growing)}. Add GROUP BY, an aggregate or DISTINCT`);
  for (let i = way.indexOf(grouping); i < way.length - 1; i++) {
    const why = obstacle(way[i], way[i + 1]);
    if (why) throw cannotKeep(why);
  }
  return grouping;
}

function obstacle(node: Plan, input: Plan): string | undefined {
  if (node.kind !== 'shared' && !inputsOf(node).includes(input))
    return 'a subquery reads the growing table without grouping it';
  if (node.kind !== 'join') return IN_THE_WAY[node.kind];
  const dependsOnAll =
    input === node.left
      ? node.type === 'right' || node.type === 'full'
      : node.type !== 'inner' && node.type !== 'right';
  return dependsOnAll
    ? 'a join or a subquery keeps rows by whether the growing table has a partner for them, which a new row can change. Group that table first'
    : undefined;
}

/** A plan with one node changed, wherever it is. */
export function withNode(root: Plan, change: (node: Plan) => Plan): Plan {
  const visit = (node: Plan): Plan => change(mapInputs(node, visit));
  return mapPlans(root, visit);
}
