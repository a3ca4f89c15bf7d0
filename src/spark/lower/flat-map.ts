import { columnRef } from '../../planner/build';
import type { FlatMap } from '../../planner/plan';
import type { Work } from '../executor/job';
import { nameOf } from './sql';
import type { Rows, Statement } from './statement';
import { linesOf, selectList } from './statement';

/** Spark can stack columns itself. It cannot look inside json, and it steps through months in another way. */
export function lowerFlatMap(node: FlatMap, input: Rows, statement: Statement): Rows {
  const ordinal = { expr: columnRef(node.made[node.made.length - 1]), descending: false, nullsFirst: false };
  const order = [...input.order, ordinal];
  if (node.generator === 'unpivot' && node.args.length > 0) {
    const [rows, columns] = statement.compute(input, node.args);
    const width = node.made.length - 1;
    const structs = Array.from({ length: columns.length / width }, (_, i) => {
      const cells = [...columns.slice(i * width, (i + 1) * width).map(nameOf), `${i + 1}D`];
      return `struct(${selectList(node.made, cells)})`;
    });
    const name = statement.step(`SELECT *, inline(array(${structs.join(', ')})) FROM ${rows.name}`);
    return { ...rows, name, fields: [...rows.fields, ...node.made], order };
  }
  const kept = new Set([...node.fields, ...input.order.map(({ expr }) => expr)].map(({ id }) => id));
  const fields = [...input.fields.filter(({ id }) => kept.has(id)), ...node.made];
  const work: Work = {
    kind: 'flatMap',
    node: { ...node, input: { kind: 'values', fields: input.fields, rows: [] }, fields },
  };
  const { name } = statement.parse(statement.pipe(linesOf(input), work, ['line']), fields);
  return { ...input, name, fields, order };
}
