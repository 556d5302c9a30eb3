import { nodeDict } from '../compile/values/node-dict.js';
import { Float, Tuple } from '../jinja/index.js';
import { nodeById, type Manifest } from '../project/manifest.js';
import type { Members } from '../project/templates/base-context.js';
import { dictOf } from '../project/values/conversion.js';
import type { Dialect } from '../warehouses/dialect.js';
import type { StepResult } from './events.js';

/** The names that only `on-run-end` hooks see. */
export function endContext(all: readonly StepResult[], manifest: Manifest, dialect: Dialect): Members {
  const results = all.filter(({ action }) => action !== 'hook' && action !== 'external');
  const built = results.filter(({ status }) => status === 'success').map(({ id }) => nodeById(manifest, id).relation);
  const pairs = new Map(built.map(({ database, schema }) => [`${database}\0${schema}`, new Tuple([database, schema])]));
  return {
    schemas: [...new Set(built.map(({ schema }) => schema))],
    database_schemas: [...pairs.values()],
    results: results.map(({ id, status, message, failures, rows, seconds }) =>
      dictOf({
        node: nodeDict(nodeById(manifest, id), dialect),
        status,
        message: message ?? null,
        failures: failures ?? null,
        execution_time: new Float(seconds),
        adapter_response: dictOf(rows === undefined ? {} : { rows_affected: rows }),
      }),
    ),
  };
}
