import { expect, test } from 'vitest';
import { dbtProject, PROJECT_YML } from '../../dbt-project.js';
import type { Files } from '../../folders.js';

const FAULTS: Record<string, Files> = {
  'an unknown column, after a template and an accent': {
    'models/orders.sql':
      "{{ config(materialized='table') }}\nselect 'é' as a,\n  {{ 1 + 1 }} as b,\n  amont\nfrom (select 1 as amount)",
  },
  'a syntax error': { 'models/orders.sql': 'select 1,\n  2 frm t x' },
  'a fault in what a macro wrote': {
    'models/orders.sql': 'select {{ wrong() }}',
    'macros/m.sql': '{% macro wrong() %}no_such_function(1){% endmacro %}',
  },
  'a fault in run_query': { 'models/orders.sql': "select 1\n{% do run_query('select * from nowhere') %}" },
  'a fault in a hook': { 'models/orders.sql': "{{ config(\n  post_hook='select * from nowhere') }} select 1" },
  'a ref that parsing does not see': {
    'models/base.sql': 'select 1',
    'models/orders.sql': "select 1 {% if execute %} from {{ ref('base') }} {% endif %}",
  },
  'an unknown macro': {
    'models/orders.sql': 'select {{ cents(1) }}',
    'macros/m.sql': '{% macro cent(n) %}{% endmacro %}',
  },
  'a var with no value': { 'models/orders.sql': "select {{ var('day') }}" },
  'a seed with a short row': { 'seeds/people.csv': 'id,name\n1,Ann\n2\n' },
  'a seed with an open quote': { 'seeds/people.csv': 'id,name\n1,Ann\n2,"Bo\n3,Cy\n' },
  'a model with no SQL': { 'models/orders.sql': '-- to do\n' },
  'a test of an unknown column': {
    'models/orders.sql': 'select 1 as id',
    'models/shop.yml': 'models:\n  - name: orders\n    columns:\n      - name: idd\n        data_tests: [not_null]\n',
  },
  'a failing test': { 'tests/none_left.sql': 'select * from range(3)' },
  'a seed value that does not fit its declared type': {
    'seeds/people.csv': 'id,age\n1,ten\n',
    'dbt_project.yml': `${PROJECT_YML}seeds: {+column_types: {age: integer}}`,
  },
};

test.each(Object.entries(FAULTS))('reports %s', async (_name, files) => {
  const { success, results } = await dbtProject(files).run();
  expect(success).toBe(false);
  expect(results.flatMap(({ message }) => message ?? []).join('\n')).toMatchSnapshot();
});

test('a failure skips its descendants only', async () => {
  const project = dbtProject({
    'models/broken.sql': 'select nothing',
    'models/child.sql': "{{ config(materialized='ephemeral') }} select * from {{ ref('broken') }}",
    'models/grandchild.sql': "select * from {{ ref('child') }}, {{ ref('sound') }}",
    'models/sound.sql': 'select 1 as n',
    'models/sibling.sql': "select * from {{ ref('sound') }}",
  });
  expect(await project.statuses()).toEqual({
    broken: 'error',
    grandchild: 'skipped',
    sound: 'success',
    sibling: 'success',
  });
});

test.each(['table', 'view', 'incremental'])('a %s that fails leaves what was there', async (materialized) => {
  const model = (config: string, sql: string) => ({ 'models/m.sql': `{{ config(${config}) }} ${sql}` });
  const project = dbtProject(model("materialized='table'", 'select 1 as n'));
  await project.build();
  for (const broken of [
    model(`materialized='${materialized}'`, 'select nothing as n'),
    model(`materialized='${materialized}', unique_key='n', post_hook='select nothing'`, 'select 2 as n'),
  ]) {
    project.write(broken);
    expect(await project.statuses()).toEqual({ m: 'error' });
    expect(await project.query('from m')).toEqual([[1]]);
    expect(await project.relations()).toEqual({ 'main.m': 'base table' });
  }
});

test('a failed on-run-start hook skips everything', async () => {
  const project = dbtProject({
    'dbt_project.yml': `${PROJECT_YML}on-run-start: [select nothing, select 1]`,
    'models/m.sql': 'select 1',
  });
  expect(Object.values(await project.statuses())).toEqual(['error', 'skipped', 'skipped']);
});

test("a secret in the warehouse's message is masked", async () => {
  const project = dbtProject(
    {
      'profiles.yml': `shop:\n  outputs:\n    default: {type: duckdb, settings: {threads: "{{ env_var('DBT_ENV_SECRET_KEY') }}"}}`,
      'models/m.sql': 'select 1',
    },
    { DBT_ENV_SECRET_KEY: 'hunter2' },
  );
  const { code, output } = await project.terrace('build');
  expect(code).toBe(2);
  expect(output).toContain('*****');
  expect(output).not.toContain('hunter2');
});
