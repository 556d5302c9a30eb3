import { mkdirSync, renameSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { messageOf, TerraceError } from '../../diagnostics/error.js';
import type { Project } from '../../project/project.js';
import { customEnvironment, DBT_VERSION } from '../../project/templates/base-context.js';

/**
 * Writes one of dbt's JSON files to the target folder, whole or not at all, with no secret in it.
 * `schema` is the end of its schema's address: `run-results/v6`.
 */
export function writeArtifact(
  project: Project,
  name: string,
  schema: string,
  body: object,
  metadata: object = {},
): void {
  const { invocation } = project;
  if (!invocation.writesJson) return;
  const content = {
    metadata: {
      dbt_schema_version: `https://schemas.getdbt.com/dbt/${schema}.json`,
      dbt_version: DBT_VERSION,
      generated_at: new Date().toISOString(),
      invocation_id: invocation.id,
      invocation_started_at: invocation.startedAt.toISOString(),
      env: customEnvironment(invocation.env),
      ...metadata,
    },
    ...body,
  };
  writeWhole(project, name, maskedJson(project, content));
}

export function maskedJson({ secrets }: Project, content: unknown): string {
  const masking = (_key: string, value: unknown): unknown =>
    typeof value === 'string' ? secrets.inData(value) : value;
  return JSON.stringify(content, secrets.isEmpty ? undefined : masking);
}

/** A reader finds the old file or the new one, and never a part. Returns its path. */
export function writeWhole({ invocation, targetDirectory }: Project, name: string, text: string): string {
  const file = path.resolve(targetDirectory, name);
  const partial = `${file}.${invocation.id}`;
  try {
    mkdirSync(path.dirname(file), { recursive: true });
    writeFileSync(partial, text);
    renameSync(partial, file);
    return file;
  } catch (error) {
    throw new TerraceError('project', `Cannot write ${name}: ${messageOf(error)}`, {
      remedy: 'Make that folder writable, or choose another with --target-path.',
    });
  }
}
