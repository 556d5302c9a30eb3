import { expect, test } from 'vitest';
import { twins } from './twins.js';

const SELECTIONS = [
  [],
  ['--select', '+orders'],
  ['--select', '1+report stg_people+1'],
  ['--select', '@stg_people'],
  ['--select', 'tag:nightly,config.materialized:table', 'source:raw+1'],
  ['--select', 'models/staging', 'shop.marts.*', '--exclude', 'stg_orders', 'test_type:singular'],
  ['--select', 'stg_* report.sql resource_type:seed test_name:not_null'],
];

test("selectors pick dbt's nodes, in dbt's order", async () => {
  const project = twins({
    'seeds/people.csv': 'id\n1\n',
    'models/staging/stg_people.sql': "select * from {{ ref('people') }}",
    'models/staging/stg_orders.sql': "{{ config(tags='nightly') }} select * from {{ source('raw', 'orders') }}",
    'models/marts/orders.sql':
      "{{ config(tags=['nightly'], materialized='table') }} select * from {{ ref('stg_orders') }}, {{ ref('stg_people') }}",
    'models/marts/report.sql': "select * from {{ ref('orders') }}",
    'models/alone.sql': 'select 1',
    'models/properties.yml': `
sources: [{name: raw, tables: [{name: orders, columns: [{name: id, data_tests: [not_null]}]}]}]
models:
  - {name: orders, columns: [{name: id, data_tests: [unique, {relationships: {arguments: {to: ref('stg_people'), field: id}}}]}]}`,
    'tests/balanced.sql': "select * from {{ ref('report') }}",
  });
  for (const selection of SELECTIONS) {
    const expected = await project.dbt('ls', '--quiet', ...selection);
    expect(expected.stdout).not.toBe('');
    expect.soft((await project.ours.terrace('ls', ...selection)).stdout, selection.join(' ')).toBe(expected.stdout);
  }
});
