import type { SourceNode } from '../../project/manifest.js';
import { declaresDelimiter } from '../../project/parse/external-table.js';
import type { ExternalTable } from '../../warehouses/external-table.js';
import type { LocalLake } from '../../warehouses/local-lake.js';
import { sideBySide } from '../../warehouses/side-by-side.js';
import type { Session } from '../../warehouses/warehouse.js';
import { openLakeFile } from './bytes.js';
import { requireSameColumns } from './csv-agreement.js';
import { questionHeaders } from './csv-doubts.js';
import { surveyCsv } from './csv-file.js';
import { framesOf } from './csv-headers.js';
import { startOf } from './csv-start.js';
import type { Declaration } from './declaration.js';
import { lakeError } from './faults.js';
import type { FileSurvey } from './file-survey.js';
import { settleTypes, type SettledTypes } from './guessed-types.js';
import { surveyJson } from './json-file.js';
import { listFiles, stampOf } from './listing.js';
import { FILES_AT_ONCE, surveyTogether } from './second-look.js';

/** A source whose files are read from this machine. */
export interface LakeSource {
  readonly lake: LocalLake;
  readonly session: Session;
  readonly node: SourceNode;
  readonly table: ExternalTable;
}

export interface LakeSurvey {
  readonly files: readonly FileSurvey[];
  /** Whether the warehouse may be left to find the files, and read each as it is. */
  readonly isLive: boolean;
  /** Differs whenever the same file would be rewritten in another way. */
  readonly terms: string;
  readonly notes: readonly string[];
}

/** An apply asks when it plans, and again when it runs. */
const surveys = new WeakMap<SourceNode, { readonly stamp: string; readonly survey: Promise<LakeSurvey> }>();

/** Looks at every file of an external table, and throws for one that cannot be read right. It writes nothing. */
export async function surveyLake(source: LakeSource): Promise<LakeSurvey> {
  const { files, isAsDeclared } = await listFiles(source.lake, source.session, source.table);
  const stamp = [isAsDeclared, ...files.map(stampOf)].join('\n');
  const known = surveys.get(source.node);
  const survey = known?.stamp === stamp ? known.survey : surveyFiles(source, files, isAsDeclared);
  surveys.set(source.node, { stamp, survey });
  return survey;
}

/** `paths` are those of the files or, where there are any, of their copies. */
export async function typesOf(
  { lake, session, table }: LakeSource,
  { files }: LakeSurvey,
  paths: readonly string[],
): Promise<SettledTypes> {
  if (files.every(({ verdicts }) => verdicts.size === 0) || table.columns.some(({ name }) => !isPartition(table, name)))
    return { columns: undefined, notes: [] };
  return settleTypes(table, await lake.guessColumns(session, table, paths), files);
}

/** Whether the query that the declaration alone gives reads the files right. */
export async function isReadAsDeclared(source: LakeSource): Promise<boolean> {
  const survey = await surveyLake(source);
  const paths = survey.files.map(({ path }) => path);
  return survey.isLive && !(await typesOf(source, survey, paths)).columns;
}

const isPartition = (table: ExternalTable, name: string): boolean =>
  table.partitions.some((each) => each.name === name);

async function surveyFiles(source: LakeSource, paths: readonly string[], isAsDeclared: boolean): Promise<LakeSurvey> {
  const { lake, node, table } = source;
  const columns = table.columns
    .filter(({ name }) => !isPartition(table, name))
    .map(({ name, type }) => ({ name, type, value: lake.valueType(type) }));
  const declaration: Declaration = { table, columns, isDelimiterGiven: declaresDelimiter(node.at) };
  const notes = table.format === 'parquet' ? await checkParquet(source, paths, declaration) : [];
  const all = await surveyEach(paths, declaration);
  // The warehouse would take an empty file's lack of columns for the table's.
  const files = all.every(({ isEmpty }) => isEmpty) ? all : all.filter(({ isEmpty }) => !isEmpty);
  const isLive = isAsDeclared && files.length === all.length && !files.some(({ rewrite }) => rewrite);
  return { files, isLive, notes, terms: JSON.stringify(declaration) };
}

async function surveyEach(paths: readonly string[], declaration: Declaration): Promise<FileSurvey[]> {
  const { format } = declaration.table;
  if (format === 'json')
    return surveyTogether(paths, declaration, async (path, terms) => surveyJson(await openLakeFile(path), terms));
  if (format !== 'csv') return paths.map((path) => ({ path, oddities: [], verdicts: new Map() }));
  const starts = await sideBySide(paths, FILES_AT_ONCE, async (path) => startOf(await openLakeFile(path), declaration));
  const frames = questionHeaders(framesOf(starts, declaration), declaration);
  requireSameColumns(frames, declaration);
  return surveyTogether(frames, declaration, surveyCsv);
}

async function checkParquet(
  { lake, session, table }: LakeSource,
  paths: readonly string[],
  { columns }: Declaration,
): Promise<string[]> {
  const { lacking, changed } = await lake.inspectParquet(session, table, paths);
  if (changed) {
    const message = `The column ${changed.column} holds ${changed.value}, which ${changed.type} would round`;
    const remedy = "Give the column a 'data_type' that holds every digit, and the same type in every file.";
    throw lakeError(changed.file, undefined, message, remedy);
  }
  for (const [file, names] of lacking) {
    if (names.length === columns.length)
      throw lakeError(
        file,
        undefined,
        'There is none of the declared columns',
        "Take the file out of the source's 'location'.",
      );
  }
  const [[file, names] = []] = lacking;
  const more = lacking.size > 1 ? ` ${lacking.size - 1} more file(s) lack a column.` : '';
  return file && names ? [`${file} has no column ${names.join(' or ')}, so its rows have null there.${more}`] : [];
}
