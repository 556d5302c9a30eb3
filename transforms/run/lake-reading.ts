import path from 'node:path';
import { formatDiagnostic } from '../diagnostics/format.js';
import type { FileSurvey } from '../plan/lake/file-survey.js';
import { surveyLake, typesOf } from '../plan/lake/lake-survey.js';
import { warningsOn } from '../plan/lake/warnings.js';
import { displayName } from '../project/manifest.js';
import { LakeCopies } from './lake-copies.js';
import type { NodeRun } from './node-run.js';

export interface LakeReading {
  readonly select: string;
  /** To be called before a view is made of it. After that, an apply no longer sees the published view. */
  prune(): Promise<void>;
}

const FILES_NAMED = 3;

/** The query that reads an external table's local files right. Undefined for any other node. */
export async function readLake({ node, dialect, access, project }: NodeRun): Promise<LakeReading | undefined> {
  if (node.kind !== 'source' || !node.external || !dialect.files) return undefined;
  const source = { lake: dialect.files.lake, session: await access.session(), node, table: node.external };
  const survey = await surveyLake(source);
  const copies = new LakeCopies(source, path.join(project.targetDirectory, 'lake'));
  const paths: string[] = [];
  for (const file of survey.files) paths.push(await copies.pathOf(file, survey.terms));
  const { columns, notes } = await typesOf(source, survey, paths);
  for (const note of [...oddFilesNote(survey.files, project.directory), ...survey.notes, ...notes])
    project.invocation.log('info', `${displayName(node)}: ${note}`);
  for (const warning of warningsOn(survey.files))
    project.invocation.log('warn', `${displayName(node)}: ${formatDiagnostic(warning)}`);
  return {
    select: source.lake.select(source.table, { files: survey.isLive ? undefined : paths, columns }),
    prune: () => copies.prune(paths),
  };
}

function oddFilesNote(files: readonly FileSurvey[], projectDir: string): string[] {
  const odd = files.filter(({ oddities }) => oddities.length > 0);
  if (odd.length === 0) return [];
  const named = odd.slice(0, FILES_NAMED).map(({ path: file, oddities }) => {
    const shown = file.startsWith(projectDir + path.sep) ? path.relative(projectDir, file) : file;
    return `${shown} (${[...new Set(oddities)].slice(0, FILES_NAMED).join('; ')})`;
  });
  const more = odd.length > FILES_NAMED ? ` and ${odd.length - FILES_NAMED} more` : '';
  return [`Read another way than declared, which a cloud warehouse would not do: ${named.join(', ')}${more}.`];
}
