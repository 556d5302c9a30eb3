import { DuckDBInstance } from '@duckdb/node-api';
import picomatch from 'picomatch';
import { dbtErrors, relationOf } from './dbt-errors.mjs';
import { compareFacts } from './facts.mjs';
import { readRecord } from './record.mjs';
import { compareRows, findInstability, sharedColumns } from './rows.mjs';

/** @typedef {import('./facts.mjs').Finding} Finding */
/** @typedef {import('./record.mjs').StepRecord} StepRecord */
/** @typedef {import('./side.mjs').Side} Side */
/**
 * @typedef {object} Comparison Of one step.
 * @property {import('./scenario.mjs').Step} step
 * @property {StepRecord} dbt
 * @property {StepRecord} terrace
 * @property {Finding[]} differences
 * @property {string[]} unstable
 * @property {string[]} erred
 * @property {string[]} skipped
 */

/** @param {Finding} finding */
const keyOf = ({ topic, subject, detail }) => `${topic} ${subject} ${detail.split(': dbt ')[0]}`;

/**
 * @param {import('./scenario.mjs').Scenario} scenario
 * @param {{ dbt: Side, terrace: Side, again?: Side }} sides with `again`, what differs between dbt's two is unstable
 * @returns {Promise<Comparison[]>}
 */
export async function compareSides({ strict, unstable: patterns }, sides) {
  const instance = await DuckDBInstance.create(undefined, { temp_directory: `${sides.dbt.folder}.spill` });
  const connection = await instance.connect();
  const isNamed = picomatch(
    patterns.flatMap((pattern) => [pattern, `*.${pattern}`]),
    { nocase: true },
  );
  /** Relations that dbt has failed to build, and has not built since. @type {Set<string>} */
  const unbuilt = new Set();
  /** A table keeps the unstable values of earlier steps. @type {Map<string, string[]>} */
  const learned = new Map();

  /** @type {(name: string, records: (StepRecord | undefined)[], unstable: string[]) => Promise<Finding[]>} */
  async function rowFindings(name, records, unstable) {
    const [dbt, terrace, again] = records.map((record) => record?.relations[name]);
    if (!dbt?.file || !terrace?.file) return [];
    const named = sharedColumns(dbt, terrace).filter((column) => isNamed(`${name}.${column}`));
    const known = [...named, ...(learned.get(name) ?? [])];
    const varies = again?.file ? await findInstability(connection, dbt, again, known) : undefined;
    const columns = [...new Set([...(learned.get(name) ?? []), ...(varies?.columns ?? [])])];
    learned.set(name, columns);
    if (columns.length > 0) unstable.push(`${name}: ${columns.join(', ')}`);
    if (varies?.count) unstable.push(`${name}: the number of rows, so its rows are not compared`);
    if (varies?.pairing) unstable.push(`${name}: which values share a row, so each column is compared alone`);

    const found = varies?.count ? undefined : await compareRows(connection, dbt, terrace, [...named, ...columns]);
    if (!found) return [];
    const [left, right] = found.counts;
    if (varies?.pairing && left === right && found.columns.every((column) => columns.includes(column))) return [];
    const where = found.columns.join(', ') || 'which values share a row';
    const detail = left === right ? `differ in ${where} (${left} rows)` : `count: dbt ${left}, Terrace ${right}`;
    return [{ topic: 'rows', subject: name, detail, samples: found.samples }];
  }

  const comparisons = [];
  for (const [index, step] of sides.dbt.template.steps.entries()) {
    const [dbt, terrace] = [readRecord(sides.dbt.record(index)), readRecord(sides.terrace.record(index))];
    const again = sides.again && readRecord(sides.again.record(index));
    const { erred, skipped } = dbtErrors(dbt);
    const apart = new Set([...erred, ...skipped]);
    for (const [id, { status }] of Object.entries(dbt.results ?? {})) {
      if (apart.has(id) && !id.startsWith('source.')) unbuilt.add(relationOf(dbt, id));
      else if (status !== 'skipped') unbuilt.delete(relationOf(dbt, id));
    }
    /** @param {string} name */
    const isApart = (name) => {
      // dbt leaves its working tables behind when it errs.
      const owner = name.toLowerCase().replace(/__dbt_(tmp|backup)\w*$/, '');
      return unbuilt.has(owner) && (!strict || (owner !== name.toLowerCase() && !terrace.relations[name]));
    };
    /** @param {Finding} finding */
    const counts = ({ topic, subject }) => {
      if (topic === 'relation') return !isApart(subject);
      if (topic === 'result') return strict || !apart.has(subject);
      return strict || topic !== 'exit' || erred.length === 0 || terrace.code !== 0;
    };

    const varying = new Set(again ? compareFacts(dbt, again).map(keyOf) : []);
    const facts = compareFacts(dbt, terrace).filter(counts);
    const unstable = facts.map(keyOf).filter((key) => varying.has(key));
    const differences = facts.filter((finding) => !varying.has(keyOf(finding)));
    if (dbt.code >= 2 && !strict) differences.push({ topic: 'exit', subject: 'dbt', detail: 'could not run' });
    for (const name of Object.keys(dbt.relations).filter((each) => !isApart(each))) {
      differences.push(...(await rowFindings(name, [dbt, terrace, again], unstable)));
    }
    comparisons.push({ step, dbt, terrace, differences, unstable, erred, skipped });
  }
  connection.closeSync();
  instance.closeSync();
  return comparisons;
}
