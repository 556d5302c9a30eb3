import type { RelationSpec } from '../../plan/relation-spec.js';
import type { SeedNode } from '../../project/manifest.js';
import { openSeed } from '../../project/seeds/seed.js';
import { QueryError } from '../../warehouses/warehouse.js';
import type { Outcome } from '../events.js';
import type { NodeRun } from '../node-run.js';
import { refuseOverrides } from '../refused-overrides.js';
import { replace } from './build.js';
import { materialize } from './materialize.js';

export async function buildSeed(step: NodeRun, spec: RelationSpec): Promise<Outcome> {
  const { dialect, project } = step;
  refuseOverrides(step, ['create_csv_table', 'reset_csv_table', 'load_csv_rows']);
  const { columns, rows, notes } = await openSeed(step.node as SeedNode, dialect);
  for (const note of notes) project.invocation.log('info', note);
  return materialize(step, spec, 'table', (build) =>
    replace(build, 'table', async (name) => {
      await build.session.query(
        dialect.createEmpty(
          name,
          columns.map((column) => `${dialect.quote(column.name)} ${column.type}`),
        ),
      );
      if (project.invocation.empty) return 0;
      return build.session.load(name, columns, rows).catch((error: unknown) => {
        if (error instanceof QueryError) error.remedy ??= "Mend the value, or change the seed's 'column_types'.";
        throw error;
      });
    }),
  );
}
