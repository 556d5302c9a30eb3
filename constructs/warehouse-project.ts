import { Aspects, TerraformResource } from 'cdktf';
import type { Construct } from 'constructs';
import { lakeTable } from './external/locations.js';
import type { DeclaredTable, ProjectLayout } from './project-layout.js';
import { failSynth, onBehalfOf } from './fail-synth.js';
import { readLayout } from './project-check.js';
import { STAND_IN, type Settings } from './setting-text.js';
import { Transforms } from './transforms.js';
import type { WarehouseProjectProps } from './warehouse-props.js';

export interface WarehouseProject extends ProjectLayout {
  readonly transforms: Transforms | undefined;
}

/** A warehouse's dbt project, read once, and the tables from its props. Relative locations are put in the lake. */
export function addProject(
  warehouse: Construct,
  props: WarehouseProjectProps,
  connection: Settings,
  lakeUrl: string,
): WarehouseProject {
  const { projectDir, target, vars, environment, runOnlyOnChange, threads = 4, buildModels = true } = props;
  let transforms: Transforms | undefined;
  let layout: ProjectLayout = { written: [], read: [], external: [] };
  if (projectDir !== undefined) {
    const { allowBreaking, allowDataLoss, lint } = props;
    const project = {
      projectDir,
      target,
      vars,
      environment,
      runOnlyOnChange,
      allowBreaking,
      allowDataLoss,
      lint,
      connection: { ...connection, threads },
    };
    if (buildModels) transforms = new Transforms(warehouse, 'transforms', project);
    layout = transforms?.layout ?? readLayout(warehouse, project);
  }
  const given = (props.externalTables ?? []).map(({ schema, ...table }) => ({
    schema,
    table,
    database: undefined,
    at: undefined,
  }));
  const external: DeclaredTable[] = [...layout.external, ...given];
  for (const { table, at, localOption } of external.filter((each) => each.localOption !== undefined)) {
    failSynth(warehouse, {
      message: `A cloud warehouse cannot follow the '${localOption ?? ''}' of ${table.name}.`,
      location: at,
      remedy: 'Remove it, declare such columns as string, and convert them in a model.',
    });
  }
  refuseUnknowns(warehouse, { ...layout, external });
  refuseTwins(warehouse, external);
  return {
    ...layout,
    transforms,
    external: external.map((use) => ({
      ...use,
      table: onBehalfOf(warehouse, () => lakeTable(use.table, lakeUrl), use.at),
    })),
  };
}

/** Every resource of a warehouse but those that build its models. */
export function resourcesOf(warehouse: Construct, transforms: Transforms | undefined): TerraformResource[] {
  const resources = warehouse.node.findAll().filter((child) => TerraformResource.isTerraformResource(child));
  return resources.filter(({ node }) => node.scope !== transforms);
}

/** It looks at synth, and so finds the grants that were made after the warehouse was declared. */
export function buildModelsLast(warehouse: Construct, transforms: Transforms | undefined): void {
  if (!transforms) return;
  Aspects.of(transforms).add({
    visit(node) {
      if (node === transforms) transforms.runAfter(...resourcesOf(warehouse, transforms));
    },
  });
}

/** The project was read with stand-ins for other resources' attributes, and one of those must not be deployed. */
function refuseUnknowns(warehouse: Construct, { written, external }: ProjectLayout): void {
  for (const { at, ...use } of [...written, ...external]) {
    if (!JSON.stringify(use).includes(STAND_IN)) continue;
    failSynth(warehouse, {
      message: 'A schema or external table depends on a value that is not known until the apply.',
      location: at,
      remedy: "Give that var or variable as plain text, or declare the table in 'externalTables'.",
    });
  }
}

function refuseTwins(warehouse: Construct, tables: readonly DeclaredTable[]): void {
  const seen = new Set<string>();
  for (const { database, schema, table, at } of tables) {
    const key = JSON.stringify([database, schema, table.name]).toLowerCase();
    if (seen.has(key)) {
      const message = `The external table ${schema}.${table.name} is declared twice.`;
      failSynth(warehouse, { message, location: at, remedy: 'Rename or remove one.' });
    }
    seen.add(key);
  }
}
