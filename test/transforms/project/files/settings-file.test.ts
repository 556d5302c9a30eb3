import path from 'node:path';
import { expect, test } from 'vitest';
import { BASE_FILES, dbtProject, PROJECT_YML, terrace } from '../../../dbt-project.js';

test.each(['packages', 'dependencies'])('every settings file may end in .yaml, %s too', async (list) => {
  const project = dbtProject({
    'dbt_project.yml': null,
    'profiles.yml': null,
    'dbt_project.yaml': `${PROJECT_YML}on-run-start: select 1`,
    'profiles.yaml': BASE_FILES['profiles.yml'],
    'vars.yaml': 'vars: {n: 7}',
    'selectors.yaml': 'selectors: [{name: only, definition: a}]',
    [`${list}.yaml`]: 'packages: [{local: kit}]',
    'kit/dbt_project.yaml': 'name: kit',
    'kit/macros/m.sql': '{% macro twice(n) %}{{ n * 2 }}{% endmacro %}',
    'models/a.sql': "select {{ kit.twice(var('n')) }}",
    'models/b.sql': 'select 1',
  });
  expect((await project.terrace('deps')).code).toBe(0);
  const { code, output } = await terrace(['run', '--selector', 'only'], { cwd: path.join(project.folder, 'models') });
  expect(code, output).toBe(0);
  expect([await project.relations(), await project.query('from a')]).toEqual([{ 'main.a': 'view' }, [[14]]]);
});

test('of both extensions .yml is read, with a warning', async () => {
  const { code, output } = await dbtProject({
    'dbt_project.yaml': '[',
    'home/profiles.yml': BASE_FILES['profiles.yml'],
    'home/profiles.yaml': '[',
  }).terrace('parse', '--profiles-dir', 'home');
  expect([code, output.match(/\S+ is not read/g)]).toEqual([
    0,
    ['dbt_project.yaml is not read', 'profiles.yaml is not read'],
  ]);
});
