/** @typedef {import('./record.mjs').StepRecord} StepRecord */
/** @typedef {{ topic: string, subject: string, detail: string, samples?: string[] }} Finding */
/** @typedef {Record<string, Record<string, unknown>>} Facts aspects by subject */

/**
 * @template T
 * @param {Record<string, T>} items
 * @param {(item: T, key: string) => Record<string, unknown>} describe
 * @returns {Facts}
 */
function factsOf(items, describe) {
  return Object.fromEntries(Object.entries(items).map(([key, item]) => [key, describe(item, key)]));
}

/** @param {string} line */
function withSortedKeys(line) {
  /** @type {(key: string, value: unknown) => unknown} */
  const sort = (_, value) =>
    value?.constructor === Object
      ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
      : value;
  try {
    return JSON.stringify(JSON.parse(line, sort));
  } catch {
    return line;
  }
}

/** @type {Record<string, (record: StepRecord) => Facts | undefined>} */
const TOPICS = {
  exit: ({ code }) => ({ command: { code } }),
  line: ({ lines }) => Object.fromEntries(lines.map((line) => [withSortedKeys(line), {}])),
  node: ({ nodes }) =>
    nodes &&
    factsOf(nodes, (node) => ({
      depends_on: [...new Set(node.depends_on?.nodes)].sort(),
      relation_name: node.relation_name ?? null,
    })),
  result: ({ results }) =>
    results &&
    factsOf(results, ({ status, failures }, id) => ({
      status,
      ...(id.startsWith('test.') && ['pass', 'warn', 'fail'].includes(status) && { failures: failures ?? null }),
    })),
  relation: ({ relations }) =>
    factsOf(relations, ({ kind, comment, constraints, indexes, columns, error }) => ({
      kind,
      comment,
      constraints,
      indexes,
      'error on reading': error?.split(':')[0] ?? null,
      columns: columns.map(({ name }) => name).sort(),
      'column order': columns.map(({ name }) => name),
      ...Object.fromEntries(
        columns.flatMap(({ name, ...rest }) => Object.entries(rest).map(([key, value]) => [`${name} ${key}`, value])),
      ),
    })),
};

/**
 * Every difference but those in rows. A finding's detail starts with its aspect and a colon.
 * @param {StepRecord} dbt
 * @param {StepRecord} other
 * @returns {Finding[]}
 */
export function compareFacts(dbt, other) {
  return Object.entries(TOPICS).flatMap(([topic, read]) => {
    const [expected, actual] = [read(dbt), read(other)];
    // What a command that could not run has written depends on how far it got.
    if (!expected || (dbt.code === 2 && (topic === 'node' || topic === 'result'))) return [];
    if (!actual) return [{ topic, subject: 'artifact', detail: 'Terrace wrote none' }];
    return Object.keys({ ...expected, ...actual }).flatMap((subject) => {
      const [left, right] = [expected[subject], actual[subject]];
      if (!left || !right) return [{ topic, subject, detail: `only in ${left ? 'dbt' : 'Terrace'}` }];
      return Object.keys(left).flatMap((aspect) => {
        const [a, b] = [JSON.stringify(left[aspect]), JSON.stringify(right[aspect])];
        if (a === b || !(aspect in right)) return [];
        if (aspect === 'column order' && String(left.columns) !== String(right.columns)) return [];
        const message = aspect === 'status' && right.status === 'error' && other.results?.[subject]?.message;
        return [{ topic, subject, detail: `${aspect}: dbt ${a}, Terrace ${b}`, samples: message ? [message] : [] }];
      });
    });
  });
}
