/** @typedef {import('@duckdb/node-api').DuckDBConnection} Connection */
/** @typedef {import('./record.mjs').Relation} Relation */
/**
 * @typedef {object} Instability How a relation differs between two builds by dbt.
 * @property {string[]} columns those whose values differ
 * @property {boolean} pairing whether the rows still differ without those values
 * @property {boolean} count
 */

const SAMPLES = 3;

/** @param {string} text */
const literal = (text) => `'${text.replaceAll("'", "''")}'`;

/**
 * @param {Relation} relation
 * @param {string[]} names
 * @param {string[]} masked
 * @returns {string}
 */
function select({ columns, file = '' }, names, masked) {
  const values = names.map((name) => {
    const column = `c${columns.findIndex((each) => each.name === name)}`;
    return masked.includes(name) ? `if(${column} is null, null, '<unstable>')` : column;
  });
  return `select [${values.join(', ')}]::text[] as cells from read_parquet(${literal(file)}, hive_partitioning = false)`;
}

/**
 * @param {Relation} left
 * @param {Relation} right
 * @returns {string[]}
 */
export function sharedColumns(left, right) {
  return left.columns.map(({ name }) => name).filter((name) => right.columns.some((each) => each.name === name));
}

/**
 * The number of rows, and for each column a digest of its values in any order.
 * @param {Connection} connection
 * @param {Relation} relation
 * @param {string[]} names
 * @param {string[]} masked
 * @returns {Promise<string[]>}
 */
async function digests(connection, relation, names, masked) {
  const sums = ['count(*)', ...names.map((_, index) => `sum(hash(cells[${index + 1}]))`)];
  const reader = await connection.runAndReadAll(`select ${sums.join(', ')} from (${select(relation, names, masked)})`);
  return (reader.getRows()[0] ?? []).map(String);
}

/**
 * Compares two relations as multisets of rows, in the columns that both have.
 * @param {Connection} connection
 * @param {Relation} dbt
 * @param {Relation} other
 * @param {string[]} masked columns compared only as null or not null
 * @returns {Promise<{ counts: string[], columns: string[], samples: string[] } | undefined>} nothing if they are equal
 */
export async function compareRows(connection, dbt, other, masked) {
  const names = sharedColumns(dbt, other);
  const [left, right] = [select(dbt, names, masked), select(other, names, masked)];
  const surplus = await connection.runAndReadAll(
    `with tally as (
       select cells, sum(side) as times from (select *, 1 as side from (${left}) union all select *, -1 from (${right}))
       group by cells having times != 0)
     (select 'dbt    ', cells from tally where times > 0 order by cells limit ${SAMPLES}) union all
     (select 'Terrace', cells from tally where times < 0 order by cells limit ${SAMPLES})`,
  );
  const rows = /** @type {[string, (string | null)[]][]} */ (surplus.getRowsJS());
  if (rows.length === 0) return undefined;

  const [leftCount = '', ...leftSums] = await digests(connection, dbt, names, masked);
  const [rightCount = '', ...rightSums] = await digests(connection, other, names, masked);
  const columns = names.filter((_, index) => leftSums[index] !== rightSums[index]);
  // The first column usually identifies the row.
  const shown = names.filter((name, index) => index === 0 || columns.length === 0 || columns.includes(name));
  const samples = rows.map(
    ([side, cells]) =>
      `${side} ${shown.map((name) => `${name}=${JSON.stringify(cells[names.indexOf(name)])}`).join(' ')}`,
  );
  return { counts: [leftCount, rightCount], columns, samples };
}

/**
 * @param {Connection} connection
 * @param {Relation} first
 * @param {Relation} second
 * @param {string[]} known columns already taken as unstable
 * @returns {Promise<Instability>}
 */
export async function findInstability(connection, first, second, known) {
  const found = await compareRows(connection, first, second, known);
  if (!found) return { columns: [], pairing: false, count: false };
  if (found.counts[0] !== found.counts[1]) return { columns: [], pairing: false, count: true };
  const rest = await compareRows(connection, first, second, [...known, ...found.columns]);
  return { columns: found.columns, pairing: rest !== undefined, count: false };
}
