import { cpSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { applying, incremental, ref, table } from '../../transforms/apply/applying.js';
import { scratchFolder, writeFiles } from '../../folders.js';
import { dbt, dump } from './twins.js';

const seed = (...rows: string[]) => ({
  'seeds/s.csv': ['id,v,changed', ...rows.map((row) => `${row}-01 00:00:00`)].join('\n'),
});

test('the first apply adopts what dbt built, and goes on as dbt would', async () => {
  const project = applying({
    ...seed('1,a,2024-01', '2,b,2024-01'),
    'models/log.sql': incremental(`from ${ref('s')}`),
    'models/latest.sql': incremental(`from ${ref('s')}`, "unique_key='id'"),
    'models/counted.sql': table(`select count(*) as n from ${ref('log')}`),
    'models/seen.sql': `from ${ref('history')}`,
    'snapshots/history.sql': `{% snapshot history %}{{ config(unique_key='id', strategy='timestamp', updated_at='changed') }}
      select * from ${ref('s')}{% endsnapshot %}`,
  });
  const build = async (folder: string) => {
    const { code, output } = await dbt(['build'], folder);
    expect(code, output).toBe(0);
  };
  // The file is made here, since dbt's DuckDB may be a later one than Terrace's.
  await project.query('select 1');
  await build(project.folder);

  project.write(seed('2,c,2024-02', '3,d,2024-02'));
  const theirs = scratchFolder();
  cpSync(project.folder, theirs, { recursive: true });
  writeFiles(theirs, { 'target/partial_parse.msgpack': null });
  await Promise.all([build(theirs), project.apply()]);
  expect(await project.query('select n, (select count(*) from history) from counted')).toEqual([[4, 4]]);

  await project.query('drop schema main__terrace cascade');
  const [ours, expected] = await Promise.all(
    [project.folder, theirs].map((folder) => dump(path.join(folder, 'shop.duckdb'))),
  );
  expect(ours).toEqual(expected);
});
