import { parse } from 'csv-parse/sync';
import { messageOf } from '../../diagnostics/error.js';
import { didYouMean } from '../../diagnostics/suggest.js';
import { Dict } from '../../jinja/index.js';
import { readProjectFile, type ProjectFile } from '../files/package-files.js';
import type { YamlNode } from '../files/yaml-node.js';
import type { Package } from '../settings/package.js';

/** What a unit test is given or expects: a query, or rows that may leave columns out. */
export interface Fixture {
  readonly rows: string | readonly Dict[];
  readonly at: YamlNode;
}

export function readFixture(at: YamlNode, owner: Package): Fixture {
  const format = at.get('format').text() ?? 'dict';
  if (format === 'dict') {
    const rows = at.get('rows').items();
    return { at, rows: rows.map((row) => new Dict(row.fields().map(({ name, value }) => [name, value]))) };
  }
  if (format !== 'csv' && format !== 'sql')
    throw at.get('format').error(`'${format}' is not a fixture's format.`, 'Use dict, csv or sql.');
  const text = at.get('fixture').present ? fileText(at.get('fixture'), format, owner) : (at.get('rows').text() ?? '');
  return { at, rows: format === 'sql' ? text : csvRows(text, at) };
}

function fileText(named: YamlNode, format: string, { files, paths }: Package): string {
  const name = named.text() ?? '';
  const folders = paths.test.map((folder) => `${folder}/fixtures`);
  const candidates = files.find(folders, `.${format}`);
  const file = candidates.find(({ stem }) => stem === name);
  if (file) return readProjectFile(file).text;
  const stems = candidates.map(({ stem }) => stem);
  const remedy = didYouMean(name, stems) ?? `Add ${folders[0] ?? 'tests/fixtures'}/${name}.${format}.`;
  throw named.error(`There is no fixture named '${name}'.`, remedy);
}

/** A seed that is given with no rows stands for those of its file. */
export function fixtureFor(fixture: Fixture, file: ProjectFile): Fixture {
  const { at } = fixture;
  return at.get('rows').present || at.get('fixture').present
    ? fixture
    : { at, rows: csvRows(readProjectFile(file).text, at) };
}

function csvRows(text: string, at: YamlNode): Dict[] {
  try {
    const [header = [], ...rows] = parse(text, {
      skip_empty_lines: true,
      relax_quotes: true,
      relax_column_count_less: true,
    });
    return rows
      .filter((row) => row.length > 1 || row[0]?.trim() !== '' || header.length === 1)
      .map((row) => new Dict(header.map((name, i) => [name.trim(), row[i] === '' ? null : (row[i] ?? null)])));
  } catch (error) {
    throw at.error(`This fixture is not valid CSV: ${messageOf(error)}`, 'Put quotes around a value that has a comma.');
  }
}
