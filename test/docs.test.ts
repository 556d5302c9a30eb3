import { existsSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { load } from 'js-yaml';
import { expect, test } from 'vitest';
import { aws, binding, cdktf, google, stacksIn, synthAlone, synthTeam, teamApp } from './cloud/synth.js';
import { stackApp } from './constructs/stack.js';
import { BASE_FILES, dbtProject, terrace } from './dbt-project.js';
import { codeBlocks } from './doc-pages.js';
import { copyOfExample } from './examples/turnstile-copy.js';
import { ROOT, scratchFolder, writeFiles } from './folders.js';
import { mustRun } from './programs.js';
import { textOfPage } from './transforms/site/site-project.js';

const PAGES = ['README.md', ...readdirSync(path.join(ROOT, 'docs')).map((name) => `docs/${name}`)].filter((name) =>
  name.endsWith('.md'),
);

/** Runs a page's shell lines, with this checkout's command for `npx terrace`. */
function runShell(code: string, cwd: string) {
  const script = `npx() { shift; node "$TERRACE" "$@"; }\n${code}`;
  return mustRun('sh', ['-ec', script], { cwd, env: { TERRACE: path.join(ROOT, 'dist/cli/main.js') } });
}

// A new block needs a test: the README's and pipelines.md's shell lines run in integration/package,
// environments.md's walk in integration/cloud,
// jinja.md's in transforms/jinja, and those of examples.md, lint.md, modelling.md and row-security.md with their subjects.
test('no page has code that is not run', () => {
  const languages = PAGES.map((page) => [page, codeBlocks(page).map(({ language }) => language)]);
  expect(Object.fromEntries(languages)).toMatchInlineSnapshot(`
    {
      "README.md": [
        "sh",
        "js",
        "json",
        "sh",
      ],
      "docs/apply.md": [
        "sh",
      ],
      "docs/architecture.md": [],
      "docs/artifacts.md": [],
      "docs/bigquery.md": [
        "yaml",
      ],
      "docs/ci.md": [
        "js",
      ],
      "docs/commands.md": [
        "sh",
        "js",
      ],
      "docs/context.md": [],
      "docs/dbt-compatibility.md": [],
      "docs/dbt.md": [
        "yaml",
      ],
      "docs/environments.md": [
        "sh",
        "js",
      ],
      "docs/examples.md": [
        "sh",
        "sh",
        "sh",
        "sh",
      ],
      "docs/files.md": [],
      "docs/jinja.md": [
        "jinja",
        "text",
      ],
      "docs/lake-files.md": [],
      "docs/ledger.md": [],
      "docs/lint.md": [
        "sh",
        "yaml",
        "js",
      ],
      "docs/modelling.md": [
        "csv",
        "csv",
        "sql",
        "sql",
        "yaml",
        "yaml",
      ],
      "docs/packages.md": [],
      "docs/pipelines.md": [
        "sh",
        "js",
      ],
      "docs/postgres.md": [
        "yaml",
      ],
      "docs/redshift.md": [
        "yaml",
      ],
      "docs/rehearsal.md": [
        "yaml",
      ],
      "docs/row-security.md": [
        "csv",
        "yaml",
        "yaml",
      ],
      "docs/secrets.md": [],
      "docs/selection.md": [],
      "docs/site-hosting.md": [
        "js",
        "js",
      ],
      "docs/site.md": [
        "sh",
      ],
      "docs/snowflake.md": [
        "yaml",
        "yaml",
      ],
      "docs/state.md": [
        "js",
      ],
      "docs/targets.md": [],
      "docs/transforms.md": [
        "js",
      ],
      "docs/turnstile.md": [
        "sh",
      ],
      "docs/warehouses.md": [
        "js",
      ],
    }
  `);
});

test.each(PAGES)('the links in %s lead somewhere', (page) => {
  const links = [...readFileSync(path.join(ROOT, page), 'utf8').matchAll(/\]\(([\w./-]+)(?:#[\w-]+)?\)/g)];
  expect(links.filter(([, file]) => !existsSync(path.join(ROOT, path.dirname(page), file!)))).toEqual([]);
});

test('docs/turnstile.md', async () => {
  const root = scratchFolder();
  await terrace(['build'], { cwd: copyOfExample(path.join(root, 'examples/turnstile')) });
  expect((await runShell(codeBlocks('docs/turnstile.md')[0]!.code, root)).stdout).toContain(' 2016 |');
});

test('docs/commands.md', async () => {
  const [commands, library] = codeBlocks('docs/commands.md');
  const cwd = copyOfExample();
  expect((await runShell(commands!.code, cwd)).stdout).toContain('| station_name');
  const env = { DBT_PROJECT_DIR: cwd };
  expect((await mustRun('node', ['-e', library!.code], { cwd: ROOT, env })).stdout).toContain('dim_station success');
});

test('docs/site.md', async () => {
  const cwd = copyOfExample();
  await runShell(codeBlocks('docs/site.md')[0]!.code, cwd);
  expect(textOfPage(readFileSync(path.join(cwd, 'target/index.html'), 'utf8'))).toContain('"command":"build"');
});

test('docs/apply.md', async () => {
  const { stdout } = await runShell(codeBlocks('docs/apply.md')[0]!.code, copyOfExample());
  expect(stdout).toMatch(/Plan: 8 to create[^]*8 built[^]*## Plan for turnstile.*\n\nNo changes/);
});

test('docs/transforms.md', async () => {
  const files = { 'models/m.sql': "{{ log(var('bucket') ~ var('days'), info=true) }} select 1" };
  const app = stackApp(codeBlocks('docs/transforms.md')[0]!.code, files, 'dbt');
  expect(await app.terraform('apply')).toMatchObject({ code: 0, output: expect.stringContaining('landing7') });
});

test('docs/dbt.md', async () => {
  const project = dbtProject({ 'models/s.yml': codeBlocks('docs/dbt.md')[0]!.code, 'lake/a.csv': 'a,b\n1,paid\n' });
  await project.build();
  expect(await project.query('select id, status from lake.orders')).toEqual([[1, 'paid']]);
});

test.each([
  ['docs/state.md', 'aws_iam_role_policy', 'terraform-state-123456789012/dev/*'],
  ['docs/warehouses.md', 'google_bigquery_table', 'gs://acme-dev-acme-lake/clicks/{day:DATE}'],
  ['docs/ci.md', 'aws_iam_policy', 'acme-boundary'],
  ['docs/site-hosting.md', 'aws_iam_role_policy', 'acme-site-123456789012/index.html'],
])('%s', (page, type, text) => {
  const code = codeBlocks(page)
    .at(-1)!
    .code.replace("'dbt'", JSON.stringify(scratchFolder(BASE_FILES)));
  const synthesized = synthAlone((stack) => {
    const role = new (binding('aws', 'data-aws-iam-role').DataAwsIamRole)(stack, 'role', { name: 'people' });
    const given = { aws, google, cdktf, stack, role, app: cdktf.App.of(stack) };
    new Function(...Object.keys(given), code)(...Object.values(given));
  });
  expect(JSON.stringify(synthesized.all(type))).toContain(text);
});

test('docs/environments.md', async () => {
  const { folder } = teamApp({});
  const code = codeBlocks('docs/environments.md')[1]!.code.replace("'cdktf-terrace'", JSON.stringify(ROOT));
  writeFiles(folder, { 'main.js': code, 'dbt/dbt_project.yml': BASE_FILES['dbt_project.yml'] });
  await mustRun('node', ['main.js'], { cwd: folder });
  expect(stacksIn(path.join(folder, 'cdktf.out'))['dev-bigquery']!.text).toContain('analysts@example.com');
});

test("docs/site-hosting.md's settings", () => {
  const environments = new Function(`${codeBlocks('docs/site-hosting.md')[0]!.code}; return environments`)();
  const stacks = synthTeam({ name: 'acme', projectDir: scratchFolder(BASE_FILES), environments });
  expect(['dev-bigquery', 'prod-redshift'].map((name) => stacks[name]!.config.output.site_url.value)).toEqual([
    'https://storage.cloud.google.com/acme-dev-acme-dev-site/index.html',
    expect.stringMatching(/^https:.*aws_cloudfront_distribution/),
  ]);
});

test('docs/pipelines.md', async () => {
  const { stdout } = await mustRun('node', ['-e', codeBlocks('docs/pipelines.md')[1]!.code], { cwd: ROOT });
  expect(stdout).toContain('.github/workflows/acme-schedule.yml');
});

test("docs/snowflake.md's external table", async () => {
  const [target, external] = codeBlocks('docs/snowflake.md').map(({ code }) => load(code) as object);
  const project = dbtProject({
    'profiles.yml': JSON.stringify({ shop: { target: 't', outputs: { t: target } } }),
    'models/s.yml': JSON.stringify({ sources: [{ name: 'raw', tables: [{ name: 'orders', ...external }] }] }),
  });
  expect(await project.terrace('ls')).toMatchObject({ code: 0, stdout: 'source:shop.raw.orders\n', stderr: '' });
});

test.each(['bigquery', 'postgres', 'redshift', 'snowflake', 'rehearsal'])('the target in docs/%s.md', async (page) => {
  const target = codeBlocks(`docs/${page}.md`)[0]!.code.replace(/^/gm, '      ');
  const files = { 'profiles.yml': `shop:\n  target: t\n  outputs:\n    t:\n${target}`, 'models/m.sql': 'select 1' };
  const project = dbtProject(files, { DBT_ENV_SECRET_PASSWORD: 'secret' });
  const listed = await project.terrace('ls', '--output', 'json');
  expect([listed.stderr, JSON.parse(listed.stdout).relation_name]).toEqual(['', expect.stringMatching(/analytics/i)]);
});
