import { describe, expect, test } from 'vitest';
import { dbtProject } from '../../dbt-project.js';

const snapshot = (config: string) =>
  dbtProject({
    'snapshots/s.sql': `{% snapshot s %}{{ config(unique_key='k', ${config}) }}
      select k::int as k, v, t::timestamp as t from (values {{ var('rows') }}) as given(k, v, t) where v <> ''
    {% endsnapshot %}`,
  });
const rows = (...tuples: string[]) => ({ vars: JSON.stringify({ rows: tuples.map((each) => `(${each})`).join() }) });
const CHECK = "strategy='check', check_cols='all'";
const BY_TIME = "strategy='timestamp', updated_at='t'";

test("a version's id and times are dbt's", async () => {
  const project = snapshot(BY_TIME);
  await project.build(rows("1, 'a', '2024-01-01'"));
  await project.build(rows("1, 'b', '2024-01-02'"));
  const same = "dbt_scd_id = md5('1|' || t) and dbt_valid_from = t and dbt_updated_at = t";
  expect(await project.query(`select v, ${same}, dbt_valid_to::date::text from s order by t`)).toEqual([
    ['a', true, '2024-01-02'],
    ['b', true, null],
  ]);
});

describe.each([CHECK, BY_TIME])('with %s', (strategy) => {
  test.each([
    ['ignore', 'a open'],
    ['invalidate', 'a closed,a open'],
    ['new_record', 'a closed,a closed,a open'],
  ])('and hard_deletes %s, a row goes and returns, and no rerun adds anything', async (mode, history) => {
    const project = snapshot(`${strategy}, hard_deletes='${mode}'`);
    const [kept, going] = ["null, 'no key', '2024-01-01'", "1, 'a', '2024-01-01'"];
    for (const given of [rows(kept, going), rows(kept), rows(kept, going)]) {
      await project.build(given);
      const before = await project.query('from s order by all');
      await project.build({ ...given, fullRefresh: true });
      expect(await project.query('from s order by all')).toEqual(before);
    }
    const states = "select v || if(dbt_valid_to is null, ' open', ' closed') from s where k = 1 order by all";
    expect((await project.query(states)).join()).toBe(history);
    expect(await project.query('select count(*) from s where k is null')).toEqual([[1]]);
  });
});

test('two rows with one key are refused before anything is written', async () => {
  const project = snapshot(CHECK);
  const twins = rows("1, 'b', null", "1, 'c', null", "2, 'd', null");
  expect((await project.run(twins)).results[0]!.message).toMatch(/2 rows .* have the key \(1\)[^]*snapshots\/s.sql:1/);
  expect(await project.relations()).toEqual({});
  await project.build(rows("1, 'a', null"));
  expect((await project.run({ ...twins, failingRows: false })).results[0]!.message).toContain('have one key');
  expect(await project.query('select v from s')).toEqual([['a']]);
});

test('a table that is not a history of this form is left alone', async () => {
  const project = snapshot(`${CHECK}, hard_deletes=var('mode', 'ignore')`);
  await project.build(rows("1, 'a', null"));
  const { results } = await project.run({ vars: JSON.stringify({ rows: "(1, 'b', null)", mode: 'new_record' }) });
  expect(results[0]!.message).toMatch(/has no column dbt_is_deleted[^]*Add it as text/);
  expect(await project.query('select v from s')).toEqual([['a']]);
});
