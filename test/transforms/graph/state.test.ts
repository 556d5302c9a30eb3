import { readFileSync, rmSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { dbtProject, PROJECT_YML } from '../../dbt-project.js';

async function withState(files: Record<string, string>, command = 'parse') {
  const project = dbtProject(files);
  expect((await project.terrace(command, '--target-path', 'old')).code).toBe(0);
  const ls = (...flags: string[]) =>
    project.terrace('ls', '-s', 'state:modified', '--state', 'old', '--output', 'name', ...flags);
  const modified = async (...flags: string[]) => (await ls(...flags)).stdout.split('\n').filter(Boolean);
  return { ...project, ls, modified };
}

const WITH_VARS = {
  'dbt_project.yml': `${PROJECT_YML}vars: {days: 7, unused: 1}`,
  'macros/m.sql': "{% macro days() %}{{ var('days') }}{% endmacro %}",
  'models/direct.sql': "select 17, 70 where 1 < {{ var('days') }}",
  'models/branched.sql': 'select 1 {% if is_incremental() %} where 1 < {{ days() }} {% endif %}',
  'models/configured.sql': "{{ config(schema='s' ~ var('days')) }} select 1",
  'models/volatile.sql': "select '{{ invocation_id }}', '{{ run_started_at }}', '{{ target.threads }}'",
};

test('a changed var modifies the nodes whose SQL reads it, and nothing volatile does', async () => {
  const project = await withState(WITH_VARS, 'compile');
  expect(await project.modified('--vars', 'unused: 2', '--threads', '1')).toEqual([]);
  expect(await project.modified('--vars', 'days: 1')).toEqual(['branched', 'direct']);
});

test("a manifest that records no vars, as dbt's, shows one that its compiled SQL has", async () => {
  const project = await withState(WITH_VARS, 'compile');
  const text = readFileSync(path.join(project.folder, 'old/manifest.json'), 'utf8');
  project.write({ 'old/manifest.json': text.replaceAll('terrace_vars', 'other') });
  expect(await project.modified()).toEqual([]);
  expect(await project.modified('--vars', 'days: 1')).toEqual(['direct']);
});

test('a changed macro modifies its callers, through other macros and through the bundled ones', async () => {
  const macros = (text: string) => ({
    'macros/m.sql': `{% macro outer() %}{{ inner() }}{% endmacro %} {% macro inner() %}${text}{% endmacro %}
      {% macro default__type_int() %}${text}{% endmacro %}`,
  });
  const project = await withState({
    ...macros('int'),
    'models/a.sql': 'select 1::{{ outer() }}',
    'models/b.sql': 'select 1::{{ dbt.type_int() }}',
    'models/c.sql': 'select 1::{{ dbt.type_string() }}',
  });
  project.write(macros('bigint'));
  expect(await project.modified()).toEqual(['a', 'b']);
});

const contract = (columns: string, more = '') => ({
  'models/m.yml': `models: [{name: m, config: {materialized: table, contract: {enforced: true}}, columns: [${columns}]${more}}]`,
});
const ID = '{name: id, data_type: varchar(1), constraints: [{type: not_null}]}';

test.each([
  [`${ID}, {name: more, data_type: int}`, undefined],
  [ID.replace('(1)', '(2)'), undefined],
  [ID.replace('varchar(1)', 'int'), 'the column id was varchar(1) and is int'],
  ['{name: id, data_type: varchar(1)}', 'the constraint not_null on id is removed'],
  ['{name: other, data_type: int}', 'the column id is removed'],
])('a contract that becomes %s', async (columns, breakage) => {
  for (const versions of ['', ', versions: [{v: 1}]']) {
    const project = await withState({ 'models/m.sql': 'select 1', ...contract(ID, versions) });
    project.write(contract(columns, versions));
    const { code, stdout, stderr } = await project.ls();
    expect([code, stdout]).toEqual(breakage && versions ? [2, ''] : [0, versions ? 'm.v1\n' : 'm\n']);
    expect(stderr).toEqual(breakage ? expect.stringContaining(breakage) : '');
  }
});

test.each([
  ['2999-01-01', 2],
  ['2001-01-01', 0],
])('removing a version whose contract ends on %s exits with %i', async (date, code) => {
  const project = await withState({
    'models/m.sql': 'select 1',
    ...contract(ID, `, versions: [{v: 1, deprecation_date: ${date}}]`),
  });
  rmSync(path.join(project.folder, 'models'), { recursive: true });
  expect((await project.ls()).code).toBe(code);
});

test('result: selects by the statuses of an earlier run', async () => {
  const project = dbtProject({
    'models/a.sql': 'select nope',
    'models/b.sql': "from {{ ref('a') }}",
    'models/c.sql': 'select 1',
  });
  await project.terrace('build', '--target-path', 'old');
  project.write({ 'models/a.sql': 'select 1' });
  expect(await project.statuses({ command: 'build', select: ['result:error+'], state: 'old' })).toEqual({
    a: 'success',
    b: 'success',
  });
});
