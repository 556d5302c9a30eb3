import { TerraceError } from '../../diagnostics/error.js';
import { shownValue } from '../../diagnostics/line-error.js';
import { didYouMean } from '../../diagnostics/suggest.js';
import { str } from '../../jinja/index.js';
import { isBlank } from '../csv/layout.js';
import type { Cell } from '../csv/readings.js';
import { CsvTable, refuseRepeats } from '../csv/table.js';
import { decoderFor, EncodingSurvey, type Encoding } from '../files/encoding.js';
import type { ProjectFile } from '../files/package-files.js';
import { chunksOf } from '../files/text-file.js';
import type { SeedNode } from '../manifest.js';
import { readColumns, type ColumnReading } from './column-reading.js';
import { ColumnSurvey } from './column-survey.js';
import { SeedNotes } from './notes.js';
import { readSeedSettings, setTo, type SeedSettings } from './settings.js';

export interface SeedSurvey {
  readonly table: CsvTable;
  readonly columns: readonly ColumnReading[];
  readonly notes: SeedNotes;
}

/** Work that pauses now and then, so that a caller who can wait lets other work go on. */
type Pausing<T> = Generator<undefined, T>;

export const ROWS_BETWEEN_PAUSES = 5000;

/** Reads the whole file, keeping none of it, and settles how its values are read. */
export function* surveySeed({ file, config }: SeedNode): Pausing<SeedSurvey> {
  const settings = readSeedSettings(config);
  const notes = new SeedNotes(file.shownPath);
  const table = openTable(file, yield* encodingOf(file), settings, notes);
  const names = namesOf(table, notes);
  const declared = new Map([...config.mapping('column_types').entries()].map(([name, type]) => [str(name), str(type)]));
  const typeOf = (name: string): string | undefined =>
    declared.get(name) ?? [...declared].find(([other]) => keyOf(other) === keyOf(name))?.[1];
  for (const name of declared.keys()) {
    const slip = names.some((other) => keyOf(other) === keyOf(name)) ? undefined : didYouMean(name, names);
    if (slip)
      notes.add('info', table.layout.headerLine, `'column_types' names '${name}', which is not a column.`, slip);
  }

  const start = (): ColumnSurvey[] => names.map((name) => new ColumnSurvey(name, typeOf(name), settings));
  let surveys: ColumnSurvey[];
  try {
    surveys = yield* surveyRows(table, start(), settings, notes);
  } catch (error) {
    if (!(error instanceof TerraceError) || !table.tryBackslashes()) throw error;
    notes.add(
      'info',
      table.layout.headerLine,
      'The file marks a quote inside a value with a backslash, and is read so.',
    );
    surveys = yield* surveyRows(table, start(), settings, notes);
  }
  return { table, columns: readColumns(surveys, table.layout.delimiter, notes), notes };
}

const keyOf = (name: string): string => name.trim().normalize().toLowerCase();

function* encodingOf({ absolutePath, shownPath }: ProjectFile): Pausing<Encoding> {
  const survey = new EncodingSurvey(shownPath);
  for (const chunk of chunksOf(absolutePath, shownPath)) {
    survey.add(chunk);
    yield;
  }
  return survey.result();
}

function openTable(
  { absolutePath, shownPath }: ProjectFile,
  encoding: Encoding,
  given: SeedSettings,
  notes: SeedNotes,
): CsvTable {
  function* text(): Generator<string> {
    const decode = decoderFor(encoding);
    for (const chunk of chunksOf(absolutePath, shownPath)) yield decode(chunk);
  }
  const table = new CsvTable(text, {
    ...given,
    shownPath,
    settings: { delimiter: (mark) => setTo('delimiter', mark), headerLine: (line) => setTo('header_line', line) },
  });
  const { headerLine, hasTitle } = table.layout;
  if (encoding === 'windows-1252')
    notes.add(
      'info',
      1,
      'The file is not UTF-8, so it is read as Windows-1252.',
      'If its accents come out wrong, save it as UTF-8.',
    );
  if (hasTitle)
    notes.add(
      'info',
      headerLine,
      'This line is taken as the header, and what is above it as a title.',
      `If that is wrong, ${setTo('header_line', 1)}.`,
    );
  return table;
}

/** As in dbt, a column with no name gets its position's letter. */
function namesOf({ names: written, layout }: CsvTable, notes: SeedNotes): string[] {
  const line = layout.headerLine;
  if (written.length === 0)
    throw notes.error(line, 'The seed is empty.', 'Give it a header row that names its columns.');
  const names = written.map((name, index) => {
    if (name !== '') return name;
    const letters = String.fromCharCode(97 + (index % 26)).repeat(Math.floor(index / 26) + 1);
    notes.add('info', line, `Column ${index + 1} has no name, so it is called ${letters}.`);
    return letters;
  });
  refuseRepeats(names, notes.shownPath, line);
  return names;
}

function* surveyRows(
  table: CsvTable,
  surveys: ColumnSurvey[],
  settings: SeedSettings,
  notes: SeedNotes,
): Pausing<ColumnSurvey[]> {
  const header = table.names.map(keyOf);
  let [count, empties] = [0, 0];
  let [empty, repeated, total]: (number | undefined)[] = [];
  let inApostrophes: Cell | undefined;
  for (const record of table.rows()) {
    const { fields, line } = record;
    fields.forEach((field, index) => {
      surveys[index]?.add(field, line);
      if (field.startsWith("'") && field.length > 1 && field.endsWith("'")) inApostrophes ??= { text: field, line };
    });
    if (fields.length > 1 && isBlank(record)) [empty, empties] = [empty ?? line, empties + 1];
    else if (fields.length > 1) {
      if (
        fields[1]?.length === table.names[1]?.length &&
        fields.every((field, index) => keyOf(field.replace('\ufeff', '')) === header[index])
      )
        repeated ??= line;
      total = /^(grand |sub)?totals?:?$/i.test(fields[0] ?? '') && fields.includes('') ? line : undefined;
    }
    if (++count % ROWS_BETWEEN_PAUSES === 0) yield;
  }
  if (empty)
    notes.add(
      'info',
      empty,
      `${empties} row(s) have only separators, and are loaded as nulls, as in dbt.`,
      'Remove them if they are not data.',
    );
  if (repeated) notes.add('warn', repeated, 'This row repeats the header, and is loaded as data.', 'Remove it.');
  if (total)
    notes.add('info', total, 'The last row looks like a total, and is loaded as data.', 'Remove it if it is one.');
  if (inApostrophes && settings.quote === undefined) {
    const remedy = `If they only enclose the value, ${setTo('quote_character', "'")}.`;
    notes.add(
      'info',
      inApostrophes.line,
      `The value ${shownValue(inApostrophes.text).slice(1, -1)} keeps its single quotes.`,
      remedy,
    );
  }
  return surveys;
}
