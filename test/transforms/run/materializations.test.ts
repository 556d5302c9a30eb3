import { describe, expect, test } from 'vitest';
import { dbtProject, PROJECT_YML } from '../../dbt-project.js';

test('views and tables are built, and ephemerals are written into their readers', async () => {
  const project = dbtProject({
    'models/base.sql': 'select 1 as n;',
    'models/doubled.sql': "{{ config(materialized='ephemeral') }} select n * 2 as n from {{ ref('base') }} -- note",
    'models/again.sql':
      "{{ config(materialized='ephemeral') }} with x as (from {{ ref('doubled') }}) select n * 2 as n from x",
    'models/total.sql': `{{ config(materialized='table') }}
      with recursive r as (select n from {{ ref('again') }} union all select n + 1 from r where n < 5)
      select sum(n) + (from {{ ref('doubled') }}) from r`,
  });
  await project.build();
  expect(await project.relations()).toEqual({ 'main.base': 'view', 'main.total': 'base table' });
  expect(await project.query('from total')).toEqual([[11]]);
});

test('a model can change between view and table', async () => {
  const project = dbtProject({ 'models/m.sql': "{{ config(materialized=var('kind')) }} select '{{ var('kind') }}'" });
  for (const kind of ['view', 'table', 'view', 'incremental']) {
    await project.build({ vars: `kind: ${kind}` });
    expect(await project.relations()).toEqual({ 'main.m': kind === 'view' ? 'view' : 'base table' });
    expect(await project.query('from m')).toEqual([[kind]]);
  }
});

test('many models in new schemas build at once', async () => {
  const models = Array.from({ length: 60 }, (_, i) => [
    `models/m${i}.sql`,
    `{{ config(schema='s${i % 5}', materialized='${['view', 'table', 'incremental'][i % 3]}') }}
     select ${i < 10 ? '0 as n' : `n + 1 as n from {{ ref('m${i - 10}') }}`}`,
  ]);
  const project = dbtProject(Object.fromEntries(models));
  await project.build({ threads: 16 });
  await project.build({ threads: 16, fullRefresh: true });
  expect(await project.query('from main_s4.m59')).toEqual([[5]]);
});

test('quotes in names stay part of the name', async () => {
  const project = dbtProject({
    'models/m.sql': `{{ config(materialized='incremental', alias='a"; drop', schema="it's") }} select 1 as "x""y"`,
  });
  await project.build();
  await project.build();
  expect(await project.query(`select "x""y" from "main_it's"."a""; drop"`)).toEqual([[1], [1]]);
});

test('hooks run around their model, from the most general', async () => {
  const log = (what: string) => `"insert into log values ('${what}')"`;
  const project = dbtProject({
    'dbt_project.yml': `${PROJECT_YML}on-run-start: create table log (what text)\non-run-end: ${log('{{ results[0].status }}')}\nmodels: {+pre-hook: ${log('project')}}`,
    'models/m.sql': `{{ config(pre_hook=${log('pre')}, post_hook=[after_commit(${log('late')}), ${log('{{ this.name }}')}]) }} select 1`,
  });
  await project.build();
  expect((await project.query('from log')).flat()).toEqual(['project', 'pre', 'm', 'late', 'success']);
});

describe('an incremental model', () => {
  async function twice(config: string, first: string, second: string) {
    const sql = `{{ config(materialized='incremental', ${config}) }} {% if is_incremental() %} ${second} {% else %} ${first} {% endif %}`;
    const project = dbtProject({ 'models/m.sql': sql });
    await project.build();
    return { project, ...(await project.run()) };
  }
  const rows = (values: string) => `select * from (values ${values}) as t(id, part, v)`;

  test.each([
    ['', ['1a0', '1a1', '1b0', '2a1']],
    ["unique_key='id', incremental_strategy='append'", ['1a0', '1a1', '1b0', '2a1']],
    ["unique_key='id'", ['1a1', '2a1']],
    ["unique_key='id || part'", ['1a1', '1b0', '2a1']],
    ["unique_key=['id', 'part']", ['1a1', '1b0', '2a1']],
    ["unique_key=['id', 'part'], incremental_strategy='merge'", ['1a1', '1b0', '2a1']],
  ])('with config(%s)', async (config, expected) => {
    const { project } = await twice(config, rows("(1, 'a', 0), (1, 'b', 0)"), rows("(1, 'a', 1), (2, 'a', 1)"));
    expect((await project.query('select id || part || v from m order by 1')).flat()).toEqual(expected);
  });

  test.each([
    ['ignore', 'select 2 as b, 3 as a, 4 as c', [3, 2]],
    ['append_new_columns', 'select 2 as a, 4 as c', [2, null, 4]],
    ['sync_all_columns', 'select 2.5::double as a, 4 as c', [2.5, 4]],
  ])('with on_schema_change %s', async (policy, second, added) => {
    const { project } = await twice(`on_schema_change='${policy}'`, 'select 1 as a, 1 as b', second);
    expect(await project.query('from m where a > 1')).toEqual([added]);
  });

  test('with a misspelt unique_key says so', async () => {
    const { results } = await twice("unique_key='idd'", 'select 1 as id', 'select 1 as id');
    expect(results[0]?.message).toMatch(/'unique_key' names 'idd'[^]*m.sql:1[^]*Did you mean 'id'/);
  });

  test('with on_schema_change fail names the columns', async () => {
    const { results } = await twice("on_schema_change='fail'", 'select 1 as a, 1 as b', "select 'x' as a, 1 as c");
    expect(results[0]?.message).toContain('added c; removed b; retyped a');
  });

  test.each([
    ['', [[1]]],
    ['full_refresh=false', [[1], [2], [2]]],
  ])('under --full-refresh with config(%s)', async (config, expected) => {
    const { project } = await twice(config, 'select 1 as n', 'select 2 as n');
    await project.build({ fullRefresh: true });
    expect(await project.query('from m order by n')).toEqual(expected);
  });
});
