import { expect, test } from 'vitest';
import { dbtProject } from '../../dbt-project.js';

const FILES = {
  'seeds/people.csv': 'id\n1\n',
  'models/staging/stg_people.sql': "from {{ ref('people') }}",
  'models/staging/stg_orders.sql': "{{ config(tags='nightly') }} from {{ source('raw', 'sales') }}",
  'models/marts/orders.sql':
    "{{ config(tags='nightly', materialized='table') }} from {{ ref('stg_orders') }}, {{ ref('stg_people') }}",
  'models/marts/report.sql': "from {{ ref('orders') }}",
  'models/s.yml': 'sources: [{name: raw, tables: [{name: sales}]}]',
  'tests/balanced.sql': "from {{ ref('report') }}",
};

test.each([
  ['-s orders', 'orders'],
  ['-s report', 'balanced report'],
  ['-s +orders', 'orders people raw.sales stg_orders stg_people'],
  ['-s 1+orders', 'orders stg_orders stg_people'],
  ['-s people+1', 'people stg_people'],
  ['-s @stg_people', 'balanced orders people raw.sales report stg_orders stg_people'],
  ['-s tag:nightly,config.materialized:view', 'stg_orders'],
  ['-s source:raw+1 people', 'people raw.sales stg_orders'],
  ['-s models/staging', 'stg_orders stg_people'],
  ['-s stg_*', 'stg_orders stg_people'],
  ['-s marts --exclude report', 'orders'],
  ['-s orders.sql test_type:singular', 'balanced orders'],
  ['--resource-type seed source', 'people raw.sales'],
])('ls %s', async (flags, names) => {
  const { stdout } = await dbtProject(FILES).terrace('ls', '--output', 'name', ...flags.split(' '));
  expect(stdout.trim().split('\n').sort().join(' ')).toBe(names);
});

test('a selector that matches nothing suggests a name', async () => {
  const { code, output } = await dbtProject(FILES).terrace('build', '-s', 'order+');
  expect([code, output]).toEqual([0, expect.stringContaining("'order+' matches nothing. Did you mean 'orders'?")]);
});

test('order holds through a model that is not selected', async () => {
  const project = dbtProject({
    'models/a.sql': "{{ config(materialized='table') }} select {{ var('n') }} as n",
    'models/b.sql': "from {{ ref('a') }}",
    'models/c.sql': "{{ config(materialized='table') }} from {{ ref('b') }}",
  });
  await project.build({ vars: 'n: 1' });
  await project.build({ vars: 'n: 2', select: ['c', 'a'] });
  expect(await project.query('from c')).toEqual([[2]]);
});
