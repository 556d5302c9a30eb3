/** @typedef {import('./record.mjs').StepRecord} StepRecord */

/**
 * The nodes on which dbt erred, and those that it skipped because of them rather than for a failed test.
 * @param {StepRecord} record
 * @returns {{ erred: string[], skipped: string[] }}
 */
export function dbtErrors({ results = {}, nodes = {} }) {
  const isFreshness = (/** @type {string} */ id) => id.startsWith('source.');
  // A source's plain `error` says that it is stale, which is an answer.
  const erred = Object.keys(results).filter(
    (id) => results[id]?.status === (isFreshness(id) ? 'runtime error' : 'error'),
  );
  /** @param {string} id */
  const parents = (id) => nodes[id]?.depends_on?.nodes ?? [];

  // A test holds back whatever follows the nodes that it tests.
  const causes = new Set(erred.flatMap((id) => (/^(unit_)?test\./.test(id) ? [id, ...parents(id)] : [id])));
  /** @type {Map<string, boolean>} */
  const known = new Map();
  /** @type {(id: string) => boolean} */
  const follows = (id) => {
    if (!known.has(id)) known.set(id, causes.has(id) || parents(id).some(follows));
    return known.get(id) === true;
  };
  const hookErred = erred.some((id) => id.startsWith('operation.') && id.includes('-on-run-start-'));
  const skipped = Object.keys(results).filter((id) => results[id]?.status === 'skipped' && (hookErred || follows(id)));
  return { erred, skipped };
}

/**
 * @param {StepRecord} record
 * @param {string} id
 * @returns {string} the node's relation as database.schema.name in lower case, or nothing
 */
export function relationOf({ nodes }, id) {
  return (nodes?.[id]?.relation_name ?? '').replace(/"(")?/g, '$1').toLowerCase();
}
