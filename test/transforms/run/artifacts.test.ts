import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { dbtProject } from '../../dbt-project.js';

const artifact = ({ folder }: { folder: string }, name: string) =>
  JSON.parse(readFileSync(path.join(folder, 'target', `${name}.json`), 'utf8'));

test('a build that fails leaves a manifest with the SQL that it ran', async () => {
  const project = dbtProject({ 'models/a.sql': "select {{ 'nope' }}", 'models/b.sql': "from {{ ref('a') }}" });
  expect((await project.terrace('build')).code).toBe(1);
  const { nodes, child_map: children } = artifact(project, 'manifest');
  expect([nodes['model.shop.a'].compiled_code, nodes['model.shop.b'].compiled_code]).toEqual([
    'select nope',
    undefined,
  ]);
  expect(children['model.shop.a']).toEqual(['model.shop.b']);
});

test('parse writes the manifest without a database, and not under --no-write-json', async () => {
  const project = dbtProject({ 'models/a.sql': 'select 1' });
  const exists = (file: string) => existsSync(path.join(project.folder, file));
  await project.terrace('parse', '--no-write-json');
  expect(exists('target')).toBe(false);
  await project.terrace('parse');
  expect([exists('target/manifest.json'), exists('shop.duckdb')]).toEqual([true, false]);
});

test('docs generate describes the selected relations that exist', async () => {
  const project = dbtProject({
    'models/A.sql': `{{ config(materialized='table', schema="it's") }} select 1 as id, 'x' as "Name"`,
    'models/b.sql': 'select 1 as id',
    'models/s.yml': 'sources: [{name: main, tables: [{name: B}, {name: absent}]}]',
  });
  const generate = async (...flags: string[]) => {
    expect((await project.terrace('docs', 'generate', ...flags)).code).toBe(0);
    const { nodes, sources } = artifact(project, 'catalog');
    return { ...nodes, ...sources };
  };
  expect(await generate()).toEqual({});
  await project.build();
  const all = await generate();
  expect(Object.keys(all)).toEqual(['model.shop.A', 'model.shop.b', 'source.shop.main.B']);
  expect(all['model.shop.A']).toMatchObject({
    metadata: { type: 'BASE TABLE' },
    columns: { Name: { type: 'VARCHAR', index: 2 } },
  });
  expect(artifact(project, 'run_results').results).toHaveLength(2);
  expect(Object.keys(await generate('-s', 'b', '--no-compile'))).toEqual(['model.shop.b']);
  expect(artifact(project, 'manifest').nodes['model.shop.b'].compiled_code).toBe('select 1 as id');
  expect(await generate('--empty-catalog')).toEqual({});
});

const SEMANTIC = `
semantic_models: [{name: sold, model: "ref('a')", measures: [{name: amount, agg: sum}]}]
metrics: [{name: revenue, label: Revenue, type: simple, type_params: {measure: amount}}]`;

test('a model can name a metric, and templates find the semantic layer in graph', async () => {
  const project = dbtProject({
    'models/a.sql': 'select 1 as amount',
    'models/b.sql': `select '{{ metric("revenue").label }}', '{{ graph.semantic_models["semantic_model.shop.sold"].node_relation.alias if execute }}'`,
    'models/s.yml': SEMANTIC,
  });
  await project.build({ select: ['+b'] });
  expect(await project.query('from b, a')).toEqual([['Revenue', 'a', 1]]);
});

test.each([
  ['measure: amount', 'measure: amout', /no measure named 'amout'[^]*s.yml:3[^]*Did you mean 'amount'/],
  ['agg: sum', 'agg: summ', /'agg' cannot be 'summ'[^]*s.yml:2/],
  ["ref('a')", "ref('z')", /no model, seed or snapshot named 'z'[^]*s.yml:2/],
  ['type_params: {measure: amount}', 'agg: sum', /belongs to no semantic model/],
])('%s as %s is refused at its line', async (from, to, message) => {
  const project = dbtProject({ 'models/a.sql': 'select 1', 'models/s.yml': SEMANTIC.replace(from, to) });
  expect((await project.terrace('parse')).stderr).toMatch(message);
});
