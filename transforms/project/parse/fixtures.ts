import { TerraceError } from '../../diagnostics/error.js';
import type { SourceText } from '../../diagnostics/location.js';
import { didYouMean } from '../../diagnostics/suggest.js';
import { Dict } from '../../jinja/index.js';
import { CsvTable } from '../csv/table.js';
import { countLineEnds } from '../files/encoding.js';
import { readProjectFile } from '../files/package-files.js';
import type { YamlNode } from '../files/yaml-node.js';
import type { SeedNode } from '../manifest.js';
import { readSeed } from '../seeds/seed.js';
import type { Package } from '../settings/package.js';

/** What a unit test is given or expects: a query, or rows that may leave columns out. */
export interface Fixture {
  readonly rows: string | readonly Dict[];
  readonly at: YamlNode;
}

/** The path of rows that stand in the YAML itself. */
const INLINE = '';

export function readFixture(at: YamlNode, owner: Package): Fixture {
  const format = at.get('format').text() ?? 'dict';
  if (format === 'dict') {
    const rows = at.get('rows').items();
    return { at, rows: rows.map((row) => new Dict(row.fields().map(({ name, value }) => [name, value]))) };
  }
  if (format !== 'csv' && format !== 'sql')
    throw at.get('format').error(`'${format}' is not a fixture's format.`, 'Use dict, csv or sql.');
  const source = at.get('fixture').present
    ? fileText(at.get('fixture'), format, owner)
    : { path: INLINE, text: at.get('rows').text() ?? '' };
  return { at, rows: format === 'sql' ? source.text : csvRows(source, at) };
}

function fileText(named: YamlNode, format: string, { files, paths }: Package): SourceText {
  const name = named.text() ?? '';
  const folders = paths.test.map((folder) => `${folder}/fixtures`);
  const candidates = files.find(folders, `.${format}`);
  const file = candidates.find(({ stem }) => stem === name);
  if (file) return readProjectFile(file);
  const stems = candidates.map(({ stem }) => stem);
  const remedy = didYouMean(name, stems) ?? `Add ${folders[0] ?? 'tests/fixtures'}/${name}.${format}.`;
  throw named.error(`There is no fixture named '${name}'.`, remedy);
}

/** A seed that is given with no rows stands for those of its file. */
export function fixtureFor(fixture: Fixture, seed: SeedNode): Fixture {
  const { at } = fixture;
  if (at.get('rows').present || at.get('fixture').present) return fixture;
  const { names, rows } = readSeed(seed);
  return { at, rows: Array.from(rows, (row) => new Dict(names.map((name, index) => [name, row[index] ?? null]))) };
}

/** As in dbt, a row may leave out its last columns. */
function csvRows({ path, text }: SourceText, at: YamlNode): Dict[] {
  const settings = {
    delimiter: () => 'separate the columns with commas',
    headerLine: () => 'remove the lines above the header',
  };
  try {
    // Any row may be short, so a short first one is no sign of a title.
    const headerLine = countLineEnds(/^\s*/.exec(text)?.[0] ?? '') + 1;
    const table = new CsvTable(() => [text], { shownPath: path, settings, headerLine, isJagged: true });
    const { names } = table;
    return Array.from(
      table.rows(),
      ({ fields }) => new Dict(fields.map((field, i) => [names[i] ?? '', field || null])),
    );
  } catch (error) {
    if (!(error instanceof TerraceError) || path !== INLINE) throw error;
    throw at.get('rows').error(error.message.replace(/\n.*:(\d+)$/, ' It is on line $1 of the rows.'), error.remedy);
  }
}
