import { TerraceError } from '../../diagnostics/error.js';
import { sha256 } from '../../graph/records/checksums.js';
import type { SourceNode } from '../../project/manifest.js';
import { declaresDelimiter } from '../../project/parse/external-table.js';
import { isReadAsDeclared } from '../lake/lake-survey.js';
import type { Scene } from './scene.js';

/**
 * A view over clean local files follows them by itself. Any other was made for the files that were there, and so has
 * them as an input, whose version this gives. So has one whose files have a fault, which its step will report.
 */
export async function lakeInput(scene: Scene, node: SourceNode, filesVersion: string): Promise<string | undefined> {
  const [table, lake] = [node.external, scene.warehouse.dialect.files?.lake];
  if (!table || !lake) return undefined;
  const { decimalSeparator, dateOrder } = table;
  const version =
    filesVersion && sha256(JSON.stringify([filesVersion, decimalSeparator, dateOrder, declaresDelimiter(node.at)]));
  const { entry } = await scene.standing(node.relation);
  if (entry?.inputs[node.id] !== undefined || decimalSeparator !== undefined || dateOrder !== undefined) return version;
  // These very files have been through an apply, by this very view.
  const isKnown = [...scene.entries.values()].some(
    ({ inputs }) => inputs[node.id] === `${filesVersion} ${entry?.version ?? ''}`,
  );
  if (isKnown && entry?.sql === scene.project.invocation.mask(lake.select(table, {}))) return undefined;
  try {
    return (await isReadAsDeclared({ lake, session: scene.session, node, table })) ? undefined : version;
  } catch (error) {
    if (error instanceof TerraceError) return version;
    throw error;
  }
}
