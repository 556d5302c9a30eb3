import path from 'node:path';
import { expect, test } from 'vitest';
import { PROJECT_YML, terrace } from '../../dbt-project.js';
import { copyOfExample } from '../../examples/turnstile-copy.js';
import { dbt, dump, twins } from './twins.js';

test('configs, schemas, packages, ephemerals and hooks', async () => {
  const log = (what: string) => `"insert into main.log select '${what}', count(*) from main.log"`;
  const { success, relations } = await twins({
    'dbt_project.yml': `${PROJECT_YML}
on-run-start: ["create table main.log (what text, position bigint)", ${log('start')}]
on-run-end: ["create table main.built as select '{{ schemas | sort | join(' ') }}' as schemas, {{ results | length }} as n"]
models:
  +materialized: table
  shop:
    staging: {+materialized: view, +schema: stage, inner: {materialized: ephemeral}}
    hooked: {+pre-hook: ${log('project pre')}, +post-hook: ${log('project post')}}
    unused: {+enabled: "{{ (target.name == 'prod') | as_bool }}"}
  extras: {+schema: extras}
seeds: {+schema: raw}`,
    'packages.yml': 'packages: [{local: elsewhere}]',
    'dbt_packages/extras/dbt_project.yml': 'name: extras\nvars: {size: 1}',
    'dbt_packages/extras/models/extra.sql':
      "{{ config(schema='lost') }} select {{ var('size') }} as size, '{{ extras.hello() }}' as hello",
    'dbt_packages/extras/macros/hello.sql':
      "{% macro hello() %}{{ adapter.dispatch('hello', 'extras')() }}{% endmacro %}{% macro default__hello() %}theirs{% endmacro %}",
    'macros/hello.sql': '{% macro default__hello() %}ours{% endmacro %}',
    'seeds/kinds.csv':
      'n,f,b,d,t,s,blank\n1,1.5,true,2024-01-31,2024-01-31 10:00:00,"a,""b""",\n-2,2,False,2024-02-29,2024-02-29 00:00:01,é,\n,,,,,,\n',
    'seeds/typed.csv': 'zip;n\n02134;1\n',
    'seeds/seeds.yml': "seeds: [{name: typed, config: {delimiter: ';', column_types: {zip: text, n: bigint}}}]",
    'models/staging/plain.sql': "select * from {{ ref('kinds') }}",
    'models/staging/by_yaml.sql': 'select 1 as n',
    'models/staging/by_call.sql': "{{ config(materialized='view', alias='renamed') }} select 1 as n",
    'models/staging/models.yml':
      'models: [{name: by_yaml, config: {materialized: table, schema: other}}, {name: by_call, config: {materialized: table}}]',
    'models/staging/inner/first.sql': "select n from {{ ref('plain') }} -- a closing comment",
    'models/staging/inner/second.sql': "with own as (select n * 2 as n from {{ ref('first') }}) select * from own",
    'models/both.sql':
      "-- with a comment\nwith mine as (select * from {{ ref('second') }}) select * from mine union all select * from {{ ref('first') }}",
    'models/unused/never.sql': "select * from {{ ref('missing') }}",
    'models/hooked.sql': `{{ config(pre_hook=${log('own pre')}, post_hook=[${log('{{ this.name }} post')}]) }} select count(*) as seen from main.log`,
  }).expectSameBuild();
  expect(success).toBe(true);
  expect(Object.keys(relations)).toEqual(expect.arrayContaining(['main_stage.renamed', 'main_extras.extra']));
});

test('incremental models, over three runs', async () => {
  const model = (config: string, more = '') => `{{ config(materialized='incremental', ${config}) }}
    select * from (values ({{ var('run') }}, 'a', {{ var('run') }}), (0, 'b', {{ var('run') }}), (null, 'c', {{ var('run') }})) as t(id, part, run) ${more}`;
  const changing = (policy: string, columns: string) =>
    `{{ config(materialized='incremental', on_schema_change='${policy}') }} select {{ '1 as a, 1 as b' if var('run') == 1 else '${columns}' }}`;
  const project = twins({
    'models/plain.sql': model('', '{% if is_incremental() %} where id > (select max(id) from {{ this }}) {% endif %}'),
    'models/appended.sql': model("incremental_strategy='append', unique_key='id'"),
    'models/keyed.sql': model("unique_key='id'"),
    'models/composite.sql': model("unique_key=['id', 'part'], incremental_strategy='delete+insert'"),
    'models/merged.sql': model("unique_key='id', incremental_strategy='merge'"),
    'models/kept.sql': model('full_refresh=false'),
    'models/ignoring.sql': changing('ignore', '2 as b, 3 as a, 4 as c'),
    'models/adding.sql': changing('append_new_columns', '2 as a, 4 as c'),
    'models/syncing.sql': changing('sync_all_columns', '2.5 as a, 4 as c'),
    'models/refusing.sql': changing('fail', '2 as a, 2 as b, 4 as c'),
    'models/was_view.sql':
      "{{ config(materialized='view' if var('run') == 1 else 'incremental') }} select {{ is_incremental() }} as adding",
    'models/was_table.sql': "{{ config(materialized='table' if var('run') == 1 else 'view') }} select 1 as n",
  });
  await project.expectSameBuild({ vars: '{run: 1}' });
  const { statuses } = await project.expectSameBuild({ vars: '{run: 2}' });
  expect(Object.keys(statuses).filter((id) => statuses[id] !== 'success')).toEqual(['model.shop.refusing']);
  await project.expectSameBuild({ vars: '{run: 3}', fullRefresh: true });
});

test("tests have dbt's names and verdicts, and skip what dbt skips", async () => {
  const { statuses } = await twins({
    'models/good.sql': 'select 1 as id',
    'models/warned.sql': "select * from (values (1, 'a'), (1, 'b'), (null, 'z')) as t(id, kind)",
    'models/bad.sql': 'select 2 as id',
    'models/broken.sql': 'select nothing from nowhere',
    ...Object.fromEntries(
      ['good', 'warned', 'bad', 'broken'].map((name) => [
        `models/after_${name}.sql`,
        `select * from {{ ref('${name}') }}`,
      ]),
    ),
    'models/after_both.sql': "select id from {{ ref('bad') }} union all select id from {{ ref('good') }}",
    'models/last.sql': "select * from {{ ref('after_broken') }}",
    'models/tests.yml': `
models:
  - name: good
    columns: [{name: id, data_tests: [unique, not_null, positive, {accepted_values: {arguments: {values: [1, 2], quote: false}}}]}]
  - name: warned
    data_tests: [{unique: {arguments: {column_name: "kind || '-' || id"}}}]
    columns:
      - name: id
        tests:
          - unique: {config: {severity: warn}}
          - not_null: {config: {where: "kind <> 'z'"}}
          - not_null: {name: few_nulls, config: {error_if: '>5', warn_if: '>0'}}
      - name: kind
        tests: [{accepted_values: {values: [a, b, z, a very long value that makes the name longer than dbt allows]}}]
  - name: bad
    columns: [{name: id, data_tests: [{relationships: {arguments: {to: ref('good'), field: id}}}]}]
  - name: broken
    columns: [{name: nothing, data_tests: [not_null]}]`,
    'tests/generic/positive.sql':
      '{% test positive(model, column_name) %} select * from {{ model }} where {{ column_name }} <= 0 {% endtest %}',
    'tests/passes.sql': "select * from {{ ref('good') }} where false",
    'tests/warns.sql': "{{ config(severity='warn') }} select * from {{ ref('good') }}",
    'tests/errs.sql': "select nothing from {{ ref('after_warned') }}",
  }).expectSameBuild();
  expect(new Set(Object.values(statuses))).toEqual(new Set(['success', 'pass', 'warn', 'fail', 'error', 'skipped']));
});

test('dbt builds the turnstile example to the same rows', async () => {
  const [ours, theirs] = [copyOfExample(), copyOfExample()];
  expect((await terrace(['build'], { cwd: ours })).code).toBe(0);
  // dbt leaves external tables to a package, so Terrace makes that one.
  expect((await terrace(['build', '--select', 'source:lake'], { cwd: theirs })).code).toBe(0);
  const { code, output } = await dbt(['build'], theirs);
  expect(code, output).toBe(0);
  expect(await dump(path.join(ours, 'sample.duckdb'))).toEqual(await dump(path.join(theirs, 'sample.duckdb')));
});
