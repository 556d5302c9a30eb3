import { TerraceError } from '../../diagnostics/error.js';
import { shownValue } from '../../diagnostics/line-error.js';
import type { RelationSpec } from '../../plan/relation-spec.js';
import type { SeedNode } from '../../project/manifest.js';
import { openSeed, type Seed } from '../../project/seeds/seed.js';
import { columnsIn } from '../../warehouses/columns.js';
import { QueryError, type Column } from '../../warehouses/warehouse.js';
import type { Outcome } from '../events.js';
import type { NodeRun } from '../node-run.js';
import { refuseOverrides } from '../refused-overrides.js';
import { materialize } from './materialize.js';
import { replace } from './replace.js';
import { guard, isGuardedFirst } from './row-security.js';

export async function buildSeed(step: NodeRun, spec: RelationSpec): Promise<Outcome> {
  const { dialect, project } = step;
  refuseOverrides(step, ['create_csv_table', 'reset_csv_table', 'load_csv_rows']);
  const seed = await openSeed(step.node as SeedNode, dialect);
  const { columns, readings, rows, notes } = seed;
  const tell = (): void => {
    for (const { level, text } of notes.all.splice(0)) project.invocation.log(level, text);
  };
  tell();
  const definitions = columns.map(({ name, type }) => `${dialect.quote(name)} ${type}`);
  return materialize(step, spec, 'table', (build) =>
    replace(
      build,
      'table',
      async (name) => {
        const { session } = build;
        await session.query(dialect.createEmpty(name, definitions, spec.layout));
        if (isGuardedFirst(build)) await guard(build, name);
        if (project.invocation.empty) return 0;
        // Only the warehouse knows how many decimals a type such as `numeric` has there.
        if (readings.some(({ finest }, index) => finest && !/^(float|double|real)/i.test(columns[index]?.type ?? '')))
          noteRounding(seed, await columnsIn(build, name));
        tell();
        return session.load(name, columns, rows).catch((error: unknown) => {
          throw error instanceof QueryError ? loadError(seed, error) : error;
        });
      },
      { isOneStatement: false },
    ),
  );
}

function noteRounding({ readings, notes }: Seed, made: readonly Column[]): void {
  for (const [index, { name, finest }] of readings.entries()) {
    const type = made[index]?.type ?? '';
    const scale = /int/i.test(type) ? '0' : /,\s*(\d+)\)$/.exec(type)?.[1];
    if (!finest || scale === undefined || finest.scale <= Number(scale)) continue;
    const message = `In the column '${name}', ${shownValue(finest.text)} has more decimals than ${type} keeps.`;
    notes.add('warn', finest.line, message, `To keep them, give it decimal(38, ${finest.scale}) in 'column_types'.`);
  }
}

/** A warehouse names the value that it refuses, at best, and never its line. */
function loadError({ readings, notes }: Seed, error: QueryError): TerraceError {
  const strangers = readings.flatMap(({ name, stranger }) => (stranger ? [{ name, ...stranger }] : []));
  const large = readings.flatMap(({ name, largest }) =>
    largest && largest.text.length > 2 ? [{ name, ...largest }] : [],
  );
  const found = [...strangers, ...large].find(({ text }) => error.message.includes(text)) ?? strangers[0];
  const place = found
    ? `\nThe column '${found.name}' holds ${shownValue(found.text)}.\n  at ${notes.shownPath}:${found.line}`
    : '';
  return new TerraceError('database', `Cannot load ${notes.shownPath}: ${error.message}${place}`, {
    remedy: error.remedy ?? "Mend the value, or change the seed's 'column_types'.",
  });
}
