import { unsupported } from '../../diagnostics/unsupported.js';
import type { YamlNode } from '../files/yaml-node.js';
import { setting, settingsIn, type Setting } from '../settings/config.js';
import { readQuoting } from '../settings/quoting.js';
import { draft, type Draft } from './draft.js';
import { readExternalTable } from './external-table.js';
import { draftGenericTests } from './generic-tests.js';
import { readColumns, readDescription, type Entry } from './properties.js';

/** Each table of a source, followed by the tests declared on it. */
export function draftSource(entry: Entry): Draft[] {
  const { yaml: source, project, globals } = entry;
  if (source.get('overrides').present) throw unsupported('source overrides', source.get('overrides'));
  const sourceName = source.required('name');
  const { database, dialect } = project.target.warehouse;
  // A project's own quoting is for what it builds; sources start from the warehouse's.
  const quoting = readQuoting(source.get('quoting'), dialect.quoting);

  return source
    .get('tables')
    .items()
    .flatMap((table) => {
      const name = table.required('name');
      const weaker = [...settingsOn(source), ...settingsOn(table)];
      const drafted = draft(entry, { kind: 'source', names: [sourceName, name], weaker }, (shared) => ({
        ...shared,
        sourceName,
        at: table,
        description: readDescription(table, globals),
        columns: readColumns(table, globals),
        external: readExternalTable(table),
        relation: {
          database: source.get('database').text() ?? source.get('project').text() ?? database,
          schema: source.get('schema').text() ?? source.get('dataset').text() ?? sourceName,
          identifier: table.get('identifier').text() ?? name,
          quoting: readQuoting(table.get('quoting'), quoting),
        },
      }));
      return [drafted, ...draftGenericTests(entry, table, drafted.node)];
    });
}

function settingsOn(holder: YamlNode): Setting[] {
  const outside = [holder.get('tags'), holder.get('meta')].filter((field) => field.present);
  return [...outside.map((field) => setting(field.name, field.value, field)), ...settingsIn(holder.get('config'))];
}
