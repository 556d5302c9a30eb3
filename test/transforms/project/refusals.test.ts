import { existsSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { dbtProject, PROJECT_YML } from '../../dbt-project.js';
import type { Files } from '../../folders.js';

const model = (sql: string): Files => ({ 'models/orders.sql': sql });
const properties = (yaml: string): Files => ({ ...model('select 1 as id'), 'models/shop.yml': yaml });
const target = (fields: string): Files => ({
  ...model('select 1'),
  'profiles.yml': `shop:\n  target: dev\n  outputs:\n    dev:\n      ${fields.replaceAll('\n', '\n      ')}\n`,
});
const external = (block: string): Files =>
  properties(`sources:\n  - name: lake\n    tables:\n      - name: files\n        external: ${block}\n`);

const MISTAKES: Record<string, Files> = {
  'no project file': { 'dbt_project.yml': null },
  'a project with no name': { 'dbt_project.yml': 'profile: shop\n' },
  'broken YAML': properties('models:\n  - name: orders\n   columns: []\n'),
  'an unquoted template in YAML': { 'dbt_project.yml': `${PROJECT_YML}models:\n  +schema: {{ var('a') }}\n` },
  'a mapping where a list belongs': properties('models:\n  name: orders\n'),
  'an unknown profile': { 'dbt_project.yml': 'name: shop\nprofile: shopp\n' },
  'an unknown warehouse': target('type: oracle'),
  'an unknown target field': target('type: duckdb\npth: a.duckdb'),
  'an unset variable in the target': target(`type: duckdb\npath: "{{ env_var('SHOP_FILE') }}"`),
  'a template that is not closed': model('select 1\n{% if true %}\n'),
  'an unknown ref': { ...model("select *\nfrom {{ ref('custmers') }}"), 'models/customers.sql': 'select 1' },
  'a ref without quotes': model('select * from {{ ref(customers) }}'),
  'a ref to a disabled model': {
    ...model("select * from {{ ref('old') }}"),
    'models/old.sql': '{{ config(enabled=false) }}',
  },
  'an unknown source': model("select * from {{ source('raw', 'orders') }}"),
  'a cycle': {
    'models/a.sql': "select * from {{ ref('b') }}",
    'models/b.sql': "select * from {{ ref('c') }}",
    'models/c.sql': "select * from {{ ref('a') }}",
  },
  'two models with one name': { ...model('select 1'), 'models/more/orders.sql': 'select 2' },
  'two models with one relation': { ...model('select 1'), 'models/other.sql': "{{ config(alias='ORDERS') }} select 2" },
  'an error two macros down': {
    ...model('select\n  {{ outer(0) }}'),
    'macros/math.sql':
      '{% macro outer(n) %}\n  {{ inner(n) }}\n{% endmacro %}\n{% macro inner(n) %}\n  {{ 1 / n }}\n{% endmacro %}',
  },
  'a syntax error in a macro that nothing calls': { 'macros/m.sql': '{% macro m() %}\n{{ 1 + }}\n{% endmacro %}' },
  'an unset variable': model("select {{ env_var('SHOP_DAY') }}"),
  'a secret in a model': model("select '{{ env_var('DBT_ENV_SECRET_KEY') }}'"),
  'a misspelt materialization': model("{{ config(materialized='tabel') }} select 1"),
  'an unknown test': properties(
    'models:\n  - name: orders\n    columns:\n      - name: id\n        data_tests: [uniqe]\n',
  ),
  'an unknown severity': properties(
    'models:\n  - name: orders\n    columns:\n      - name: id\n        data_tests:\n          - unique: {config: {severity: loud}}\n',
  ),
  'an unknown doc block': properties(`models:\n  - name: orders\n    description: "{{ doc('gone') }}"\n`),
  'a package that is not installed': { 'packages.yml': 'packages:\n  - package: some/thing\n    version: 1.0.0\n' },
  'an external table with no location': external('{options: {format: csv}}'),
  'an external table in a bucket': external("{location: 's3://lake/*.csv'}"),
  'a file that is not UTF-8': { 'models/orders.sql': Buffer.from("select 1,\n'caf\xe9'", 'latin1') },
};

const UNSUPPORTED: Record<string, Files> = {
  snapshots: { 'snapshots/s.sql': '{% snapshot s %} select 1 {% endsnapshot %}' },
  'unit tests': properties('unit_tests:\n  - name: u\n'),
  'Python models': { 'models/p.py': 'def model(dbt, session): pass' },
  contracts: model("{{ config(contract={'enforced': true}) }} select 1"),
  grants: model("{{ config(grants={'select': ['all']}) }} select 1"),
  microbatch: model("{{ config(materialized='incremental', incremental_strategy='microbatch') }} select 1"),
  'a macro that is not bundled': model('{% call set_sql_header(config) %}{% endcall %} select 1'),
  'the same, by its package': model('select {{ dbt.make_temp_relation(this) }}'),
  'a flag that changes results': { 'dbt_project.yml': `${PROJECT_YML}flags: {enable_truthy_nulls_equals_macro: true}` },
  'overriding a materialization': { 'macros/m.sql': '{% materialization table, default %}{% endmaterialization %}' },
};

async function refusal(files: Files) {
  const project = dbtProject(files, { DBT_ENV_SECRET_KEY: 'hunter2' });
  const { code, output } = await project.terrace('apply');
  expect(code, output).toBe(2);
  expect(existsSync(path.join(project.folder, 'shop.duckdb'))).toBe(false);
  return output.replaceAll(project.folder, '<project>');
}

describe('refused before anything is built', () => {
  test.each(Object.entries(MISTAKES))('%s', async (_name, files) => {
    expect(await refusal(files)).toMatchSnapshot();
  });

  test.each(Object.entries(UNSUPPORTED))('%s', async (_name, files) => {
    expect(await refusal(files)).toMatch(/^Error: Terrace does not support .*\n {2}at \S+:\d+:\d+\n/);
  });
});
