import { requirePackages } from '../../diagnostics/optional-packages.js';
import { configureDuckDb } from '../duckdb/target.js';
import { choiceIn } from '../target-fields.js';
import type { TargetFields, Warehouse } from '../warehouse.js';
import { rehearsalDialect } from './dialect.js';
import { rehearsedFiles } from './files.js';
import { Names } from './names.js';

const FIELDS = ['dialect', 'project', 'dataset', 'location', 'buckets'];

/** A DuckDB target that a project takes for BigQuery. */
export function configureRehearsal(fields: TargetFields): Warehouse {
  choiceIn(fields, 'dialect', ['bigquery']);
  const duckDb = configureDuckDb({
    ...fields,
    names: () => fields.names().filter((name) => !FIELDS.includes(name)),
    // BigQuery's times are in UTC wherever it is asked from.
    textMap: (name) => ({ ...fields.textMap(name), ...(name === 'settings' && { TimeZone: 'UTC' }) }),
  });
  const [project, dataset] = [fields.text('project') ?? duckDb.database, fields.text('dataset') ?? duckDb.schema];
  const names = new Names(project, [
    duckDb.database,
    ...fields.items('attach').flatMap((item) => item.text('alias') ?? []),
  ]);
  return {
    ...duckDb,
    type: 'bigquery',
    engine: duckDb.type,
    database: project,
    schema: dataset,
    publicFields: { ...duckDb.publicFields, project, dataset, location: fields.text('location') ?? 'US' },
    behaviour: { ...duckDb.behaviour, dialect: 'bigquery' },
    dialect: rehearsalDialect(rehearsedFiles(fields.projectDir, fields.textMap('buckets'), duckDb.soleWriterOf)),
    async connect(purpose, warn) {
      requirePackages('A rehearsal', ['@polyglot-sql/sdk']);
      const [{ loadTranslator }, { RehearsalSession }] = [
        await import('./translation/translator.js'),
        await import('./session.js'),
      ];
      const [translator, connection, warned] = [
        await loadTranslator(),
        await duckDb.connect(purpose),
        new Set<string>(),
      ];
      const warnOnce = (message: string): void => {
        if (!warned.has(message)) warn?.(message);
        warned.add(message);
      };
      return {
        openSession: async () => new RehearsalSession(await connection.openSession(), translator, names, warnOnce),
        close: () => connection.close(),
      };
    },
  };
}
