import { expect, test } from 'vitest';
import { dbtProject, PROJECT_YML } from '../../dbt-project.js';

const CONTRACTS = {
  'models/teams.sql': "select {{ var('id', 1) }} as id {{ var('more', '') }}",
  'models/members.sql': "select id as team from {{ ref('teams') }}",
  'models/shop.yml': `
models:
  - name: teams
    description: "It's $$ -- text"
    config: {materialized: table, contract: {enforced: true}, persist_docs: {relation: true}}
    columns:
      - {name: id, data_type: int, constraints: [{type: primary_key}]}
  - name: members
    config: {materialized: table, contract: {enforced: true}}
    columns:
      - {name: team, data_type: int, constraints: [{type: foreign_key, to: "ref('teams')", to_columns: [id]}]}
`,
};
const KEYS = "select count(*) from duckdb_constraints() where constraint_type = 'FOREIGN KEY'";

test('a broken contract names every fault, and writes nothing', async () => {
  const project = dbtProject(CONTRACTS);
  await project.build();
  const { results } = await project.run({ vars: `{id: "'a'", more: ", 1 as extra"}` });
  expect(results[0]!.message).toMatchInlineSnapshot(`
    "teams does not keep its contract:
      - id is INTEGER in the contract, and VARCHAR in the model
      - extra is INTEGER in the model, and missing in the contract
      at models/shop.yml:7:9
      7 |       - {name: id, data_type: int, constraints: [{type: primary_key}]}
        |         ^
    Cast, add or remove the column in the model, or change the contract."
  `);
  expect(
    await project.query(`select id, (${KEYS}), comment from teams, duckdb_tables() where table_name = 'teams'`),
  ).toEqual([[1, 1, "It's $$ -- text"]]);
});

test('a table that a foreign key refers to is replaced only along with the referrer', async () => {
  const project = dbtProject(CONTRACTS);
  await project.build();
  const alone = await project.run({ select: ['teams'], vars: '{id: 2}' });
  expect(alone.results[0]!.message).toMatch(/foreign key of members[^]*Select members as well/);
  await project.build({ vars: '{id: 2}' });
  expect(await project.query(`select team, (${KEYS}) from members`)).toEqual([[2, 1]]);
});

test('a package that restricts access lends only its public models', async () => {
  const project = dbtProject({
    'dbt_packages/core/dbt_project.yml': 'name: core\nrestrict-access: true',
    'dbt_packages/core/models/open.sql': "{{ config(access='public') }} from {{ ref('inner_one') }}",
    'dbt_packages/core/models/inner_one.sql': 'select 1',
    'models/m.sql': "from {{ ref(var('read')) }}",
  });
  expect((await project.terrace('ls', '--vars', '{read: open}')).code).toBe(0);
  expect((await project.terrace('ls', '--vars', '{read: inner_one}')).stderr).toContain(
    'protected in the package core',
  );
});

const DEPRECATED = {
  'models/pay_v1.sql': 'select 1 as v',
  'models/pay.sql': 'select 2 as v',
  'models/m.sql': "from {{ ref('pay', v=1) }} union all from {{ ref('pay') }}",
  'models/shop.yml': 'models:\n  - name: pay\n    versions: [{v: 1, deprecation_date: 2999-01-01}, {v: 2}]',
};

test('a ref reaches the latest version or the one it names, and is told of a deprecation', async () => {
  const project = dbtProject(DEPRECATED);
  expect((await project.terrace('run')).stdout).toMatch(
    /m refers to pay.v1, which will be deprecated on 2999-01-01[^]*version 2/,
  );
  expect(await project.query('from m order by v')).toEqual([[1], [2]]);
});

test.each([
  ['{error: [UpcomingReferenceDeprecation]}', 2, true],
  ['{error: all, warn: [UpcomingReferenceDeprecation]}', 0, true],
  ['{silence: [UpcomingReferenceDeprecation]}', 0, false],
  ['{include: [NothingToDo]}', 0, true],
])('--warn-error-options %s', async (options, code, shown) => {
  const result = await dbtProject(DEPRECATED).terrace('--warn-error-options', options, 'ls');
  expect([result.code, result.stderr.includes('deprecated')]).toEqual([code, shown]);
});

test('a likely slip in a key gets its line and the fix, and a key of the project’s own gets nothing', async () => {
  const { code, stderr } = await dbtProject({
    'dbt_project.yml': `${PROJECT_YML}models:\n  +uniqe_key: id\n  +owner_team: data`,
    'models/a.sql': "select 1 as id\n{{ config(materialised='table') }}",
    'models/b.sql': 'select 1 as id',
    'models/shop.yml': `models:
  - name: b
    materialized: table
    colums: []
    columns:
      - name: id
        data_tests:
        - unique:
        severity: warn`,
  }).terrace('ls');
  expect(code).toBe(0);
  expect(stderr).toMatchInlineSnapshot(`
    "Warning: 'materialized' means nothing here.
      at models/shop.yml:3:5
      3 |     materialized: table
        |     ^
    Put it under 'config:'.
    Warning: 'colums' means nothing here.
      at models/shop.yml:4:5
      4 |     colums: []
        |     ^
    Did you mean 'columns'?
    Warning: 'severity' means nothing here.
      at models/shop.yml:9:9
      9 |         severity: warn
        |         ^
    If it belongs to the test above, indent it under that test.
    Warning: 'uniqe_key' is not one of dbt's configs, so it has no effect.
      at dbt_project.yml:4:3
      4 |   +uniqe_key: id
        |   ^
    Did you mean 'unique_key'?
    Warning: 'materialised' is not one of dbt's configs, so it has no effect.
      at models/a.sql:2:11
      2 | {{ config(materialised='table') }}
        |           ^
    Did you mean 'materialized'?
    "
  `);
});

test('a block of text that ends a property file has no final line break, as in dbt', async () => {
  const project = dbtProject({
    'models/a.sql': "{{ config(persist_docs={'relation': true, 'columns': true}) }} select 1 as id",
    'models/shop.yml':
      'models:\n  - name: a\n    description: >\n      first\n    columns:\n      - name: id\n        description: >\n          last\n',
  });
  await project.build();
  const comments =
    "select v.comment, c.comment from duckdb_views() v join duckdb_columns() c on c.table_name = v.view_name where view_name = 'a'";
  expect(await project.query(comments)).toEqual([['first\n', 'last']]);
});
