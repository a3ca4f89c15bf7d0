import { columnsOf, createExpressions, SORTS } from './expressions.js';

/** The topics in which several queries or tables meet: correlated subqueries, set operations and longer joins. */
export function createCombiningQueries(random) {
  const over = (...tables) =>
    createExpressions(
      random,
      tables.flatMap(([table, alias]) => columnsOf(table, alias)),
    );
  const [t, u] = [over(['t', 't']), over(['u', 'u'])];
  const { fill } = t;
  const tie = (a, b) =>
    fill(`{${a}.k = ${b}.k|${b}.i = ${a}.i|${a}.d = ${b}.d|${a}.big = ${b}.big|${a}.i + 1 = ${b}.id|${a}.i = ${b}.id}`);

  /** What makes a subquery over `inner` depend on the row of `outer`. */
  const correlation = (outer, inner) =>
    random.either(
      () => tie(outer, inner),
      () => tie(outer, inner),
      () => `${tie(outer, inner)} AND ${tie(outer, inner)}`,
      () => `${tie(outer, inner)} AND ${inner}.id ${fill('{<|<=|>|>=|<>}')} ${outer}.i`,
      () => `${inner}.i ${fill('{<|>=|<>|IS NOT DISTINCT FROM}')} ${outer}.i`,
      () => `(${tie(outer, inner)} OR ${outer}.i IS NULL)`,
      () => `(${inner}.k = ${outer}.k AND ${inner}.i > 3 OR ${outer}.k = ${inner}.k AND ${outer}.i < 1)`,
    );

  /** A subquery over `u` that gives one column of numbers. */
  function numbers(outer, depth) {
    const a = `u${depth}`;
    const own = () => over(['u', a]).expression('bool', 1);
    const deeper = () => predicate(random.pick([a, a, outer]), depth + 1);
    const where = () =>
      `WHERE ${correlation(outer, a)}${random.maybe(0.3, ` AND ${own()}`)}${depth < 1 && random.chance(0.2) ? ` AND ${deeper()}` : ''}`;
    const plain = () => `SELECT ${fill(`{${a}.i|${a}.i|${a}.w|${a}.id + ${outer}.i}`)} AS v FROM u AS ${a} ${where()}`;
    return random.either(
      plain,
      plain,
      plain,
      () => `SELECT ${a}.i AS v FROM u AS ${a} WHERE ${own()}`,
      () => plain().replace('SELECT', 'SELECT DISTINCT'),
      () => `${plain()} ORDER BY v${fill('{| DESC}')} LIMIT ${fill('{1|2|2 OFFSET 1}')}`,
      () =>
        `SELECT ${fill('{COUNT(*)|SUM(id)}')} AS v FROM u AS ${a} ${where()} GROUP BY k${fill('{| HAVING COUNT(*) > 1}')}`,
      () => `SELECT COUNT(*) AS v FROM u AS ${a} ${where()}`,
      () => `SELECT RANK() OVER (ORDER BY ${a}.w) AS v FROM u AS ${a} ${where()}`,
      () => `${plain()} ${fill('{UNION|UNION ALL|EXCEPT|INTERSECT}')} ${plain()}`,
      () => `SELECT o.i AS v FROM u AS ${a} ${fill('{|LEFT }')}JOIN u AS o ON o.id = ${a}.i ${where()}`,
      () => `SELECT v FROM (VALUES (${outer}.i), (${outer}.id), (2)) AS q(v)`,
    );
  }

  const value = (outer, depth) =>
    random.either(
      () =>
        `(SELECT ${fill('{COUNT(*)|COUNT(v) + 1|SUM(v)|MIN(v)|MEDIAN(v)|COUNT(DISTINCT v)}')} FROM (${numbers(outer, depth)}) AS q)`,
      () =>
        `(SELECT ${fill('{COUNT(*)|MAX(w)}')} FROM u AS s WHERE ${correlation(outer, 's')}${fill('{|| HAVING COUNT(*) < 2}')})`,
      () => `(SELECT s.w FROM u AS s WHERE s.id = ${outer}.i)`,
      () => `(SELECT s.i FROM u AS s WHERE ${correlation(outer, 's')} ORDER BY s.w, s.id LIMIT 1)`,
    );

  const predicate = (outer, depth = 0) =>
    random.either(
      () => `${fill('{|NOT }')}EXISTS (${numbers(outer, depth)})`,
      () => `${outer}.i ${fill('{|NOT }')}IN (${numbers(outer, depth)})`,
      () => `${outer}.i ${fill('{<|<=|>|>=|=|<>} {ANY|ALL}')} (${numbers(outer, depth)})`,
      () => `${outer}.i ${fill('{<|=|>=}')} ${value(outer, depth)}`,
    );

  const rows = (sorts) => {
    const [source, table] = random.pick([
      [t, 't'],
      [u, 'u'],
    ]);
    return `SELECT ${sorts.map((sort, i) => `${source.column(sort)} AS c${i}`).join(', ')} FROM ${table}${source.where()}`;
  };

  return {
    correlated: () =>
      random.either(
        () => `SELECT id FROM t WHERE ${predicate('t')}`,
        () =>
          `SELECT id FROM t WHERE ${predicate('t')} ${fill('{AND|OR}')} ${random.pick([predicate('t'), t.expression('bool', 1)])}`,
        () => `SELECT id, ${predicate('t')} AS c FROM t${t.where()}`,
        () => `SELECT id, ${value('t', 0)} AS c FROM t${t.where()}`,
        () => `SELECT k, SUM(${value('t', 0)}) AS c FROM t GROUP BY k`,
        () =>
          `SELECT k, COUNT(*) AS n FROM t GROUP BY k HAVING COUNT(*) > (SELECT COUNT(*) FROM u WHERE u.k ${fill('{=|<}')} t.k)`,
        () => `SELECT k, (SELECT MIN(w) FROM u WHERE u.i < MAX(t.i)) AS c FROM t GROUP BY k`,
        () => `SELECT t.id, u.id AS other FROM t, u WHERE ${tie('t', 'u')} AND ${predicate(random.pick(['t', 'u']))}`,
        () => `SELECT id FROM u WHERE w ${fill('{<|>}')} (SELECT MEDIAN(x) FROM t WHERE ${correlation('u', 't')})`,
        () => `SELECT id FROM u WHERE ${fill('{|NOT }')}EXISTS (SELECT 1 FROM t WHERE ${correlation('u', 't')})`,
      ),

    sets: () => {
      const sorts = random.several(1, 2, () => random.pick(SORTS));
      const operator = () => fill(' {UNION|INTERSECT|INTERSECT|EXCEPT|EXCEPT}{| ALL} ');
      return random.either(
        () => rows(sorts) + operator() + rows(sorts),
        () => rows(sorts) + operator() + rows(sorts) + operator() + rows(sorts),
        () => `${rows(sorts)}${operator()}(${rows(sorts)}${operator()}${rows(sorts)})`,
        () => `SELECT k, x, i FROM t${t.where()} UNION ${fill('{|ALL }')}BY NAME SELECT label, i, k FROM u`,
      );
    },

    'many joins': () => {
      const aliases = ['a', 'b', 'c', 'e'].slice(0, random.int(2, 4));
      const all = over(['t', 't'], ...aliases.map((alias) => ['u', alias]));
      const ties = aliases.map((alias, i) => {
        const other = () => random.pick(['t', ...aliases.slice(0, i)]);
        return tie(other(), alias) + random.maybe(0.2, ` AND ${tie(other(), alias)}`);
      });
      const tables = aliases.map((alias) => `u AS ${alias}`);
      const select = `SELECT t.k, COUNT(*) AS n, ${aliases.map((alias) => `SUM(${alias}.id) AS ${alias}`).join(', ')} FROM`;
      const filter = () =>
        random.either(
          () => 'TRUE',
          () => all.expression('bool', 2),
          () => fill('{t|a|b}.i {=|<|>=} {1|3}'),
        );
      const from = random.either(
        () =>
          `${random.some(tables.length + 1, tables.length + 1, ['t', ...tables]).join(', ')} WHERE ${ties.join(' AND ')} AND`,
        () =>
          `t ${tables.map((table, i) => `${fill('{||LEFT |LEFT |RIGHT |FULL }')}JOIN ${table} ON ${ties[i]}`).join(' ')} WHERE`,
        () =>
          `t ${tables.map((table, i) => `JOIN ${table} ON ${ties[i]}`).join(' ')} ${fill('{SEMI|ANTI}')} JOIN u ON ${correlation(fill('{t|a}'), 'u')} WHERE`,
      );
      return `${select} ${from} ${filter()} GROUP BY t.k`;
    },
  };
}
