import { existsSync, readdirSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { PROJECT_YML } from '../../dbt-project.js';
import type { Files } from '../../folders.js';
import { applying, FAILING_TEST, incremental, interceptStatements, ref, table } from './applying.js';

const S = ref('s');
const FIRST = { 'seeds/s.csv': 'id,day,v\n1,2024-01-01,a\n2,2024-01-02,b\n3,2024-01-03,c\n,2024-01-01,n\n' };
const SECOND = { 'seeds/s.csv': 'id,day,v\n2,2024-01-02,x\n4,2024-01-03,d\n3,2024-01-03,c\n' };
const WIDER = { 'seeds/s.csv': 'id,day,w\n2.5,2024-01-02,7\n1,2024-01-03,8\n' };
const TIMES = ['dbt_scd_id', 'dbt_updated_at', 'dbt_valid_from', 'dbt_valid_to'];
const WINDOW = { eventTimeStart: '2024-01-01', eventTimeEnd: '2024-01-04' };

const m = (sql: string): Files => ({ 'models/m.sql': sql });
const snapshot = (config: string): Files => ({
  'snapshots/m.sql': `{% snapshot m %}{{ config(unique_key='id', ${config}) }} from ${S} where id > 0 {% endsnapshot %}`,
});
const contract = (name: string, id: string) =>
  `{name: ${name}, config: {contract: {enforced: true}}, columns: [{name: id, data_type: int, constraints: [${id}]}]}`;
const own = (body: string): Files => ({
  'macros/own.sql': `{% materialization own, default %}${body}{% endmaterialization %}`,
  ...m(`{{ config(materialized='own') }} from ${S}`),
});

/** Each has a node `m` over the seed. `later` is the seed's second content. */
const CASES: [name: string, files: Files, later?: Files][] = [
  ['a view', m(`from ${S}`), WIDER],
  ['a table with an index', m(table(`from ${S}`, "indexes=[{'columns': ['id']}]"))],
  [
    'a create_view_as of its own',
    {
      ...m(`from ${S}`),
      'macros/v.sql':
        '{% macro duckdb__create_view_as(relation, sql) %}create view {{ relation }} as {{ sql }};{% endmacro %}',
    },
  ],
  [
    'a hook that writes to its parent',
    {
      ...m(table(`from ${ref('p')}`, `post_hook="update {{ ref('p') }} set v = v || '!'"`)),
      'models/p.sql': incremental(`from ${S}`),
      'models/c.sql': table(`from ${ref('p')} -- ${ref('m')}`),
    },
    {},
  ],
  [
    'a default and a key from hooks',
    m(
      table(
        `select id, v from ${S} where id > 0`,
        `post_hook=["alter table {{ this }} add column z int default 7", "alter table {{ this }} alter v set default 'd'", "create unique index k on {{ this }} (id)", "insert into {{ this }} (id) values (2), (9) on conflict do nothing"]`,
      ),
    ),
  ],
  ['a table named in a string', m(table(`from 's' -- ${S}`))],
  ['a view that becomes a table', m(`from ${S}`), { ...SECOND, ...m(table(`from ${S}`)) }],
  ['a table that becomes a view', m(table(`from ${S}`)), { ...SECOND, ...m(`from ${S}`) }],
  [
    'a table that reads its own last rows',
    m(table(`from ${S} {% if load_relation(this) %} union all from {{ this }} {% endif %}`)),
  ],
  [
    'names that are printed, qualified or built by hand',
    m(
      table(
        `select '${S} {{ this }}' as name, s.v, main.s.id, ${S}.day from {{ ref('s').schema }}.{{ ref('s').name }} where v in (select v from {{ ref('s').name }})`,
      ),
    ),
  ],
  ['a column named like a relation', m(table(`select main.s from (select v as s from ${S}) as main`))],
  [
    'a template that queries its parent',
    m(table(`select '{{ run_query('select max(v) from ' ~ ref('s'))[0][0] if execute }}' as v -- ${S}`)),
  ],
  [
    'the catalog',
    m(
      table(
        `-- ${S}\nselect table_schema, column_name from information_schema.columns where columns.table_name = 's' union all select schema_name, column_name from duckdb_columns() c where c.table_name = 's'`,
      ),
    ),
    WIDER,
  ],
  ['append', m(incremental(`from ${S}`, "incremental_strategy='append'"))],
  ['delete+insert', m(incremental(`from ${S}`, "unique_key='id'"))],
  ['a composite key', m(incremental(`from ${S}`, "unique_key=['id', 'v']"))],
  ['a predicate', m(incremental(`from ${S}`, "unique_key='id', incremental_predicates=['id > 2']"))],
  [
    'a predicate that names the table',
    m(incremental(`from ${S}`, "unique_key='id', incremental_predicates=['m.id > 2']")),
  ],
  ['merge', m(incremental(`from ${S}`, "unique_key='id', incremental_strategy='merge', merge_exclude_columns=['v']"))],
  [
    'a merge that deletes',
    m(
      incremental(
        `from ${S}`,
        "unique_key='id', incremental_strategy='merge', merge_clauses={'when_not_matched_by_source': [{'action': 'delete'}]}",
      ),
    ),
  ],
  ['insert_overwrite', m(incremental(`from ${S}`, "incremental_strategy='insert_overwrite', partition_by='day'"))],
  [
    'microbatch',
    m(
      incremental(
        `from ${S}`,
        "incremental_strategy='microbatch', event_time='day', begin='2024-01-01', batch_size='day'",
      ),
    ),
  ],
  ['new columns', m(incremental(`from ${S}`, "unique_key='day', on_schema_change='append_new_columns'")), WIDER],
  ['columns in sync', m(incremental(`from ${S}`, "unique_key='day', on_schema_change='sync_all_columns'")), WIDER],
  ['a key that is retyped', m(incremental(`from ${S}`, "unique_key='id', on_schema_change='sync_all_columns'")), WIDER],
  [
    'a strategy of its own',
    {
      ...m(incremental(`from ${S}`, "incremental_strategy='own'")),
      'macros/o.sql':
        '{% macro get_incremental_own_sql(a) %}update {{ a.target_relation }} set v = v || (select max(v) from {{ a.temp_relation }}){% endmacro %}',
    },
  ],
  ['a snapshot', snapshot("strategy='check', check_cols='all', hard_deletes='new_record'")],
  [
    'a snapshot with a new column',
    snapshot("strategy='timestamp', updated_at='day', hard_deletes='invalidate'"),
    WIDER,
  ],
  [
    'a hook that deletes first',
    m(
      incremental(
        `from ${S}`,
        `indexes=[{'columns': ['v']}], pre_hook="{% if is_incremental() %}delete from {{ this }} where id = 1{% endif %}"`,
      ),
    ),
  ],
  [
    'hooks that change the table',
    m(
      table(
        `from ${S}`,
        `post_hook=["alter table {{ this }} add column n int", "update {{ this }} set n = id * 2; create index i on {{ this }} (n)", "comment on table {{ this }} is 'a; b'"]`,
      ),
    ),
  ],
  [
    'a hook that writes elsewhere',
    m(
      table(
        `from ${S}`,
        `post_hook=["create table if not exists log (n int)", "insert into log select max(id) from {{ this }}"]`,
      ),
    ),
  ],
  ['a hook that makes a view', m(table(`from ${S}`, `post_hook="create or replace view seen as from {{ this }}"`))],
  [
    'a temporary table from a hook',
    m(table('from picked', `pre_hook="create temp table picked as from {{ ref('s') }}"`)),
  ],
  [
    'a contract and a foreign key',
    {
      ...m(table(`select id from ${S} where id > 0`)),
      'models/k.sql': table(`from ${ref('m')}`),
      'models/p.yml': `models: [${contract('m', '{type: primary_key}')}, ${contract('k', `{type: foreign_key, to: "ref('m')", to_columns: [id]}`)}]`,
    },
  ],
  [
    'a contracted incremental',
    {
      ...m(incremental(`select id from ${S} where id > 0`, "unique_key='id', on_schema_change='fail'")),
      'models/p.yml': `models: [${contract('m', '{type: primary_key}')}]`,
    },
  ],
  [
    'a pointer to the latest version',
    {
      ...m(table(`from ${S}`)),
      'models/p.yml': 'models: [{name: m, config: {latest_version_pointer: {enabled: true}}, versions: [{v: 1}]}]',
    },
  ],
  ['a materialization that hands on', own('{{ return(dbt.materialization_table_default()) }}')],
];

async function compare(files: Files, later: Files, failsFirst: boolean) {
  const all = { ...FIRST, 'models/copy.sql': table(`from ${ref('m')}`), ...files };
  const [applied, built] = [applying(all), applying(all)];
  for (const change of [{}, later]) {
    for (const project of [applied, built]) project.write(change);
    if (failsFirst) {
      const before = await applied.contents();
      applied.write(FAILING_TEST);
      const { results } = await applied.attempt(WINDOW);
      expect(results.filter(({ status }) => status !== 'success').map(({ name }) => name)).toEqual(['always']);
      expect(await applied.contents()).toEqual(before);
      applied.write({ 'tests/always.sql': null });
    }
    await applied.apply(WINDOW);
    await built.build(WINDOW);
    expect(await applied.contents(TIMES)).toEqual(await built.contents(TIMES));
  }
  return applied;
}

describe('a failed apply changes nothing, and the next gives what a build does:', () => {
  test.each(CASES)('%s', async (name, files, later = SECOND) => {
    const project = await compare(files, later, true);
    // What was built downstream saw exactly what was published, times included.
    expect(await project.query('(from m except all from copy) union all (from copy except all from m)'), name).toEqual(
      [],
    );
  });
});

describe('what cannot be staged is named in the plan, and gives what a build does:', () => {
  const dance = `{% set tmp = make_intermediate_relation(this) %}
    {% do run_query(create_view_as(tmp, sql)) %}{% do adapter.drop_relation(this.incorporate(type='view')) %}
    {% do adapter.rename_relation(tmp.incorporate(type='view'), this) %}{{ return({'relations': [this.incorporate(type='view')]}) }}`;
  test.each<[string, Files, RegExp]>([
    [
      'a table of its own',
      own("{% do run_query('create or replace table ' ~ this ~ ' as ' ~ sql) %}{{ return({'relations': []}) }}"),
      /materialization_own_default writes/,
    ],
    ['a view of its own', own(dance), /materialization_own_default writes/],
    [
      'a pre-hook that writes elsewhere',
      m(table('from picked', `pre_hook="create or replace table picked as from {{ ref('s') }}"`)),
      /pre-hook at models\/m.sql:1 writes elsewhere/,
    ],
    [
      'a post-hook whose table is read downstream',
      {
        ...m(table(`from ${S}`, 'post_hook="create or replace table log as from {{ this }}"')),
        'models/reader.sql': table(`from log -- ${ref('m')}`),
      },
      /post-hook .* writes elsewhere/,
    ],
    [
      'a post-hook that comes before one on the table',
      m(
        table(
          `from ${S}`,
          'post_hook=["create or replace table rejects as from {{ this }} where id = 2", "delete from {{ this }} where id = 2"]',
        ),
      ),
      /post-hook .* writes elsewhere/,
    ],
    [
      'a hook after the commit',
      m(table(`from ${S}`, "post_hook=after_commit('create or replace table log as from {{ this }}')")),
      /runs after publishing/,
    ],
    [
      'a template that writes',
      m(`{% do run_query('create or replace table log as select 1') %} from ${S}`),
      /its template writes/,
    ],
  ])('%s', async (_name, files, note) => {
    const project = await compare(files, SECOND, false);
    expect((await project.plan()).changes.find(({ name }) => name === 'm')!.unstaged).toEqual([
      expect.stringMatching(note),
    ]);
  });

  test('and a failure says what it could not undo', async () => {
    const project = applying({ ...FAILING_TEST, ...m(table('select 1', 'pre_hook="create table log (n int)"')) });
    expect((await project.terrace('apply')).stdout).toContain(
      'Nothing was published, apart from what was written outside the stage by m.',
    );
  });
});

test('a test across two models sees the staged one beside the published one', async () => {
  const project = applying({
    'models/a.sql': table('select 1 as id'),
    'models/b.sql': 'select 1 as id',
    'tests/same.sql': `from ${ref('a')} anti join ${ref('b')} using (id)`,
  });
  await project.apply();
  project.write({ 'models/a.sql': table('select 2 as id') });
  expect(await project.attempt()).toMatchObject({ success: false, applied: { published: 'none', leftAlone: 1 } });
  project.write({ 'models/b.sql': 'select 2 as id' });
  expect(await project.apply()).toEqual(['a', 'b', 'same']);
});

test('a warning does not hold back the publishing', async () => {
  const project = applying({ ...m('select 1'), 'tests/t.sql': `{{ config(severity='warn') }} from ${ref('m')}` });
  expect(await project.attempt()).toMatchObject({ success: true, applied: { published: 'all' } });
  expect((await project.attempt({ warnError: true })).success).toBe(false);
});

test('stored failures outlast a failed apply', async () => {
  const project = applying({ ...m('select 7'), 'tests/t.sql': `{{ config(store_failures=true) }} from ${ref('m')}` });
  await project.attempt();
  expect(await project.query('from main_dbt_test__audit.t')).toEqual([[7]]);
});

test('an error has the line and the names that the user wrote', async () => {
  const project = applying({ ...FIRST, ...m(`select 1\nfrom ${S} join ${S} as t using (id)\nwhere nope`) });
  const { stdout } = await project.terrace('apply');
  expect(stdout).toContain('models/m.sql:3:7');
  expect(stdout).not.toContain('terrace_stage');
});

test('a fault that shows only when publishing undoes it all, and points at its hook', async () => {
  const project = applying({ ...FIRST, ...m(`\n${table(`from ${S}`, 'post_hook="insert into nowhere values (1)"')}`) });
  const { results, applied } = await project.attempt();
  expect(results.at(-1)).toMatchObject({
    name: 'm',
    status: 'error',
    message: expect.stringMatching(/Cannot publish main.m.*nowhere[^]*models\/m.sql:2/),
  });
  expect([applied!.published, await project.contents()]).toEqual(['none', { relations: {}, scratch: [] }]);
});

test('the files of an external model are written only when it is published', async () => {
  const project = applying({
    ...FAILING_TEST,
    ...m("{{ config(materialized='external', location='m.csv') }} select 1 as n"),
    'models/copy.sql': table(`from ${ref('m')}`),
  });
  await project.attempt();
  expect(existsSync(path.join(project.folder, 'm.csv'))).toBe(false);
  project.write({ 'tests/always.sql': null });
  await project.apply();
  expect(await project.query('from m, copy')).toEqual([[1, 1]]);
  expect(readdirSync(path.join(project.folder, 'target')).join()).not.toContain('terrace_stage');
});

test('a table function is staged like a view', async () => {
  const project = applying({
    ...FIRST,
    ...m(`{{ config(materialized='table_function', parameters=['n']) }} from ${S} where id = n`),
    'models/two.sql': table(`select v from ${ref('m')}(2)`),
  });
  await project.apply();
  expect(await project.apply()).toEqual([]);
  project.write(SECOND);
  await project.apply();
  expect(await project.query('select two.v, m.v from two, m(2) m')).toEqual([['x', 'x']]);
});

test('comments that were added by hand survive a rebuild', async () => {
  const project = applying({ ...FIRST, ...m(`from ${S}`) });
  await project.apply();
  await project.query(
    "comment on table s is 'T'; comment on column s.id is 'it''s'; comment on column s.v is 'gone'; comment on view m is 'V'",
  );
  project.write(WIDER);
  await project.apply();
  const all = ['tables', 'views', 'columns'].map(
    (kind) => `select comment from duckdb_${kind}() where comment is not null`,
  );
  expect(await project.query(all.join(' union all '))).toEqual([['T'], ['V'], ["it's"]]);
});

test('on-run-end hooks are told that what was not published was skipped', async () => {
  const hook = `${PROJECT_YML}on-run-end: ["{{ log(results | map(attribute='status') | sort | join('+'), info=true) if execute }}"]`;
  expect(
    (await applying({ ...FAILING_TEST, ...m('select 1'), 'dbt_project.yml': hook }).terrace('apply')).stdout,
  ).toContain('fail+skipped');
});

test('on-run-end hooks find what was published', async () => {
  const hook = `${PROJECT_YML}on-run-end: ["{{ log('found ' ~ load_relation(ref('m')), info=true) if execute }}"]`;
  expect((await applying({ ...m('select 1'), 'dbt_project.yml': hook }).terrace('apply')).stdout).toContain(
    'found "shop"',
  );
});

test('a default that was added by hand is in the rows that children see', async () => {
  const project = applying({
    ...FIRST,
    ...m(incremental(`from ${S}`, "on_schema_change='append_new_columns'")),
    'models/copy.sql': table(`from ${ref('m')}`),
  });
  await project.apply();
  await project.query('alter table m add column tag uuid default uuid()');
  await project.apply();
  expect(await project.query('select count(*) from m join copy using (tag)')).toEqual([[8]]);
});

test('a function that a hook makes reads what is published, after a success and after a failure', async () => {
  const project = applying({
    ...m(table('select 1', 'post_hook="create or replace macro top() as table from {{ this }}"')),
  });
  await project.apply();
  project.write({
    ...FAILING_TEST,
    ...m(table('select 2', 'post_hook="create or replace macro top() as table from {{ this }}"')),
  });
  expect(await project.query('from top()')).toEqual([[1]]);
  await project.attempt();
  expect(await project.query('from top()')).toEqual([[1]]);
});

test('the plan names a read that goes past the stage, through a view or function of the warehouse', async () => {
  const project = applying({ ...FIRST, 'models/raw.yml': 'sources: [{name: main, tables: [{name: outer_view}]}]' });
  await project.apply();
  await project.query('create macro inner_rows() as table from s; create view outer_view as from inner_rows()');
  project.write({ ...SECOND, ...m("from {{ source('main', 'outer_view') }}") });
  expect((await project.plan()).changes.find(({ name }) => name === 'm')!.unstaged).toEqual([
    expect.stringMatching(/through outer_view.* reads s as it was last published/),
  ]);
});

test('the files of an external model are written at once for a source that reads them, and again if they go', async () => {
  const exported = (n: number) => m(`{{ config(materialized='external', location='m.parquet') }} select ${n} as n`);
  const project = applying({
    ...exported(1),
    'models/raw.yml': 'sources: [{name: files, tables: [{name: m, meta: {external_location: m.parquet}}]}]',
    'models/reader.sql': table(`from {{ source('files', 'm') }} -- ${ref('m')}`),
  });
  await project.apply();
  project.write(exported(2));
  await project.apply();
  expect(await project.query('from reader')).toEqual([[2]]);
  project.write({ 'm.parquet': null });
  expect((await project.planned()).m).toBe('rebuild: its files cannot be read');
});

test.each([
  [`from query_table('s') -- ${S}`, 'query_table'],
  [`{{ config(pre_hook="set search_path = 'main'") }} from ${S}`, 'each name that has no schema'],
])('a read that cannot be pointed at the stage gets a warning: %s', async (sql, name) => {
  const project = applying({ ...FIRST, ...m(table(sql)) });
  await project.build({ select: ['s'] });
  expect((await project.terrace('apply')).stdout).toContain(`Warning: m reads ${name} as it is published`);
});

test('retry after a failed apply applies again', async () => {
  const project = applying({ ...FAILING_TEST, ...m('select 1'), 'models/other.sql': 'select 1' });
  await project.terrace('apply', '--exclude', 'other');
  expect((await project.terrace('retry')).stdout).toContain('Nothing was published');
  project.write({ 'tests/always.sql': 'select 1 where false' });
  await project.terrace('retry');
  expect(await project.relations()).toEqual({ 'main.m': 'view' });
});

test.each([
  ['append', m(incremental('from {{ ref("rows") }}'))],
  ['delete+insert', m(incremental('from {{ ref("rows") }}', "unique_key='id'"))],
  ['merge', m(incremental('from {{ ref("rows") }}', "unique_key=['id', 'v'], incremental_strategy='merge'"))],
  [
    'insert_overwrite',
    m(incremental('from {{ ref("rows") }}', "incremental_strategy='insert_overwrite', partition_by='id'")),
  ],
  [
    'a snapshot',
    {
      'snapshots/m.sql': `{% snapshot m %}{{ config(unique_key='id', strategy='check', check_cols='all') }} from ${ref('rows')}{% endsnapshot %}`,
    },
  ],
])('with %s, the rows that an apply writes do not grow with the history', async (_name, files) => {
  const rows = (count: number, v: number) => ({
    'models/rows.sql': `select range as id, ${v} as v from range(${count})`,
  });
  const project = applying({ ...files, ...rows(10_000, 0), 'tests/t.sql': `from ${ref('m')} where id < 0` });
  await project.apply();
  project.write(rows(3, 1));
  const sessions = new Set<object>();
  let written = 0;
  interceptStatements((_sql, session) => {
    if (sessions.has(session)) return;
    sessions.add(session);
    const query = session.query.bind(session);
    session.query = async (sql) => {
      const result = await query(sql);
      written += result.written ?? 0;
      return result;
    };
  });
  expect(await project.apply()).toContain('m');
  expect(written).toBeGreaterThan(5);
  expect(written).toBeLessThan(100);
});
