import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { messageOf, TerraceError } from '../diagnostics/error.js';
import { positionOf, type Location, type SourceText } from '../diagnostics/location.js';
import { locationOf, type Node } from '../project/manifest.js';
import type { Project } from '../project/project.js';
import { QueryError } from '../warehouses/warehouse.js';

/** Writes a node's SQL where dbt does, under target/compiled. Only the file has its secrets masked. */
export function writeCompiled(project: Project, node: Node, sql: string): SourceText {
  // A file that can define several nodes stands as a folder.
  const sharesFile = node.kind === 'snapshot' || (node.kind === 'test' && node.code.kind === 'generic');
  const name = sharesFile ? `${node.relation.identifier.replace(/[/\\]/g, '_')}.sql` : '';
  // Rooted first, so that a search path such as ../models cannot lead out of the folder, or back to the source.
  const file = path.join(
    project.targetDirectory,
    'compiled',
    node.packageName,
    path.join('/', node.file.packagePath, name),
  );
  try {
    mkdirSync(path.dirname(file), { recursive: true });
    writeFileSync(file, project.secrets.inData(sql));
  } catch (error) {
    throw new TerraceError('project', `Cannot write the compiled SQL: ${messageOf(error)}`, {
      remedy: 'Make that folder writable, or choose another with --target-path.',
    });
  }
  return { path: path.relative(project.directory, file), text: sql };
}

/** Runs a node's SQL, and reports a fault that the warehouse finds at the line that the user wrote. */
export async function locatingFaults<T>(node: Node, compiled: SourceText, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof QueryError) || error.location) throw error;
    const start = error.sql.indexOf(compiled.text);
    const known = start >= 0 && error.position !== undefined && error.position >= start;
    // A fault found past the end, such as a missing bracket, belongs to the last line.
    const offset = Math.min((error.position ?? 0) - start, compiled.text.trimEnd().length);
    const inCompiled = known ? { source: compiled, offset } : undefined;
    const generic = node.kind === 'test' && node.code.kind === 'generic';
    const isWritten = compiled.path !== node.file.shownPath && !compiled.path.startsWith('--');
    throw new TerraceError('database', error.message, {
      location: generic ? locationOf(node) : inCompiled && (inSource(inCompiled, node) ?? inCompiled),
      remedy:
        [error.remedy, isWritten && `The compiled SQL is in ${compiled.path}.`].filter(Boolean).join(' ') || undefined,
    });
  }
}

/** The same place in the template: found by its line if that is unique, else by its word if that is. */
function inSource(fault: Location, node: Node): Location | undefined {
  const source = locationOf(node)?.source;
  if (!source) return undefined;
  if (source.text.startsWith(fault.source.text.slice(0, fault.offset + 1))) return { source, offset: fault.offset };
  const { column, lineText } = positionOf(fault);
  const word = /^[\w.]+/.exec(lineText.slice(column - 1))?.[0] ?? '';
  const clues = [
    [lineText, column - 1],
    [lineText.slice(0, column - 1) + word, column - 1],
    [word, 0],
  ] as const;
  for (const [clue, shift] of clues) {
    const at = source.text.indexOf(clue);
    if (clue.trim() !== '' && at >= 0 && at === source.text.lastIndexOf(clue)) return { source, offset: at + shift };
  }
  return undefined;
}
