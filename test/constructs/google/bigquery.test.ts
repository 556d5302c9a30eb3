import { expect, test } from 'vitest';
import { applyLocally } from '../../cloud/apply.js';
import { BY_DAY, DESCRIBED, lakeProject, NESTED, source, TRICKY } from '../../cloud/lake-project.js';
import { binding, cdktf, google, synthAlone } from '../../cloud/synth.js';
import { GOOGLE_KEY } from '../../cloud/team.js';

const common = { project: 'acme-dev', location: 'US', name: 'acme' };
const LAKE = 'gs://acme-dev-acme-lake';
const warehouse = (projectDir: string | undefined, props = {}) =>
  synthAlone((stack) => new google.BigQueryWarehouse(stack, 'warehouse', { ...common, projectDir, ...props }));
const externalData = (table: object) =>
  warehouse(lakeProject([table])).one('google_bigquery_table').external_data_configuration;

const MODELS = {
  'models/a.sql': "{{ config(schema='marts', partition_by={'field': 'day'}) }} select 1",
  'models/b.sql': "{{ config(schema='never', materialized='ephemeral') }} select 1",
  'models/c.sql': "{{ config(schema='off', enabled=false) }} select 1",
  'models/d.sql': "{{ config(database='acme-shared') }} select 1",
  'snapshots/h.yml': "snapshots: [{name: h, relation: ref('a'), config: {schema: history}}]",
  'models/p.py': "def model(dbt, session): dbt.config(schema='science')",
  'seeds/s.csv': 'a\n1\n',
  'seeds/s.yml': 'seeds: [{name: s, config: {schema: lookups}}]',
  'models/other.yml':
    'sources: [{name: raw, tables: [{name: t}]}, {name: theirs, database: public-data, tables: [{name: t}]}]',
};

test('there is a dataset for each schema that is written, with its grants and expiry', async () => {
  const datasets = {
    analytics_marts: { description: TRICKY, readers: ['domain:example.com'] },
    sandbox: { existing: false, writers: ['user:tester@example.com'] },
  };
  const props = {
    datasets,
    readers: ['group:all@example.com'],
    tableExpiryDays: 2,
    labels: { team: 'data' },
    buildModels: false,
  };
  const { made } = await applyLocally(warehouse(lakeProject([DESCRIBED], MODELS), props));
  const created = made('google_bigquery_dataset');
  expect(
    created.map((each) => `${each.project}.${each.dataset_id} ${each.default_table_expiration_ms ?? 'kept'}`).sort(),
  ).toEqual([
    'acme-dev.analytics 172800000',
    'acme-dev.analytics_history 172800000',
    'acme-dev.analytics_lookups 172800000',
    'acme-dev.analytics_marts 172800000',
    'acme-dev.analytics_science 172800000',
    'acme-dev.lake kept',
    'acme-dev.sandbox kept',
    'acme-shared.analytics 172800000',
  ]);
  expect(created.find(({ description }) => description)).toMatchObject({
    description: TRICKY,
    labels: { team: 'data' },
    delete_contents_on_destroy: false,
  });
  const on = (dataset: string) =>
    made('google_bigquery_dataset_access')
      .filter((each) => each.dataset_id === dataset)
      .map(
        (each) =>
          `${each.role} ${(each.user_by_email ?? each.group_by_email ?? each.domain).replace(/^<.*/, 'runner')}`,
      )
      .sort();
  expect(['analytics_marts', 'lake', 'raw', 'sandbox', 'theirs'].map(on)).toEqual([
    ['READER all@example.com', 'READER example.com', 'WRITER runner'],
    ['READER all@example.com', 'READER runner'],
    ['READER runner'],
    ['READER all@example.com', 'READER runner', 'WRITER tester@example.com'],
    [],
  ]);
  expect(made('google_bigquery_table')).toMatchObject([
    {
      dataset_id: 'lake',
      table_id: 'orders',
      description: TRICKY,
      external_data_configuration: {
        source_uris: [`${LAKE}/orders/*.csv.gz`],
        source_format: 'CSV',
        compression: 'GZIP',
        autodetect: false,
        csv_options: { field_delimiter: '\t', quote: '"', skip_leading_rows: 1 },
      },
    },
  ]);
  expect(JSON.parse(made('google_bigquery_table')[0].external_data_configuration.schema)).toEqual([
    { name: 'id', type: 'INTEGER', mode: 'NULLABLE', description: TRICKY },
  ]);
});

test('the runner owns a dataset only if a table there has row security', () => {
  const rule = "{'entitlements': 's', 'key': 'a', 'reader': 'a'}";
  const guarded = {
    'models/g.sql': `{{ config(materialized='table', schema='marts', row_security=${rule}) }} select 1`,
  };
  const owned = warehouse(lakeProject([], { ...MODELS, ...guarded }), { buildModels: false })
    .all('google_bigquery_dataset_access')
    .filter(({ role }) => role === 'OWNER');
  expect(owned).toMatchObject([{ dataset_id: expect.stringContaining('analytics_marts') }]);
});

test("the models wait for every resource, later grants too, and get the stack's target", () => {
  const stack = synthAlone((scope) => {
    const made = new google.BigQueryWarehouse(scope, 'warehouse', {
      ...common,
      projectDir: lakeProject([DESCRIBED]),
      kmsKeyName: GOOGLE_KEY,
    });
    made.datasets.lake.grantRead('group:late@example.com');
  });
  const run = stack.all('terraform_data').find(({ provisioner }) => provisioner);
  const others = Object.entries<object>(stack.config.resource).flatMap(([type, named]) =>
    Object.keys(named).map((id) => `${type}.${id}`),
  );
  expect([...run.depends_on].sort()).toEqual(others.filter((each) => !each.includes('transforms_run')).sort());
  const connection = run.provisioner[0]['local-exec'].environment.TERRACE_CONNECTION;
  expect(JSON.parse(JSON.parse(connection.slice(2, -1)))).toEqual({
    type: 'bigquery',
    method: 'oauth',
    project: 'acme-dev',
    dataset: 'analytics',
    location: 'US',
    impersonate_service_account: 'acme-runner@acme-dev.iam.gserviceaccount.com',
    threads: 4,
  });
});

test('data is protected, APIs stay on, and a key is usable before it is used', () => {
  const stack = warehouse(undefined, { kmsKeyName: GOOGLE_KEY });
  const keyGrant = expect.arrayContaining([
    expect.stringMatching(/^google_kms_crypto_key_iam_member/),
    expect.stringMatching(/^google_project_service/),
  ]);
  const kept = { lifecycle: { prevent_destroy: true }, depends_on: keyGrant };
  expect(stack.one('google_bigquery_dataset')).toMatchObject({
    ...kept,
    default_encryption_configuration: { kms_key_name: GOOGLE_KEY },
  });
  expect(stack.one('google_storage_bucket')).toMatchObject({
    ...kept,
    force_destroy: false,
    encryption: { default_kms_key_name: GOOGLE_KEY },
  });
  expect(new Set(stack.all('google_project_service').map((api) => api.disable_on_destroy))).toEqual(new Set([false]));
});

test('nested columns and hive partitions', () => {
  const data = externalData(
    source(
      'orders/*',
      { ...BY_DAY, options: { format: 'json', compression: 'GZIP' } },
      { ...NESTED, day: 'date', big: 'numeric(38, 2)' },
    ),
  );
  expect(data).toMatchObject({
    source_format: 'NEWLINE_DELIMITED_JSON',
    compression: 'GZIP',
    hive_partitioning_options: { mode: 'CUSTOM', source_uri_prefix: `${LAKE}/orders/{day:DATE}` },
  });
  expect(JSON.parse(data.schema)).toMatchObject([
    { name: 'id', type: 'INTEGER' },
    { name: 'total', type: 'NUMERIC' },
    {
      name: 'lines',
      type: 'RECORD',
      mode: 'REPEATED',
      fields: [
        { name: 'sku', type: 'STRING' },
        { name: 'price', type: 'NUMERIC' },
      ],
    },
    { name: 'big', type: 'BIGNUMERIC' },
  ]);
});

test.each(['parquet', 'avro'])('%s files may give their own columns and partitions', (format) => {
  const data = externalData(
    source(`gs://files/orders/*.${format}`, { options: { hive_partition_uri_prefix: 'gs://files/orders' } }, {}),
  );
  expect(data).toMatchObject({
    source_format: format.toUpperCase(),
    autodetect: true,
    hive_partitioning_options: { mode: 'AUTO', source_uri_prefix: 'gs://files/orders/' },
  });
});

test.each([
  [source('a/*.csv', {}, {}), 'has no typed columns'],
  [source('a/*.csv.zst', { options: { format: 'csv' } }), 'cannot decompress'],
  [source('a/*/*.csv'), 'at most one *'],
  [source('/home/a/*.csv'), 'has no place in the lake'],
  [source('../a/*.csv'), 'has no place in the lake'],
  [source('s3://a/*.csv'), 'from gs://, not from s3://a/*.csv'],
  [source('a/*.csv', {}, { 'C/A': 'string' }), "'C/A' cannot name a column"],
  [source('a/*.csv', {}, { id: 'int64', ID: 'int64' }), "'ID' is listed twice"],
  [source('a/*.csv', {}, { id: 'strng' }), "Did you mean 'string'?"],
  [source('a/*.csv', {}, { id: 'array<int64>' }), "'id' is nested"],
  [source('a/*.csv', { options: { null_marker: 'NA' } }), 'use nullif()'],
  [source('a/*.csv', { options: { date_order: 'dmy' } }), "cannot follow the 'date_order'"],
  [source('a/*.csv', { partitions: [{ name: 'p', data_type: 'float64' }] }), "from a folder's name"],
  [source('a/*.csv', {}, undefined, 'my table'), "It must be a table's name"],
])('a source is refused at its line: %#', (table, message) => {
  expect(() => externalData(table)).toThrow(message);
  expect(() => externalData(table)).toThrow('at models/sources.yml:4:');
});

test('a wrong dataset is refused', () => {
  expect(() => warehouse(undefined, { datasets: { analytcs: {} } })).toThrow("Did you mean 'analytics'?");
  expect(() => warehouse(lakeProject([], { 'models/a.sql': "{{ config(schema='a-b') }} select 1" }))).toThrow(
    /'analytics_a-b' cannot name a BigQuery dataset.\n {2}at models\/a.sql/,
  );
  const twin = { schema: 'lake', name: 'orders', format: 'avro', locations: ['a/*'] };
  expect(() => warehouse(lakeProject([DESCRIBED]), { externalTables: [twin] })).toThrow(
    'lake.orders is declared twice',
  );
});

test("a stand-in for another resource's value is never deployed, but such a value works in props", async () => {
  const folder = cdktf.Fn.lower('FILES');
  const projectDir = lakeProject([source("gs://{{ var('bucket') }}/*.csv")]);
  expect(() => warehouse(projectDir, { vars: { bucket: folder } })).toThrow(
    'depends on a value that is not known until the apply',
  );

  const stack = synthAlone((scope) => {
    const reader = new (binding('google', 'service-account').ServiceAccount)(scope, 'reader', { accountId: 'reader' });
    const externalTables = [{ schema: 'raw', name: 'a', format: 'avro', locations: [`gs://${folder}/*`] }];
    const props = {
      ...common,
      project: cdktf.Fn.lower('ACME-DEV'),
      externalTables,
      readers: [`serviceAccount:${reader.email}`],
    };
    new google.BigQueryWarehouse(scope, 'warehouse', {
      ...props,
      projectDir: lakeProject([DESCRIBED]),
      buildModels: false,
    });
  });
  const { made, code, output } = await applyLocally(stack);
  expect(code, output).toBe(0);
  expect(
    made('google_bigquery_table')
      .flatMap((table) => table.external_data_configuration.source_uris)
      .sort(),
  ).toEqual([`${LAKE}/orders/*.csv.gz`, 'gs://files/*']);
});

test('an existing lake, runner and dataset are only granted on', () => {
  const stack = warehouse(undefined, {
    existingLake: 'files',
    existingRunner: 'dbt@acme-dev.iam.gserviceaccount.com',
    datasets: { analytics: { existing: true } },
  });
  expect(stack.types).toEqual([
    'google_bigquery_dataset_access',
    'google_project_iam_member',
    'google_project_service',
    'google_storage_bucket_iam_member',
  ]);
  expect(stack.one('google_storage_bucket_iam_member')).toMatchObject({
    bucket: 'files',
    member: 'serviceAccount:dbt@acme-dev.iam.gserviceaccount.com',
  });
});

test('an external table works alone, and a long description is cut to what BigQuery takes', () => {
  const props = {
    dataset: 'raw',
    name: 'a',
    format: 'csv',
    locations: ['gs://files/a.csv'],
    columns: [{ name: 'id', type: 'text', description: 'x'.repeat(2000) }],
  };
  const table = synthAlone((scope) => new google.BigQueryExternalTable(scope, 'a', props)).one('google_bigquery_table');
  expect(JSON.parse(table.external_data_configuration.schema)[0].description).toHaveLength(1024);
});

test("BigQuery's own names for configs, and stored test failures, get datasets too", () => {
  const files = {
    'dbt_project.yml': 'name: shop\nprofile: none\nmodels: {+schema: weaker}\n',
    'models/a.sql': "{{ config(dataset='marts', project='acme-shared') }} select 1",
    'tests/t.sql': '{{ config(store_failures=true) }} select 1',
  };
  const datasets = warehouse(lakeProject([], files), { buildModels: false }).all('google_bigquery_dataset');
  expect(datasets.map((each) => `${each.project}.${each.dataset_id}`).sort()).toEqual([
    'acme-dev.analytics',
    'acme-dev.analytics_dbt_test__audit',
    'acme-shared.analytics_marts',
  ]);
});

test("BigQuery's options are passed on, and a table can be left to another tool", () => {
  const options = { ignore_unknown_values: true, require_hive_partition_filter: true };
  expect(externalData(source('a/*.csv', { ...BY_DAY, options }))).toMatchObject({
    ignore_unknown_values: true,
    hive_partitioning_options: { require_partition_filter: true },
  });
  const sheet = source('https://example.com/sheet', { options: { format: 'GOOGLE_SHEETS' } });
  expect(() => externalData(sheet)).toThrow("add 'terrace: false'");
  expect(warehouse(lakeProject([{ ...sheet, external: { ...sheet.external, terrace: false } }])).types).not.toContain(
    'google_bigquery_table',
  );
});

test("an external table outlives its dataset's expiry", () => {
  const stack = warehouse(lakeProject([DESCRIBED]), { dataset: 'lake', tableExpiryDays: 1 });
  expect(stack.one('google_bigquery_table').expiration_time).toBe(Date.UTC(2200, 0));
});

test("a table alone takes a bucket's attribute, and a list that is not known is refused by name", () => {
  const props = { dataset: 'raw', name: 'a', format: 'avro', locations: [`${cdktf.Fn.lower('GS://A')}/a/*`] };
  const table = synthAlone((scope) => new google.BigQueryExternalTable(scope, 'a', props)).one('google_bigquery_table');
  expect(table.external_data_configuration.source_uris).toEqual(['${lower("GS://A")}/a/*']);
  expect(() => warehouse(undefined, { readers: cdktf.Fn.split(',', 'a') })).toThrow(
    'readers is not known until the apply',
  );
});
