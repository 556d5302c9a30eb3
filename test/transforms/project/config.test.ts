import { expect, test } from 'vitest';
import { dbtProject, PROJECT_YML } from '../../dbt-project.js';

test('config() beats the property file, which beats the deepest folder in dbt_project.yml', async () => {
  const project = dbtProject({
    'dbt_project.yml': `${PROJECT_YML}models: {+schema: top, shop: {deep: {+schema: folder}}}`,
    'models/a.sql': 'select 1',
    'models/deep/b.sql': 'select 1',
    'models/deep/c.sql': 'select 1',
    'models/deep/d.sql': "{{ config(schema='call') }} select 1",
    'models/p.yaml': 'models: [{name: c, config: {schema: file}}, {name: d, config: {schema: file}}]',
  });
  await project.build();
  expect(Object.keys(await project.relations()).sort()).toEqual([
    'main_call.d',
    'main_file.c',
    'main_folder.b',
    'main_top.a',
  ]);
});

test('tags add up and meta merges', async () => {
  const project = dbtProject({
    'dbt_project.yml': `${PROJECT_YML}models: {+tags: a, +meta: {x: 1, y: 1}}`,
    'models/m.sql': "{{ config(tags=['b'], meta={'y': 2}) }} select 1",
  });
  const { stdout } = await project.terrace('ls', '--output', 'json');
  expect(JSON.parse(stdout)).toMatchObject({ tags: ['a', 'b'], meta: { x: 1, y: 2 } });
});

test("the root project configures a package's models and vars", async () => {
  const project = dbtProject({
    'dbt_project.yml': `${PROJECT_YML}models: {extras: {+alias: renamed}}\nvars: {extras: {size: 2}}`,
    'dbt_packages/extras/dbt_project.yml': 'name: extras\nvars: {size: 1, own: 3}',
    'dbt_packages/extras/models/m.sql': "{{ config(alias='lost') }} select {{ var('size') }}, {{ var('own') }}",
  });
  await project.build();
  expect(await project.query('from renamed')).toEqual([[2, 3]]);
});

test("a project's generate_schema_name decides the schema", async () => {
  const project = dbtProject({
    'macros/names.sql': '{% macro generate_schema_name(custom, node) %} {{ custom or node.name }} {% endmacro %}',
    'models/a.sql': "{{ config(schema='marts') }} select 1",
    'models/b.sql': "select * from {{ ref('a') }}",
  });
  await project.build();
  expect(await project.relations()).toEqual({ 'marts.a': 'view', 'b.b': 'view' });
});

test('the target comes from the flag, then DBT_TARGET, then the profile, and only it is rendered', async () => {
  const files = {
    'profiles.yml': `shop:\n  target: a\n  outputs:\n    a: &base {type: duckdb, schema: one}\n    b: {<<: *base, schema: two}\n    c: {<<: *base, schema: three}\n    d: {type: "{{ env_var('UNSET') }}"}`,
  };
  const schema = async (env: Record<string, string>, ...flags: string[]) =>
    (await dbtProject(files, env).terrace('compile', '--inline', '{{ target.schema }}', ...flags)).stdout.trim();
  expect(await schema({})).toBe('one');
  expect(await schema({ DBT_TARGET: 'b' })).toBe('two');
  expect(await schema({ DBT_TARGET: 'b' }, '--target', 'c')).toBe('three');
});

test('disabled and ignored files are left out, with their tests', async () => {
  const project = dbtProject({
    '.dbtignore': 'models/scratch/',
    'models/scratch/a.sql': '{{ broken',
    'models/b.sql': "{{ config(enabled=false) }} select * from {{ ref('gone') }}",
    'models/b.yml': 'models: [{name: b, columns: [{name: id, tests: [unique]}]}]',
    'models/c.sql': 'select 1',
  });
  expect(await project.statuses()).toEqual({ c: 'success' });
});

test('two projects run in one process without sharing anything', async () => {
  const projects = ['1', '2'].map((n) => dbtProject({ 'models/m.sql': "select {{ env_var('N') }}" }, { N: n }));
  await Promise.all(projects.map((project) => project.build()));
  expect(await Promise.all(projects.map((project) => project.query('from m')))).toEqual([[[1]], [[2]]]);
});

test('.env fills in what the environment leaves unset', async () => {
  const project = dbtProject({ '.env': 'A=file\r\n  \r\nB="${A} ${UNSET:-b}" # note' }, { A: 'shell' });
  const { stdout } = await project.terrace('compile', '--inline', "{{ env_var('A') }}, {{ env_var('B') }}");
  expect(stdout).toBe('shell, shell b\n');
});

test('a config for a folder that is not there is reported', async () => {
  const project = dbtProject({
    'dbt_project.yml': `${PROJECT_YML}models: {shop: {+meta: {a: {}}, marts: {+tags: a}, mrats: {+tags: b}}}`,
    'models/marts/m.sql': 'select 1',
  });
  const { stderr } = await project.terrace('ls');
  expect(stderr.match(/Warning.*|Did you.*/g)).toEqual([
    "Warning: The config under 'mrats' applies to nothing.",
    "Did you mean 'marts'?",
  ]);
});

test('slips that dbt reads past stop no build, and each gets a word', async () => {
  const project = dbtProject({
    'dbt_project.yml': `${PROJECT_YML}models: {shop: {never: {+enabled: "{{ target.type == 'bigquery' | as_bool }}"}}}`,
    'profiles.yml': 'shop: {target: dev, outputs: {dev: {type: duckdb, host: here}}}',
    'macros/m.sql': '{% macro unused() %}{{ 1 | absent }}{% endmacro %}',
    'seeds/s.csv': ',id,id_2\n0,1,2',
    'models/never.sql': 'select absent',
    'models/placeholder.sql': '\n',
    'models/a.sql':
      "{% docs d %}{% enddocs %}{{ config(materialized='incremental', on_schema_change='append') }} from {{ ref('s') }}",
    'models/p.yml': `models: [{name: never, description: "{{ doc('absent') }}"}, {name: a, columns: [{name: id_2, tests: ['unique,']}]}]`,
  });
  const { code, stdout } = await project.terrace('build');
  expect(code, stdout).toBe(0);
  for (const word of [
    "support 'host'",
    "this is the test 'unique'",
    "is taken for 'ignore'",
    'so it is called a.',
    '2 built, 1 passed',
  ])
    expect(stdout).toContain(word);
});
