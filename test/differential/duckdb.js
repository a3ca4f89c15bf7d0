import { DuckDBInstance } from '@duckdb/node-api';
import { COLUMNS, textLiteral } from './tables.js';

const DUCK_TYPES = {
  int: 'BIGINT',
  real: 'DOUBLE',
  text: 'VARCHAR',
  bool: 'BOOLEAN',
  big: 'BIGINT',
  date: 'DATE',
  time: 'TIMESTAMP',
  doc: 'STRUCT(n BIGINT, who STRUCT(team VARCHAR, paid BOOLEAN))',
};

/** DuckDB on one thread, so that FIRST and LAST follow the input, and in UTC. */
export async function openDuckDB() {
  const instance = await DuckDBInstance.create(':memory:', { threads: '1', autoinstall_known_extensions: 'false' });
  const connection = await instance.connect();
  await connection.run("SET TimeZone = 'UTC'");
  return {
    /** The rows, each an array. */
    ask: async (sql) => (await connection.runAndReadAll(sql)).getRowsJS(),

    names: async (sql) => (await connection.run(sql)).columnNames(),
    /** Replaces the tables with those of a generated case. */
    async load(tables) {
      for (const [name, rows] of Object.entries(tables)) {
        const columns = Object.entries(COLUMNS[name]).map(([column, sort]) => `${column} ${DUCK_TYPES[sort]}`);
        await connection.run(`CREATE OR REPLACE TABLE ${name} (${columns})`);
        const values = rows.map((row) => `(${Object.values(row).map(literal)})`);
        if (rows.length > 0) await connection.run(`INSERT INTO ${name} VALUES ${values}`);
      }
    },

    close() {
      connection.closeSync();
      instance.closeSync();
    },
  };
}

function literal(value) {
  if (value instanceof Date) return `TIMESTAMP '${value.toISOString()}'`;
  if (typeof value === 'string') return textLiteral(value);
  if (value === null || typeof value !== 'object') return String(value);
  return `{${Object.entries(value).map(([key, inner]) => `${key}: ${literal(inner)}`)}}`;
}
