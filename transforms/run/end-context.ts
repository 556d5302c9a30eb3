import { nodeDict } from '../compile/values/node-dict.js';
import { Dict, Float, fn, Tuple, type Value } from '../jinja/index.js';
import { isStored, nodeById, type Node } from '../project/manifest.js';
import type { Members } from '../project/templates/base-context.js';
import { dictOf } from '../project/values/conversion.js';
import { DateTime } from '../project/values/date-time.js';
import { isFailure } from './events.js';
import type { Run } from './node-run.js';
import { failuresOf, timingOf, type TimedResult } from './artifacts/run-results.js';

/** One of dbt's objects, which has its fields as attributes and can be made a dict. */
class Fields extends Dict {
  override getAttr(name: string): Value | undefined {
    return name === 'to_dict' ? fn(name, ['omit_none?'], () => plain(this)) : undefined;
  }
}

/** Times become text, as they do in dbt's dicts. */
function plain(value: Value): Value {
  if (value instanceof DateTime) return `${value.isoformat()}Z`;
  if (Array.isArray(value)) return value.map(plain);
  return value instanceof Fields ? new Dict([...value.entries()].map(([key, item]) => [key, plain(item)])) : value;
}

/** The names that only `on-run-end` hooks see. */
export function endContext(all: readonly TimedResult[], { project, compiler, compiled }: Run): Members {
  const results = all.filter(({ action }) => action !== 'hook' && action !== 'external');
  const nodeOf = ({ id }: TimedResult): Node => nodeById(compiler.manifest, id);
  const built = results
    .filter((result) => !isFailure(result) && result.status !== 'skipped')
    .map(nodeOf)
    .filter((node) => isStored(node, project.invocation.storeFailures))
    .map(({ relation }) => relation);
  const pairs = new Map(built.map(({ database, schema }) => [`${database}\0${schema}`, new Tuple([database, schema])]));
  const time = (date: Date): Value => DateTime.parse(date.toISOString().slice(0, -1)) ?? null;
  return {
    schemas: [...new Set(built.map(({ schema }) => schema))],
    database_schemas: [...pairs.values()],
    results: results.map((result) => {
      const { id, status, message, rows, seconds } = result;
      const node = new Fields([
        ...nodeDict(nodeOf(result), project.target.warehouse.dialect).entries(),
        ['compiled_code', compiled.get(id) ?? null],
      ]);
      const timing = timingOf(result).map(
        ({ name, started_at, completed_at }) =>
          new Fields(Object.entries({ name, started_at: time(started_at), completed_at: time(completed_at) })),
      );
      return new Fields(
        Object.entries({
          node,
          status,
          message: message ?? (status === 'success' ? 'OK' : null),
          failures: failuresOf(result),
          thread_id: 'MainThread',
          execution_time: new Float(seconds),
          timing,
          adapter_response: dictOf(rows === undefined ? {} : { rows_affected: rows }),
        }),
      );
    }),
  };
}
