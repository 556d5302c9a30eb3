import { expect, test } from 'vitest';
import { dbtProject } from '../../dbt-project.js';

function tested(declaration: string) {
  return dbtProject({
    'models/parents.sql': 'select 1 as id union all select null',
    'models/m.sql': 'select * from (values (1), (2), (2), (null), (null)) as t(id)',
    'models/child.sql': "select * from {{ ref('m') }}, {{ ref('parents') }}",
    'models/m.yml': `models: [{name: m, columns: [{name: id, data_tests: [${declaration}]}]}]`,
    'macros/above.sql':
      '{% test above(model, column_name, least) %} from {{ model }} where {{ column_name }} <= {{ least }} {% endtest %}',
  });
}

test.each([
  ['unique', 'fail', 1],
  ['not_null', 'fail', 2],
  ['{accepted_values: {values: [1, 2]}}', 'pass', 0],
  ['{accepted_values: {arguments: {values: [1], quote: false}}}', 'fail', 1],
  ["{relationships: {to: ref('parents'), field: id}}", 'fail', 2],
  ['{above: {least: 1}}', 'fail', 1],
  ['{not_null: {config: {severity: warn}}}', 'warn', 2],
  ['{not_null: {severity: WARN}}', 'warn', 2],
  ["{not_null: {config: {error_if: '> 2'}}}", 'warn', 2],
  ["{not_null: {config: {error_if: '> 2', warn_if: '> 2'}}}", 'pass', 2],
  ['{not_null: {config: {limit: 1}}}', 'fail', 1],
  ['{unique: {config: {where: id < 2}}}', 'pass', 0],
  ['{unique: {config: {fail_calc: sum(n_records)}}}', 'fail', 2],
])('%s gives %s', async (declaration, status, failures) => {
  const { results, success } = await tested(declaration).run();
  expect(results.find(({ action }) => action === 'test')).toMatchObject({ status, failures });
  expect(results.find(({ name }) => name === 'child')?.status).toBe(status === 'fail' ? 'skipped' : 'success');
  expect(success).toBe(status !== 'fail');
});

test('--warn-error turns a warning into a failure', async () => {
  expect((await tested('{unique: {severity: warn}}').run({ warnError: true })).success).toBe(false);
});

test('singular tests and tests on sources run', async () => {
  const project = dbtProject({
    'models/s.yml':
      'sources: [{name: meta, database: system, schema: information_schema, tables: [{name: schemata, columns: [{name: schema_name, tests: [not_null]}]}]}]',
    'tests/fine.sql': 'select 1 where false',
    'tests/noted.sql': "{{ config(severity='warn') }} select 1",
  });
  expect(await project.statuses()).toEqual({
    source_not_null_meta_schemata_schema_name: 'pass',
    fine: 'pass',
    noted: 'warn',
  });
});
