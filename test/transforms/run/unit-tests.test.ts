import { expect, test } from 'vitest';
import { dbtProject } from '../../dbt-project.js';

const project = (unitTest: string) =>
  dbtProject({
    'seeds/sales.csv': 'item,n,sold\nnail,1,2024-01-01\n',
    'models/inlined.sql': "{{ config(materialized='ephemeral') }} from {{ ref('sales') }}",
    'models/totals.sql': "select item, sum(n) * {{ var('rate', 1) }} as n from {{ ref('inlined') }} group by item",
    'models/shop.yml': `unit_tests:\n  - name: sums\n    model: totals\n${unitTest.replace(/^/gm, '    ')}`,
  });
const GIVEN = `given:\n  - input: ref('inlined')\n    rows: [{item: "it's", n: 1}, {item: "it's", n: 2}, {n: 5}]\n`;

test('a unit test runs on its own rows, in any order, before its model is built', async () => {
  const results = await project(
    `${GIVEN}overrides: {vars: {rate: 2}}\nexpect: {rows: [{n: 10}, {item: "it's", n: 6}]}`,
  ).build();
  expect(results.map(({ name, status }) => `${name} ${status}`)).toEqual([
    'sales success',
    'sums pass',
    'totals success',
  ]);
});

test('a failed one shows the rows that differ, and its model is not built', async () => {
  const shop = project(`${GIVEN}expect: {format: csv, rows: "item,n\\nit's,4\\n,5"}`);
  const { code, stdout } = await shop.terrace('build');
  expect(code).toBe(1);
  expect(stdout).toContain(
    "| only in  | item | n |\n| -------- | ---- | - |\n| actual   | it's | 3 |\n| expected | it's | 4 |",
  );
  expect(await shop.relations()).toEqual({ 'main.sales': 'base table' });
});

test.each([
  ['given: []\nexpect: {rows: []}', /reads inlined, which sums does not give[^]*shop.yml:4/],
  [`${GIVEN}expect: {rows: [{itm: a}]}`, /totals has no column 'itm'[^]*shop.yml:7[^]*Did you mean 'item'/],
  [`${GIVEN.replace('{n: 5}', '{m: 5}')}expect: {rows: []}`, /inlined has no column 'm'[^]*shop.yml:5/],
])('a fault in a unit test is shown at its line (%#)', async (unitTest, message) => {
  const { results } = await project(unitTest).run();
  expect(results.find(({ name }) => name === 'sums')).toMatchObject({
    status: 'error',
    message: expect.stringMatching(message),
  });
});

test("a test that gives 'this' does not keep its model from being built the first time", async () => {
  const shop = dbtProject({
    'seeds/s.csv': 'id\n1',
    'tests/fixtures/two.csv': ' id \n1\n2\n',
    'models/m.sql':
      "{{ config(materialized='incremental') }} from {{ ref('s') }} {{ 'except from %s' % this if is_incremental() }}",
    'models/shop.yml': `unit_tests:
  - name: adds
    model: m
    overrides: {macros: {is_incremental: true}}
    given: [{input: this, rows: [{id: 1}]}, {input: "ref('s')", format: csv, fixture: two}]
    expect: {rows: [{id: 2}]}`,
  });
  expect(await shop.statuses()).toEqual({ s: 'success', adds: 'pass', m: 'success' });
});
