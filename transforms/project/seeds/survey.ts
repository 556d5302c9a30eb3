import { TerraceError } from '../../diagnostics/error.js';
import { shownValue } from '../../diagnostics/line-error.js';
import { didYouMean } from '../../diagnostics/suggest.js';
import { str } from '../../jinja/index.js';
import { mayBeName } from '../csv/layout.js';
import { CsvTable } from '../csv/table.js';
import { decoderFor, EncodingSurvey, type Encoding } from '../files/encoding.js';
import type { ProjectFile } from '../files/package-files.js';
import { chunksOf } from '../files/text-file.js';
import type { SeedNode } from '../manifest.js';
import { readColumns, type ColumnReading } from './column-reading.js';
import { ColumnSurvey } from './column-survey.js';
import { SeedNotes } from './notes.js';
import { OddRows } from './odd-rows.js';
import { readSeedSettings, setTo, type SeedSettings } from './settings.js';
import { SingleQuotes } from './single-quotes.js';

export interface SeedSurvey {
  readonly table: CsvTable;
  readonly columns: readonly ColumnReading[];
  readonly notes: SeedNotes;
}

/** Work that pauses now and then, so that a caller who can wait lets other work go on. */
type Pausing<T> = Generator<undefined, T>;

export const ROWS_BETWEEN_PAUSES = 5000;

/** Reads the whole file, keeping none of it, and settles how its values are read. */
export function* surveySeed({ file, config }: SeedNode, guessesQuotes = false): Pausing<SeedSurvey> {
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

  function* surveyRows(): Pausing<{ surveys: ColumnSurvey[]; quotes: SingleQuotes | undefined }> {
    const surveys = names.map((name) => new ColumnSurvey(name, typeOf(name), settings));
    const oddRows = new OddRows(table.names);
    const quotes = settings.quote === undefined ? new SingleQuotes() : undefined;
    let count = 0;
    for (const record of table.rows()) {
      record.fields.forEach((field, index) => surveys[index]?.add(field, record.line));
      oddRows.add(record);
      quotes?.add(record);
      if (++count % ROWS_BETWEEN_PAUSES === 0) yield;
    }
    oddRows.report(notes);
    return { surveys, quotes };
  }
  let found;
  try {
    found = yield* surveyRows();
  } catch (error) {
    if (!(error instanceof TerraceError) || !table.tryBackslashes()) throw error;
    notes.add('info', table.layout.headerLine, 'The file marks a quote in a value with a backslash, and is read so.');
    found = yield* surveyRows();
  }
  const columns = readColumns(found.surveys, table.layout.delimiter, notes);
  return { table, columns: found.quotes?.applyTo(columns, guessesQuotes, notes) ?? columns, notes };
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
  const { headerLine, hasTitle, otherwise } = table.layout;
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
  if (otherwise) {
    const remedy = `If line ${otherwise.headerLine} is the header, ${setTo('header_line', otherwise.headerLine)}.`;
    notes.add(
      'warn',
      headerLine,
      `The file is read as one column, though its rows hold ${JSON.stringify(otherwise.delimiter)}.`,
      remedy,
    );
  }
  return table;
}

/** As in dbt, a column with no name gets its position's letter. */
function namesOf({ names: written, layout }: CsvTable, notes: SeedNotes): string[] {
  const line = layout.headerLine;
  if (written.length === 0)
    throw notes.error(line, 'The seed is empty.', 'Give it a header row that names its columns.');
  const names = written.map((name, index) => {
    if (name !== '') return name;
    let letters = String.fromCharCode(97 + (index % 26)).repeat(Math.floor(index / 26) + 1);
    while (written.some((other) => keyOf(other) === letters)) letters += '_';
    notes.add('info', line, `Column ${index + 1} has no name, so it is called ${letters}.`);
    return letters;
  });
  const value = written.find((name) => !mayBeName(name));
  if (value !== undefined)
    notes.add(
      'info',
      line,
      `This line is taken as the header, so ${shownValue(value)} names a column.`,
      'If it is a row, add a header above it.',
    );
  return names;
}
