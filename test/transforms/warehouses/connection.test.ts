import { spawn } from 'node:child_process';
import { once } from 'node:events';
import path from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { dbtProject } from '../../dbt-project.js';
import { ROOT } from '../../folders.js';

test.each(['build', 'apply'] as const)(
  'two of %s in one process on one file keep both their tables',
  async (command) => {
    const project = dbtProject({
      'models/slow.sql': "{{ config(materialized='table') }} select max(hash(range)) from range(5000000)",
      'models/quick.sql': "{{ config(materialized='table') }} select 1",
    });
    await Promise.all(['slow', 'quick'].map((name) => project.build({ command, select: [name] })));
    expect(Object.keys(await project.relations()).sort()).toEqual(['main.quick', 'main.slow']);
  },
);

test('what a hook or run_query leaves in its session does not reach the next model', async () => {
  const leave = 'create temp table scratch as select 1';
  const project = dbtProject({
    'models/a.sql': `{{ config(pre_hook='${leave}') }} select 1`,
    'models/b.sql': `{% do run_query('${leave}') %} from {{ ref('a') }}`,
    'models/c.sql': `{% do run_query('${leave}') %} from {{ ref('b') }}`,
  });
  expect(await project.statuses({ threads: 1 })).toEqual({ a: 'success', b: 'success', c: 'success' });
});

test('while another program reads the file, show works and build says why it cannot', async () => {
  const project = dbtProject({ 'models/m.sql': 'select 7' });
  await project.build();
  const code = `require('@duckdb/node-api').DuckDBInstance.create(process.argv[1], { access_mode: 'read_only' })
    .then((held) => { console.log('open'); setInterval(() => held, 1000); })`;
  const reader = spawn('node', ['-e', code, path.join(project.folder, 'shop.duckdb')], { cwd: ROOT });
  onTestFinished(() => void reader.kill());
  await once(reader.stdout, 'data');
  expect((await project.terrace('show', '--inline', 'from m')).stdout).toContain('| 7 |');
  expect(await project.terrace('build')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('Close the other one'),
  });
});
