import { cpSync, existsSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder, writeFiles, type Files } from '../folders.js';
import { mustRun, runProgram } from '../programs.js';
import { stackApp, TERRAFORM } from './stack.js';

const COUNTER = { 'models/runs.sql': "{{ config(materialized='incremental') }} select 1 as n" };
const NO_CHANGES = 0;
const CHANGES = 2;

test('cdktf deploy builds the models, and cdktf diff lists those added, changed and removed', async () => {
  const app = stackApp("new Transforms(stack, 'models', { projectDir: 'my dbt' })", {
    'models/kept.sql': 'select 1 as n',
    'models/edited.sql': 'select 1',
    'models/through_macro.sql': 'select {{ one() }}',
    'models/dropped.sql': 'select 1',
    'macros/one.sql': '{% macro one() %}1{% endmacro %}',
  });
  const deploy = await app.cdktf('deploy', '--auto-approve');
  expect(deploy.code, deploy.output).toBe(0);
  expect(await app.query('from kept')).toEqual([[1]]);

  app.write({
    'models/edited.sql': 'select 2',
    'models/dropped.sql': null,
    'models/added.sql': "{{ config(materialized='table') }} select 1",
    'macros/one.sql': '{% macro one() %}1.0{% endmacro %}',
  });
  const { output } = await app.cdktf('diff');
  const listed = [...output.matchAll(/([-+~]) "?(\w+)"? += "(?:view|table) /g)].map(
    ([, sign, name]) => `${sign} ${name}`,
  );
  expect(listed, output).toEqual(['+ added', '- dropped', '~ edited', '~ through_macro']);
});

test('a broken project stops cdktf deploy at synth, with no stack trace', async () => {
  const app = stackApp("new Transforms(stack, 'models', { projectDir: 'my dbt' })", {
    'models/m.sql': "from {{ ref('gone') }}",
  });
  const { code, output } = await app.cdktf('deploy', '--auto-approve');
  expect(code).toBe(1);
  expect(output).toContain('models/m.sql:1:9');
  expect(output).not.toMatch(/\.js:\d/);
  expect(existsSync(path.join(app.folder, 'terraform.data.tfstate'))).toBe(false);
});

test('the runner runs in each apply, between what it depends on and what depends on it', async () => {
  const node = (code: string) =>
    `provisioners: [{ type: 'local-exec', interpreter: ['node', '-e'], command: "${code}" }]`;
  const app = stackApp(
    `const load = new cdktf.DataResource(stack, 'load', { ${node("setTimeout(() => fs.writeFileSync('../../../my dbt/in.csv', 'n\\\\n7'), 1500)")} });
     const models = new Transforms(stack, 'models', { projectDir: 'my dbt', dependsOn: [load] });
     new cdktf.DataResource(stack, 'after', { dependsOn: [models], ${node("fs.statSync('../../../my dbt/shop.duckdb')")} })`,
    { 'models/runs.sql': "{{ config(materialized='incremental') }} from 'in.csv'" },
  );
  for (const rows of [[[7]], [[7], [7]]]) {
    const { code, output } = await app.terraform('apply');
    expect(code, output).toBe(0);
    expect(await app.query('from runs')).toEqual(rows);
  }
});

test('with runOnlyOnChange the plan is empty until a file, a var or another resource changes', async () => {
  const app = stackApp(
    `const other = new cdktf.DataResource(stack, 'other', { input: { value: process.env.OTHER ?? 'a' } });
     const vars = { plain: process.env.PLAIN ?? 'a', other: cdktf.Fn.lookup(other.output, 'value') };
     new Transforms(stack, 'models', { projectDir: 'my dbt', vars, runOnlyOnChange: true })`,
    COUNTER,
  );
  expect((await app.terraform('apply')).code).toBe(0);
  expect((await app.terraform('plan')).code).toBe(NO_CHANGES);
  const replaced = /\(models\/run\) must be replaced|models_run_\w+ must be replaced/;
  expect((await app.terraform('plan', { PLAIN: 'b' })).output).toMatch(replaced);
  expect((await app.terraform('plan', { OTHER: 'b' })).output).toMatch(replaced);
  app.write({ 'tests/more.sql': 'select 1 where false' });
  expect((await app.terraform('plan')).output).toMatch(replaced);
});

test.each([
  ['model', { 'models/m.sql': "{{ config(materialized='table') }} select n::int from 'in.csv'" }],
  ['test', { 'tests/t.sql': "from 'in.csv' where n::text = 'x'" }],
])('a failed %s fails the deploy, and the next one runs again', async (_kind, files) => {
  const app = stackApp("new Transforms(stack, 'models', { projectDir: 'my dbt', runOnlyOnChange: true })", {
    ...COUNTER,
    ...files,
    'in.csv': 'n\nx\n',
  });
  expect((await app.terraform('apply')).code).toBe(1);
  expect((await app.terraform('plan')).code).toBe(CHANGES);
  app.write({ 'in.csv': 'n\n1\n' });
  expect((await app.terraform('apply')).code).toBe(0);
  expect(await app.query('select count(*) from runs')).toEqual([[1]]);
});

test.each(['JSON', 'HCL'])(
  'in %s, text from the stack or another resource reaches the project as given',
  async (form) => {
    const text = 'a "b" \'c\' \\n $(d) `e` ${f} $${g} %{h} %%{i} e\u0301 😀\n\t$';
    const app = stackApp(
      `const text = process.env.TEXT;
     const variable = (name, type) => new cdktf.TerraformVariable(stack, name, { type });
     const late = variable('text', 'string').stringValue;
     new Transforms(stack, 'models', {
       projectDir: 'my dbt',
       target: 'it is \${x}',
       connection: { type: 'duckdb', path: variable('file', 'string').stringValue },
       environment: { NOTE: '\${a} $\${b} %{c} $' + late },
       vars: { all: { z: text, late, mixed: '$' + late + '!', n: variable('n', 'number').numberValue,
         list: variable('list', 'list(string)').listValue, small: 1e-7, yes: 'yes', none: null } },
     })`,
      {
        'profiles.yml': null,
        'models/${odd} %{name}.sql': 'select 1',
        'models/m.sql': `{% set all = [var('all'), env_var('NOTE'), target.name] %}
        select '{{ dbt.escape_single_quotes(tojson(all)) }}'`,
      },
    );
    const late = text.normalize();
    const env = { TEXT: text, TF_VAR_text: late, TF_VAR_file: 'shop.duckdb', TF_VAR_n: '2', TF_VAR_list: '["a"]' };
    const { code, output } = await app.terraform('apply', {
      ...env,
      ...(form === 'HCL' && { SYNTH_HCL_OUTPUT: 'true' }),
    });
    expect(code, output).toBe(0);
    expect(app.read(`cdktf.out/stacks/data/${form === 'HCL' ? 'cdk.tf' : 'cdk.tf.json'}`)).toContain('TERRACE_VARS');
    const all = { z: text, late, mixed: `$${late}!`, n: 2, list: ['a'], small: 1e-7, yes: 'yes', none: null };
    const [[json]] = (await app.query('from m')) as [[string]];
    expect(JSON.stringify(JSON.parse(json))).toBe(JSON.stringify([all, `\${a} $\${b} %{c} $${late}`, 'it is ${x}']));
  },
);

test.each([`it's "a" #1 %41 \${x} [b]`, 'cafe\u0301'])('a project deploys from the folder %s', async (name) => {
  const given = JSON.stringify(name);
  const app = stackApp(
    `new Transforms(stack, 'models', { projectDir: ${given}, environment: { NOTE: ${given} } })`,
    { [`models/${name}/m.SQL`]: "select '{{ dbt.escape_single_quotes(env_var('NOTE')) }}'" },
    name,
  );
  const { code, output } = await app.terraform('apply', { LC_ALL: 'tr_TR.UTF-8', TZ: 'Pacific/Kiritimati' });
  expect(code, output).toBe(0);
  expect(await app.query('from m')).toEqual([[name]]);
});

test('a secret is in no synthesized file, state or output', async () => {
  const app = stackApp(
    `new Transforms(stack, 'models', { projectDir: 'my dbt', runOnlyOnChange: true,
       connection: { type: 'duckdb', settings: { threads: "{{ env_var('DBT_ENV_SECRET_KEY') }}" } } })`,
    COUNTER,
  );
  const { output } = await app.terraform('apply', { DBT_ENV_SECRET_KEY: 'hunter2' });
  expect(output).toContain('*****');
  expect(output + app.read('cdktf.out/stacks/data/cdk.tf.json') + app.read('terraform.data.tfstate')).not.toContain(
    'hunter2',
  );
});

test('a saved plan applies from another path, and is refused once the files have changed', async () => {
  const app = stackApp(
    "new cdktf.LocalBackend(stack, { path: 'state' }); new Transforms(stack, 'models', { projectDir: 'my dbt' })",
    {
      'models/m.sql': 'select 1',
      'macros/m.sql': '',
    },
  );
  const inStack = (folder: string) => ({ cwd: path.join(folder, 'cdktf.out/stacks/data') });
  await app.terraform('plan');
  await mustRun(TERRAFORM, ['plan', '-out=saved'], inStack(app.folder));
  const applyCopy = async (files: Files) => {
    const folder = scratchFolder();
    cpSync(app.folder, folder, { recursive: true });
    writeFiles(path.join(folder, 'my dbt'), files);
    const result = await runProgram(TERRAFORM, ['apply', 'saved'], inStack(folder));
    return { ...result, isBuilt: existsSync(path.join(folder, 'my dbt/shop.duckdb')) };
  };
  const refused = { code: 1, isBuilt: false, output: expect.stringContaining('have changed since this plan was made') };
  for (const files of [
    { 'models/m.sql': 'select 2' },
    { 'seeds/new.csv': 'a\n1' },
    { 'macros/m.sql': null },
  ] as Files[])
    expect(await applyCopy(files)).toMatchObject(refused);
  expect(await applyCopy({ 'README.md': 'Notes', 'models/notes.txt': '' })).toMatchObject({ code: 0, isBuilt: true });
  expect(existsSync(path.join(app.folder, 'my dbt/shop.duckdb'))).toBe(false);
});

test('cdktf diff marks a breaking change, which deploys only with consent, and cdktf destroy keeps the data', async () => {
  const orders = (...columns: string[]) => ({
    'models/orders.sql': `select ${columns.map((name) => `1 as ${name}`)}`,
    'models/p.yml': `models: [{name: orders, config: {contract: {enforced: true}}, columns: [${columns.map((name) => `{name: ${name}, data_type: int}`)}]}]`,
  });
  const app = stackApp(
    "new Transforms(stack, 'models', { projectDir: 'my dbt', runOnlyOnChange: true, allowBreaking: process.env.ALLOW?.split(',') })",
    orders('id'),
  );
  await app.terraform('apply');
  app.write(orders('id', 'amount'));
  expect((await app.terraform('apply')).output).not.toMatch(/breaking/i);

  app.write(orders('id'));
  const { output } = await app.cdktf('diff');
  expect(output).toMatch(/- "orders column amount" += "promised as int"/);
  expect(output).toContain('BREAKING change to orders: the column amount is removed.');
  expect(await app.terraform('apply')).toMatchObject({ code: 1, output: expect.stringContaining('needs consent') });
  expect(await app.query('from orders')).toEqual([[1, 1]]);
  expect((await app.terraform('apply', { ALLOW: 'orders' })).code).toBe(0);
  expect((await app.terraform('plan', { ALLOW: 'orders' })).code).toBe(NO_CHANGES);

  app.write({ 'models/orders.sql': null, 'models/p.yml': null });
  expect((await app.terraform('plan')).output).toContain('BREAKING change to orders: its relation is dropped');
  expect((await app.cdktf('destroy', '--auto-approve')).code).toBe(0);
  expect(await app.query('from orders')).toEqual([[1]]);
});
