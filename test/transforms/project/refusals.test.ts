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
  'a snapshot with no strategy': { 'snapshots/s.sql': '{% snapshot s %} select 1 {% endsnapshot %}' },
  'a misspelt snapshot strategy': {
    'snapshots/s.yml':
      "snapshots:\n  - name: s\n    relation: ref('a')\n    config: {unique_key: id, strategy: timestmp}",
    'models/a.sql': 'select 1 as id',
  },
  'a contract with an untyped column': {
    ...properties('models:\n  - name: orders\n    columns:\n      - name: id'),
    ...model("{{ config(contract={'enforced': true}) }} select 1 as id"),
  },
  'a microbatch with no event time': model(
    "{{ config(materialized='incremental', incremental_strategy='microbatch') }} select 1",
  ),
  'a materialized view where there are none': model("{{ config(materialized='materialized_view') }} select 1"),
  'a private model of another group': {
    ...properties('groups: [{name: finance, owner: {name: Finance}}]'),
    ...model("select *\nfrom {{ ref('pay') }}"),
    'models/pay.sql': "{{ config(access='private', group='finance') }} select 1",
  },
  'an undeclared group': model("{{ config(group='finance') }} select 1"),
  'an unknown version': {
    ...properties('models: [{name: pay, versions: [{v: 1}]}]'),
    ...model("from {{ ref('pay', v=3) }}"),
    'models/pay_v1.sql': 'select 1',
  },
  'an unknown fixture': {
    'tests/fixtures/wanted.csv': 'a\n1',
    ...properties('unit_tests:\n  - {name: u, model: orders, expect: {format: csv, fixture: wantd}}'),
  },
  "a test's arguments beside it": {
    ...properties(
      'models:\n  - name: orders\n    columns:\n      - name: id\n        data_tests:\n          - accepted_values:\n            values: [1]',
    ),
  },
  "a test's arguments as the next test": {
    ...properties(
      'models:\n  - name: orders\n    columns:\n      - name: id\n        data_tests:\n          - accepted_values:\n          - values: [1]',
    ),
  },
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
  'a var that reads itself': {
    'vars.yml': `vars: {q: "{{ var('q') }}"}`,
    'models/orders.sql': "select {{ var('q') }}",
  },
  'a file in an unknown encoding': { 'models/orders.sql': Buffer.from("select 1,\n'\xec\xe8\xf0\xfb'", 'latin1') },
};

const UNSUPPORTED: Record<string, Files> = {
  'Python models': { 'models/p.py': 'def model(dbt, session): pass' },
  'user-defined functions': { 'functions/twice.sql': 'n * 2' },
  'a plugin that writes': model("{{ config(materialized='external', plugin='glue') }} select 1"),
  'a macro that is not bundled': model('select {{ dbt.get_catalog(1, 2) }}'),
  'reading grants back': model('select {{ adapter.standardize_grants_dict(none) }}'),
  'an adapter method with no counterpart': model('select {{ adapter.external_root() }}'),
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
