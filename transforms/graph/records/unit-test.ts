import { Dict, repr } from '../../jinja/index.js';
import type { UnitTestNode } from '../../project/manifest.js';
import type { Fixture } from '../../project/parse/fixtures.js';
import { printed, sha256 } from './checksums.js';
import type { Fields } from './fields.js';

const FORMATS: Readonly<Record<string, string>> = { dict: 'Dict', csv: 'CSV', sql: 'SQL' };

const formatOf = ({ at }: Fixture): string => at.get('format').text() ?? 'dict';

/** dbt exchanges the first row for the first that has no null, from which a warehouse can tell the types. */
function rowsOf({ rows }: Fixture): Fixture['rows'] {
  if (typeof rows === 'string') return rows;
  const full = rows.findIndex((row) => ![...row.values()].includes(null));
  return full <= 0 ? rows : rows.map((row, index) => rows[index === 0 ? full : index === full ? 0 : index] ?? row);
}

function fixtureRecord(fixture: Fixture): Fields {
  return { rows: rowsOf(fixture), format: formatOf(fixture), fixture: fixture.at.get('fixture').value };
}

export function unitTestFields({ at, model, given, expect, version }: UnitTestNode): Fields {
  const part = (key: string, keys: string[], fallback: Dict | null): Fields | undefined =>
    at.get(key).present
      ? Object.fromEntries(keys.map((name) => [name, at.get(key).get(name).value ?? fallback]))
      : undefined;
  const overrides = part('overrides', ['macros', 'vars', 'env_vars'], new Dict());
  const versions = part('versions', ['include', 'exclude'], null);

  const print = (type: string, fixture: Fixture, more: Fields = {}): string => {
    const format = `<UnitTestFormat.${FORMATS[formatOf(fixture)] ?? ''}: '${formatOf(fixture)}'>`;
    return printed(type, { ...more, ...fixtureRecord(fixture) }, { format });
  };
  const hashed = [
    model,
    versions ? printed('UnitTestNodeVersions', versions) : 'None',
    `[${given.map(({ input, fixture }) => print('UnitTestInputFixture', fixture, { input })).join(', ')}]`,
    print('UnitTestOutputFixture', expect),
    overrides ? printed('UnitTestOverrides', overrides) : 'None',
    ...given
      .filter(({ fixture }) => fixture.at.get('fixture').present)
      .map(({ fixture }) => rowsOf(fixture))
      .map((rows) => (typeof rows === 'string' ? rows : repr([...rows]))),
  ];
  return {
    model,
    given: given.map(({ input, fixture }) => ({ input, ...fixtureRecord(fixture) })),
    expect: fixtureRecord(expect),
    overrides,
    checksum: sha256(hashed.join('-')),
    versions,
    version,
  };
}
