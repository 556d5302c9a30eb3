import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { terrace } from '../../dbt-project.js';
import { writeFiles } from '../../folders.js';
import { askDbt, everything, type Request } from './everything.js';

const SELECT = `+orders | 1+report stg_people+1 | @stg_people | stg_* | staging.stg_* *.marts.* | shop.marts | prices
  prices.v1 prices_v3 | extra | board revenue has_one | models/staging | path:models | models/marts/marts.yml | path:models/*/stg_*
  report.sql people.csv | file:semantic file:models.yml | tag:nightly,config.materialized:table source:raw+1 | tag:sa* tag:shown tag:unit tag:top
  tag:landed tag:money | source:shop.raw.sales source:plain | config.meta.owner:data,config.on_schema_change:ignore,config.access:protected
  config.unique_key:id config.severity:WARN | config.contract.enforced:true config.event_time:at | config.meta.tier:1 config.tags:unit
  package:extra | package:this,resource_type:seed | group:fin* | access:public access:private | +exposure:board | +metric:shop.per_sale
  semantic_model:sold+ | +saved_query:* | unit_test:has_one | test_name:unique test_name:counts*
  test_type:generic | test_type:singular test_type:unit | test_type:data | version:latest | version:old version:prerelease | version:none
  selector:keyed+1 codes | selector:*ed,tag:staged | nothing | orders,report`;

const MODES = ['eager', 'cautious', 'buildable', 'empty'];
const OTHERS = [
  '',
  '--target prod',
  '--target prod --exclude tag:checked',
  '--models marts',
  '--resource-type all --output name',
  '--resource-type analysis seed --output path',
  '--exclude-resource-type test metric',
  '-s inlined source:plain board weekly sold next_one people --output json --indirect-selection empty --output-keys name resource_type package_name original_file_path unique_id source_name alias config tags depends_on direct_parents',
  '-s orders,resource_type:model --output json --output-keys name config.materialized config.meta.owner nope checksum',
  '--selector keyed -s orders',
  ...'short keyed full needs combined careful inherited grown'.split(' ').map((name) => `--selector ${name}`),
  ...MODES.flatMap((mode) =>
    [
      '-s orders',
      '-s orders spine',
      '-s 1+orders',
      '-s marts --exclude spine stg_sales',
      '--exclude orders',
      '--selector pair',
    ].map((flags) => `${flags} --indirect-selection ${mode}`),
  ),
];

async function expectSameLists(requests: Request[]) {
  const answers = await askDbt(requests.map((request) => ({ ...request, args: [...request.args, '--no-write-json'] })));
  for (const [index, { cwd, args, env = {} }] of requests.entries()) {
    const { lines, error, events } = answers[index]!;
    const { code, stdout, stderr } = await terrace([...args, '--no-write-json'], { cwd, env });
    const read = (line: string) =>
      line.startsWith('{') ? { ...JSON.parse(line), meta: undefined, relation_name: undefined } : line;
    const label = `${args.join(' ')}\n${error ?? ''}${code ? stderr : ''}`;
    expect.soft(stdout.split('\n').filter(Boolean).map(read), label).toEqual(lines.map(read));
    expect
      .soft([code, error, stderr.includes('matches nothing'), stderr.includes('breaking change')], label)
      .toEqual([0, null, events.includes('NoNodesForSelectionCriteria'), events.includes('UnversionedBreakingChange')]);
  }
}

test("selectors pick dbt's nodes, in dbt's order", async () => {
  const cwd = everything();
  const artifact = (schema: string, results: object[]) =>
    JSON.stringify({
      metadata: { dbt_schema_version: `https://schemas.getdbt.com/dbt/${schema}.json` },
      results,
      elapsed_time: 0,
      args: {},
    });
  const timed = { timing: [], thread_id: '', execution_time: 0, adapter_response: {} };
  const result = (id: string, status: string) => ({
    ...timed,
    unique_id: id,
    status,
    message: null,
    failures: null,
    compiled: null,
    compiled_code: null,
    relation_name: null,
  });
  const loaded = (name: string, year: number) => ({
    ...{ ...timed, unique_id: `source.shop.${name}`, status: 'pass', criteria: {}, max_loaded_at_time_ago_in_s: 0 },
    ...{ max_loaded_at: `${year}-01-01T00:00:00+00:00`, snapshotted_at: '2025-01-01T00:00:00+00:00' },
  });
  writeFiles(cwd, {
    'old/run_results.json': artifact('run-results/v6', [
      result('model.shop.orders', 'error'),
      result('test.shop.alone', 'fail'),
    ]),
    'old/sources.json': artifact('sources/v3', [loaded('raw.sales', 2020), loaded('raw.unused', 2020)]),
    'target/sources.json': artifact('sources/v3', [
      loaded('raw.sales', 2021),
      loaded('raw.unused', 2020),
      loaded('plain.t', 2000),
    ]),
  });
  const ls = (flags: string, env = {}) => ({ cwd, args: ['ls', ...flags.split(' ').filter(Boolean)], env });
  await expectSameLists([
    ...SELECT.split(/[|\n]/).map((selectors) => ls(`-s ${selectors}`)),
    ...OTHERS.map((flags) => ls(flags)),
    ls('-s result:error+1 result:fail --state old'),
    ls('-s source_status:fresher+1', { DBT_STATE: 'old' }),
    ls('-s orders', { DBT_INDIRECT_SELECTION: 'cautious', DBT_EXCLUDE_RESOURCE_TYPES: 'unit_test' }),
    ls('', { DBT_RESOURCE_TYPES: 'seed snapshot' }),
  ]);
});

/** A file, a text in it, and what takes its place. Each changes another node, so that they can be made together. */
const EDITS = [
  ['models/spine.sql', '1 as', '2 as'],
  ['models/inlined.sql', "'ephemeral'", "'view'"],
  ['models/models.yml', 'v: 3', 'v: 3\n        config: { alias: third }'],
  ['models/models.yml', 'tags: [priced]', 'tags: [other]'],
  ['models/models.yml', 'Visits.', 'Calls.'],
  ['models/models.yml', 'label: Top', 'label: Peak'],
  ['models/staging/sources.yml', 'count: 9000', 'count: 9001'],
  ['models/staging/sources.yml', 'database: shop', 'database: other'],
  ['models/marts/marts.yml', "It's the key.", 'The key.'],
  ['models/marts/marts.yml', 'data_type: timestamp', 'data_type: date'],
  ['models/marts/marts.yml', 'access: private', 'access: protected'],
  ['models/marts/marts.yml', 'severity: error', 'severity: warn'],
  ['models/marts/marts.yml', 'type: dashboard', 'type: ml'],
  ['models/marts/semantic.yml', 'Each week.', 'Weekly.'],
  ['models/marts/semantic.yml', 'label: Growth', 'label: Rise'],
  ['snapshots/sub/snapshots.yml', 'hard_deletes: invalidate', 'meta: { a: 1 }, hard_deletes: invalidate'],
  ['tests/fixtures/someone.csv', '1,', '2,'],
  ['seeds/codes.csv', 'x', 'y'],
  ['functions/functions.yml', 'name: a,', 'name: b,'],
  ['vendor/extra/macros/one.sql', '%}1{%', '%}2{%'],
  ['dbt_project.yml', 'id: bigint', 'id: int'],
] as const;

test("state: finds what dbt finds, with either's manifest", async () => {
  const [base, changed, broken] = [everything(), everything(), everything()];
  for (const [file, from, to] of EDITS) {
    const text = readFileSync(path.join(changed, file), 'utf8');
    expect(text).toContain(from);
    writeFileSync(path.join(changed, file), text.replace(from, to));
  }
  writeFiles(changed, { 'models/added.sql': 'select 1', 'tests/added_test.sql': 'select 1' });
  for (const file of ['marts', 'visits.sql', 'models.yml'])
    rmSync(path.join(broken, 'models', file), { recursive: true });
  for (const file of ['analyses', 'tests', 'models/inlined.sql']) rmSync(path.join(broken, file), { recursive: true });
  await askDbt([{ cwd: base, args: ['parse', '--target', 'prod', '--target-path', 'theirs'] }]);
  expect((await terrace(['parse', '--target', 'prod', '--target-path', 'ours'], { cwd: base })).code).toBe(0);

  const ls = (cwd: string, state: string, by: string) => ({
    cwd,
    args: [
      'ls',
      '-s',
      `state:${state}`,
      '--state',
      path.join(base, by),
      '--resource-type',
      'all',
      '--indirect-selection',
      'empty',
    ],
  });
  const aspects = ['body', 'configs', 'relation', 'persisted_descriptions', 'contract'].map(
    (name) => `modified.${name}`,
  );
  await expectSameLists([
    ls(base, 'modified', 'theirs'),
    ls(broken, 'modified', 'theirs'),
    ...['new', 'old', 'modified', 'unmodified', 'modified.macros', ...aspects].map((state) =>
      ls(changed, state, 'theirs'),
    ),
    // dbt finds its own macros changed in a manifest of Terrace's, which has others.
    ...['new', ...aspects].map((state) => ls(changed, state, 'ours')),
  ]);
  const listed = async (cwd: string, by: string) => (await terrace(ls(cwd, 'modified', by).args, { cwd })).stdout;
  expect(await listed(base, 'ours')).toBe('');
  expect(await listed(changed, 'ours')).toBe(await listed(changed, 'theirs'));
});
