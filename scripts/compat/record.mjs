import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';

/** @typedef {{ name: string, type: string, nullable: boolean, default: string | null, comment: string | null }} Column */
/**
 * @typedef {object} Relation
 * @property {string} kind
 * @property {string | null} comment
 * @property {string[]} constraints
 * @property {string[]} indexes
 * @property {Column[]} columns
 * @property {string} [file] its rows
 * @property {string} [error] why it has no file
 */
/** @typedef {{ depends_on?: { nodes?: string[] }, relation_name?: string | null }} Node */
/** @typedef {{ unique_id: string, status: string, failures?: number | null, message?: string | null }} Result */
/**
 * @typedef {object} StepRecord
 * @property {string} folder
 * @property {number} code
 * @property {string[]} lines what `ls` printed
 * @property {Record<string, Relation>} relations
 * @property {Record<string, Node>} [nodes] absent if the step wrote no manifest
 * @property {Record<string, Result>} [results] absent if the step wrote none
 */

const SECTIONS = 'nodes sources unit_tests exposures groups metrics semantic_models saved_queries functions'.split(' ');

/**
 * @param {string} folder
 * @returns {StepRecord}
 */
export function readRecord(folder) {
  const [outcome, manifest, run, sources] = ['outcome', 'manifest', 'run_results', 'sources']
    .map((name) => path.join(folder, `${name}.json`))
    .map((file) => (existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : undefined));
  /** @type {Result[] | undefined} */
  const results = (sources ?? run)?.results;
  return {
    ...outcome,
    folder,
    relations: Object.fromEntries(
      Object.entries(outcome.relations).map(([name, relation]) => [
        name,
        { ...relation, file: relation.file && path.join(folder, relation.file) },
      ]),
    ),
    nodes: manifest && Object.assign({}, ...SECTIONS.map((section) => manifest[section])),
    results: results && Object.fromEntries(results.map((result) => [result.unique_id, result])),
  };
}
