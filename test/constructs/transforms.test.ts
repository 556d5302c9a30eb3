import path from 'node:path';
import { App, Fn, TerraformStack, TerraformVariable } from 'cdktf';
import { describe, expect, test } from 'vitest';
import { Transforms, type TransformsProps } from '../../index.js';
import { dbtProject, PROJECT_YML } from '../dbt-project.js';
import { ROOT, type Files } from '../folders.js';

type Props = Partial<TransformsProps> | ((unknown: string) => Partial<TransformsProps>);

function synth(files: Files, props: Props = {}) {
  const { folder } = dbtProject(files);
  const stack = new TerraformStack(new App({ outdir: path.join(folder, 'cdktf.out') }), 'data');
  const unknown = new TerraformVariable(stack, 'unknown', {}).stringValue;
  const transforms = new Transforms(stack, 'shop', {
    projectDir: folder,
    ...(typeof props === 'function' ? props(unknown) : props),
  });
  const resources = stack.toTerraform().resource.terraform_data;
  return { folder, transforms, resources, summaries: resources[transforms.models.friendlyUniqueId].triggers_replace };
}

test('the logical IDs are fixed', () => {
  expect(Object.keys(synth({}).resources)).toMatchInlineSnapshot(`
    [
      "shop_models_6034ABE9",
      "shop_run_39F7A9CF",
    ]
  `);
});

test('no absolute path is synthesized, and another checkout gives the same summaries', () => {
  const files = { 'models/m.sql': "select '{{ invocation_id }} {{ run_started_at }}'", 'seeds/s.csv': 'a\n1\n' };
  const { folder, resources, summaries } = synth(files);
  for (const place of [folder, ROOT]) expect(JSON.stringify(resources)).not.toContain(`"${place}`);
  expect(synth(files).summaries).toEqual(summaries);
});

test('relations lists what is built', () => {
  const { transforms } = synth({
    'seeds/s.csv': 'a\n1\n',
    'models/m.sql': "{{ config(schema='marts', alias='named') }} select 1",
    'models/e.sql': "{{ config(materialized='ephemeral') }} select 1",
  });
  expect(transforms.relations).toEqual({ 'main.s': 'seed', 'main_marts.named': 'view' });
});

describe('the summary of a model', () => {
  const files = {
    'dbt_project.yml': `${PROJECT_YML}vars: {days: 1, unused: 1}`,
    'models/m.sql':
      "{{ config(materialized='incremental') }} select 1 {% if is_incremental() %} {{ recent() }} {% endif %}",
    'models/other.sql': 'select 1',
    'macros/m.sql': "{% macro recent() %} limit {{ var('days') }} {% endmacro %}",
  };
  test.each<[string, Files, Props, string[]]>([
    ['a var in a branch that parsing skips', {}, { vars: { days: 2 } }, ['m']],
    ['a macro in that branch', { 'macros/m.sql': '{% macro recent() %}{% endmacro %}' }, {}, ['m']],
    ['a config', { 'models/p.yml': 'models: [{name: other, config: {materialized: table}}]' }, {}, ['other']],
    ['a description', { 'models/p.yml': 'models: [{name: other, description: New}]' }, {}, ['other']],
    ['an unused var', {}, { vars: { unused: 2 } }, []],
    ['an unused macro', { 'macros/n.sql': '{% macro unused() %}{% endmacro %}' }, {}, []],
  ])('after a change to %s', (_name, changed, props, expected) => {
    const [before, after] = [synth(files).summaries, synth({ ...files, ...changed }, props).summaries];
    expect(Object.keys(after).filter((name) => after[name] !== before[name])).toEqual(expected);
  });
});

test.each<[string, Files, Props, string]>([
  ['an unknown ref', { 'models/m.sql': "from {{ ref('gone') }}" }, {}, 'models/m.sql:1:9'],
  ['an unknown macro', { 'models/m.sql': 'select {{ dbt_utils.star() }}' }, {}, "'dbt_utils' is undefined"],
  ['a var with no value', { 'models/m.sql': "select {{ var('day') }}" }, {}, "The var 'day' has no value"],
  [
    'a fault in the incremental branch',
    {
      'models/m.sql':
        "{{ config(materialized='incremental') }} select 1 {% if is_incremental() %}{{ gone() }}{% endif %}",
    },
    {},
    "'gone' is undefined",
  ],
  [
    'a fault in a hook',
    { 'models/m.sql': "{{ config(post_hook='{{ gone() }}') }} select 1" },
    {},
    "'gone' is undefined",
  ],
  ['a model with no SQL', { 'models/m.sql': '-- to do' }, {}, 'm has no SQL'],
  ['a ragged seed', { 'seeds/s.csv': 'a,b\n1\n' }, {}, 'seeds/s.csv:2'],
  ['an unsupported config', { 'models/m.sql': "{{ config(materialized='tabel') }}" }, {}, "Did you mean 'table'?"],
  ['an unknown target', {}, { target: 'prod' }, "no target named 'prod'"],
  ['a target from another resource', {}, (target) => ({ target }), "'target' must be text that is known at synth"],
  ['a var that JSON cannot hold', {}, { vars: { a: [NaN] } }, 'vars.a[0] cannot be passed'],
  ['a password', {}, { connection: { password: 'hunter2' } }, 'connection.password would be written'],
  [
    'a password in an address',
    {},
    { connection: { type: 'duckdb', attach: [{ path: 'host=db password=hunter2', type: 'postgres', alias: 'a' }] } },
    'connection.attach.0.path holds a secret',
  ],
  [
    "an ordinary variable that is the target's password",
    {
      'profiles.yml': `shop: {outputs: {default: {type: duckdb, settings: {s3_session_token: "{{ env_var('A') }}"}}}}`,
    },
    { environment: { A: 'hunter2' } },
    'environment.A holds a secret',
  ],
  [
    'a secret variable',
    {},
    { environment: { DBT_ENV_SECRET_A: 'x' } },
    'environment.DBT_ENV_SECRET_A would be written',
  ],
])('%s fails the synth', (_name, files, props, cause) => {
  expect(() => synth(files, props)).toThrow(cause);
  expect(() => synth(files, props)).toThrow(/^data\/shop: /);
});

test('what only the warehouse or the apply can tell does not fail the synth', () => {
  const { transforms } = synth(
    {
      'dbt_project.yml': `${PROJECT_YML}on-run-end: "{{ results[0].status if execute }}"`,
      'models/asks.sql': "select {% if execute %}{{ run_query('select 1')[0][0] }}{% endif %}",
      'models/late.sql': "select {% if execute %}{{ 1 / var('n') | int }}{% endif %}",
    },
    (n) => ({ vars: { n } }),
  );
  expect(Object.keys(transforms.relations)).toEqual(['main.asks', 'main.late']);
});

test("a project's warning is shown once", () => {
  const { transforms } = synth({ 'models/m.sql': "{{ exceptions.warn('Old model') }} select 1" });
  expect(transforms.node.metadata.map(({ data }) => data)).toEqual(['Old model']);
});

test('projects that write to one DuckDB file take turns', () => {
  const stack = new TerraformStack(new App(), 'data');
  const { folder } = dbtProject({});
  const [first, apart, second] = ['a', 'b', 'a'].map(
    (path, index) => new Transforms(stack, `t${index}`, { projectDir: folder, connection: { type: 'duckdb', path } }),
  );
  const resources = stack.toTerraform().resource.terraform_data;
  const waitsForFirst = ({ run }: Transforms) =>
    resources[run.friendlyUniqueId].depends_on.includes(`terraform_data.${first!.run.friendlyUniqueId}`);
  expect([apart!, second!].map(waitsForFirst)).toEqual([false, true]);
});

test.each([
  ['TimeZone', true],
  ['s3_secret_access_key', false],
])("a change to the target's setting %s starts a run: %s", (setting, runs) => {
  const [before, after] = ['UTC', 'Asia/Tokyo'].map((value) => {
    const profile = `shop: {outputs: {default: {type: duckdb, settings: {${setting}: ${value}}}}}`;
    const { resources, transforms } = synth({ 'profiles.yml': profile }, { runOnlyOnChange: true });
    return resources[transforms.run.friendlyUniqueId].triggers_replace.definitions;
  });
  expect(before !== after).toBe(runs);
});

test('a fault that the stand-in for an unknown number or list causes does not stop the synth', () => {
  const files = { 'models/m.sql': "select {{ 1 / var('days') + var('names')[0].upper() if execute }}" };
  const { transforms } = synth(files, (unknown) => ({
    vars: { days: Fn.lengthOf(unknown), names: Fn.split(',', unknown) },
  }));
  expect(transforms.relations).toEqual({ 'main.m': 'view' });
  expect(() => synth(files, { vars: { days: 0, names: [] } })).toThrow('zero');
});

test("a plan has a line for each snapshot and version, and sees a change to a fixture or a project's materialization", () => {
  const files = {
    'models/pay_v1.sql': "{{ config(materialized='own') }} select 1 as id",
    'macros/own.sql': '{% materialization own, default %}{% endmaterialization %}',
    'tests/fixtures/one.csv': 'id\n1',
    'models/p.yml': `
models: [{name: pay, versions: [{v: 1}]}]
snapshots: [{name: past, relation: "ref('pay')", config: {unique_key: id, strategy: check, check_cols: all}}]
unit_tests: [{name: u, model: pay, expect: {format: csv, fixture: one}}]`,
  };
  const { summaries, transforms } = synth(files);
  expect(transforms.relations).toEqual({ 'main.pay_v1': 'own', 'main.past': 'snapshot' });
  const changed = (edit: object) => {
    const after = synth({ ...files, ...edit }).summaries;
    return Object.keys(after).filter((key) => after[key] !== summaries[key]);
  };
  expect(changed({ 'tests/fixtures/one.csv': 'id\n2' })).toEqual(['(unit tests)']);
  expect(changed({ 'macros/own.sql': '{% materialization own, default %} {% endmaterialization %}' })).toEqual([
    'pay.v1',
  ]);
});
