import { readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { applying, IN_UTC, incremental, ref } from './applying.js';

const FILES = {
  'profiles.yml': IN_UTC,
  'seeds/s.csv': 'n\n1\n',
  'models/v.sql': `from ${ref('s')}`,
  'models/log.sql': incremental(
    `from ${ref('v')} {% if is_incremental() %} except from {{ this }} {% endif %}`,
    "on_schema_change='fail'",
  ),
  'snapshots/h.sql': `{% snapshot h %}{{ config(unique_key='n', strategy='check', check_cols='all') }} from ${ref('s')}{% endsnapshot %}`,
  'models/p.yml': `models: [{name: log, config: {contract: {enforced: true}}, columns: [{name: n, data_type: int, data_tests: [unique]}]}]`,
};

/** Each file in ledgers/ has the rows that a release wrote for this project. They are never edited. */
async function withLedger(file: string) {
  const project = applying(FILES);
  await project.apply();
  const rows = readFileSync(path.join(import.meta.dirname, 'ledgers', file), 'utf8');
  project.write({ 'rows.json': rows });
  const from = `read_json('${project.folder}/rows.json', columns = {kind: 'text', id: 'text', body: 'json'})`;
  await project.query(`delete from main__terrace.ledger; insert into main__terrace.ledger from ${from}`);
  return project;
}

test('a ledger of format 1 still says that nothing has changed, and what is ours', async () => {
  const project = await withLedger('format-1.jsonl');
  expect(await project.planned()).toEqual({});
  project.write({ 'models/p.yml': null, 'models/log.sql': null, 'models/v.sql': null });
  expect(await project.planned()).toEqual({ v: expect.stringMatching(/^drop/), log: expect.stringMatching(/^keep/) });
});
