import { expect, test } from 'vitest';
import { PROJECT_YML } from '../../dbt-project.js';
import { serve, startHub } from './hub.js';
import { listing, projectWith } from './project.js';

const needs = (name: string, ...version: string[]) => ({ package: `o/${name}`, version });
const A = { '0.9.0': {}, '1.0.0': {}, '1.9.0': {}, '1.10.0': {}, '2.0.0-rc.2': {}, '2.0.0-rc.10': {}, '2.0.0a1': {} };

test.each([
  [{ version: '1.0.0' }, '1.0.0'],
  [{ version: '>=1.0.0' }, '1.10.0'],
  [{ version: ['>0.9.0', '<1.9.0'] }, '1.0.0'],
  [{ version: '>=0.9.0, <=1.9.0' }, '1.9.0'],
  [{ version: '=2.0.0a1' }, '2.0.0a1'],
  [{ version: '>=2.0.0-rc.1' }, '2.0.0-rc.10'],
  [{ version: '>=1.0.0', 'install-prerelease': true }, '2.0.0-rc.10'],
  [{ version: '<2.0.0', install_prerelease: true }, '1.10.0'],
  [{ version: "{{ env_var('WANTED') }}" }, '0.9.0'],
  [{ version: "{{ var('wanted') }}" }, '1.9.0'],
])('%j installs %s', async (fields, version) => {
  const { env } = await startHub({ 'o/a': A });
  const project = projectWith(listing({ package: 'o/a', ...fields }), { ...env, WANTED: '0.9.0' });
  await project.succeeds('deps', '--vars', 'wanted: 1.9.0');
  expect(project.versions()).toEqual({ a: version });
  expect(project.read('dbt_packages/a/models/a.sql')).toContain(`'${version}'`);
});

test('what a displaced release asked for is forgotten', async () => {
  const { env } = await startHub({
    'o/a': A,
    'o/b': {
      '1.0.0': { packages: [needs('a', '<1.9.0')] },
      '2.0.0': { packages: [needs('a', '>=3.0.0'), needs('gone', '1.0.0')] },
    },
    'o/c': { '1.0.0': { packages: [needs('b', '<2.0.0'), needs('c', '1.0.0')] } },
  });
  const project = projectWith(listing(needs('b', '>=1.0.0'), needs('c', '1.0.0')), env);
  expect(await project.fails('build')).toContain("Run 'terrace deps'.");
  await project.succeeds('deps');
  expect(project.versions()).toEqual({ a: '1.0.0', b: '1.0.0', c: '1.0.0' });
  await project.build();
  expect(await project.query('from a')).toEqual([['1.0.0']]);
  project.write({ 'dbt_packages/a/dbt_project.yml': null });
  expect(await project.fails('ls')).toContain('Missing: a.');
});

test('a conflict says who asked for what', async () => {
  const { env } = await startHub({ 'o/a': A, 'o/b': { '1.0.0': { packages: [needs('a', '>=0.9.0', '<1.0.0')] } } });
  expect(await projectWith(listing(needs('a', '1.0.0'), needs('b', '1.0.0')), env).fails('deps'))
    .toMatchInlineSnapshot(`
    "Error: No version of o/a fits.
      shop asks for 1.0.0
      o/b 1.0.0 asks for >=0.9.0, <1.0.0
      at packages.yml:2:5
      2 |   - package: o/a
        |     ^
    Change a range. The newest versions are: 0.9.0, 1.0.0, 1.9.0, 1.10.0, 2.0.0a1, 2.0.0-rc.2, 2.0.0-rc.10.
    "
  `);
});

test('the lock holds until the list changes or --upgrade is given', async () => {
  const hub = await startHub({ 'o/a': { '1.0.0': {} }, 'o/b': { '1.0.0': {} } });
  const project = projectWith(listing(needs('a', '>=1.0.0')), hub.env);
  await project.succeeds('deps');
  hub.publish('o/a', { '1.0.0': {}, '1.1.0': {} });
  expect(await project.succeeds('deps')).toBe('Installed a from o/a 1.0.0 (the newest is 1.1.0).\n');
  await project.succeeds('deps', '--upgrade', '--lock');
  expect(project.versions()).toEqual({ a: '1.1.0' });
  expect(project.read('dbt_packages/a/models/a.sql')).toContain('1.0.0');
  project.write(listing(needs('b', '1.0.0')));
  await project.succeeds('deps');
  expect(project.installed()).toEqual(['b']);
  project.write(listing());
  await project.succeeds('deps');
  expect([project.installed(), project.has('package-lock.yml')]).toEqual([[], false]);
});

test('a failed install changes nothing', async () => {
  const hub = await startHub({ 'o/a': { '1.0.0': {} }, 'o/b': { '1.0.0': {} } });
  const project = projectWith(listing(needs('a', '>=1.0.0')), hub.env);
  await project.succeeds('deps');
  const state = () => [
    project.installed(),
    ...['packages.yml', 'package-lock.yml', 'dbt_packages/a/models/a.sql'].map(project.read),
  ];
  const before = state();
  hub.publish('o/a', { '1.1.0': {} });
  hub.routes.set('/o/b/1.0.0', (hub.routes.get('/o/b/1.0.0') as Buffer).subarray(0, 100));
  expect(await project.fails('deps', '--add-package', 'o/b@1.0.0')).toContain('Cannot unpack o/b 1.0.0');
  expect(state()).toEqual(before);
});

test('require-dbt-version steers the choice, and stops a command', async () => {
  const { env } = await startHub({
    'o/a': { '1.0.0': { require_dbt_version: ['>=1.0.0', '<2.0.0'] }, '2.0.0': { require_dbt_version: '>=2.0.0' } },
  });
  const project = projectWith(listing(needs('a', '>=1.0.0')), env);
  await project.succeeds('deps');
  expect(project.versions()).toEqual({ a: '1.0.0' });
  project.write(listing(needs('a', '2.0.0')));
  expect(await project.fails('deps')).toContain('2.0.0 would, but does not allow dbt 1.12');
  await project.succeeds('deps', '--no-version-check');

  project.write({ 'dbt_packages/a/dbt_project.yml': 'name: a\nrequire-dbt-version: ">=0.1.0,<1.0.0"' });
  expect(await project.fails('ls')).toMatch(/'a' requires dbt >=0.1.0, <1.0.0.*\n.*dbt_packages\/a\/dbt_project.yml:2/);
  project.write({ 'dbt_project.yml': `${PROJECT_YML}flags: {version_check: false}` });
  await project.succeeds('ls');
  project.write({ 'dbt_project.yml': `${PROJECT_YML}require-dbt-version: 0.21.0` });
  for (const command of ['ls', 'deps']) expect(await project.fails(command)).toContain("'shop' requires dbt 0.21.0");
});

test('a renamed package installs, with a warning', async () => {
  const hub = await startHub();
  hub.publish('o/a', A, { redirectnamespace: 'new' });
  const project = projectWith(listing(needs('a', '1.0.0')), hub.env);
  expect(await project.succeeds('deps')).toContain('Warning: o/a is now new/a.');
  await project.fails('deps', '--warn-error');
});

test('an error, a dropped connection and silence are each tried again', async () => {
  const hub = await startHub({ 'o/a': A });
  const body = hub.routes.get('/o/a/1.0.0')!;
  let attempt = 0;
  hub.routes.set('/moved', body).set('/o/a/1.0.0', (request, response) => {
    if (++attempt === 1) response.writeHead(503).end();
    else if (attempt === 2) request.socket.destroy();
    else if (attempt > 3) response.writeHead(302, { location: '/moved' }).end();
  });
  const project = projectWith(listing(needs('a', '1.0.0')), { ...hub.env, DBT_HTTP_TIMEOUT: '1' });
  await project.succeeds('deps');
  hub.routes.set('/api/v1/o/a.json', (_request, response) => response.writeHead(500).end());
  expect(await project.fails('deps')).toMatch(/the server answered 500[^]*tried 5 times/);
  hub.routes.set('/api/v1/o/a.json', '<html>');
  expect(await project.fails('deps')).toContain("is not a hub's");
});

test('HTTP_PROXY is used, except for NO_PROXY', async () => {
  const hub = await startHub({ 'o/a': A });
  const seen: string[] = [];
  const HTTP_PROXY = await serve((request, response) => {
    const { pathname } = new URL(request.url!);
    seen.push(pathname);
    response.end(hub.routes.get(pathname));
  });
  await projectWith(listing(needs('a', '1.0.0')), { ...hub.env, HTTP_PROXY, NO_PROXY: '' }).succeeds('deps');
  expect([seen, hub.requests]).toEqual([['/api/v1/o/a.json', '/o/a/1.0.0'], []]);
  await projectWith(listing(needs('a', '1.0.0')), { ...hub.env, HTTP_PROXY }).succeeds('deps');
  expect([seen.length, hub.requests.length]).toEqual([2, 2]);
});

test.each([
  [listing(needs('aa', '1.0.0')), "Did you mean 'o/a'?"],
  [listing(needs('a', '^1.0.0')), "'^1.0.0' is not a version"],
  [listing({ package: 'o/a' }), "'version' is missing"],
  [listing({ package: '../a', version: '1.0.0' }), 'cannot name a hub package'],
  [listing({ package: 'o/a', verison: '1.0.0' }), "Did you mean 'version'?"],
  [listing({ version: '1.0.0' }), 'names no package'],
  [listing({ local: 'nowhere' }), 'no dbt_project.yml in nowhere'],
  [listing({ local: '.' }), "Two projects are named 'shop'"],
  [listing({ tarball: 'a.tgz', name: 'a' }), 'not an http or https URL'],
  [listing({ private: 'o/a', provider: 'other' }), 'no such provider'],
  [{ ...listing(needs('a', '1.0.0')), 'dependencies.yml': 'packages: []' }, 'both here and in packages.yml'],
  [{ 'dependencies.yml': 'packages: [{local: "{{ 1 }}"}]' }, 'cannot hold templates'],
  [{ ...listing({ local: 'a' }), 'dbt_project.yml': `${PROJECT_YML}packages-install-path: .` }, 'holds the project'],
])('refuses %j', async (files, message) => {
  const output = await projectWith(files, (await startHub({ 'o/a': A })).env).fails('deps');
  expect(output).toContain(message);
  expect(output).toMatch(/at \w+\.yml:\d/);
});

test('--add-package keeps the rest of the file', async () => {
  const { env } = await startHub({ 'o/a': A });
  const text =
    '# Ours\npackages:\n  - package: o/a\n    version: 0.9.0\n\n  # Why\n  - local: b # here\nprojects: [{name: up}]\n';
  const files = { 'b/dbt_project.yml': 'name: b', 'c/dbt_project.yml': 'name: c' };
  const project = projectWith({ ...files, 'dependencies.yml': text.replaceAll('\n', '\r\n') }, env);
  expect(await project.succeeds('deps', '--add-package', 'o/a@>=1.0.0,<1.9.0')).toContain("Warning: 'projects'");
  await project.succeeds('deps', '--add-package', 'c', '--source', 'local');
  const expected = text
    .replace(' 0.9.0', "\n      - '>=1.0.0'\n      - <1.9.0")
    .replace('here\n', 'here\n  - local: c\n');
  expect(project.read('dependencies.yml')).toBe(expected.replaceAll('\n', '\r\n'));
  expect(project.installed()).toEqual(['a', 'b', 'c']);
  expect(await project.fails('deps', '--add-package', 'o/a')).toContain("needs a version after '@'");

  for (const start of [{}, { 'packages.yml': 'packages: [{local: b}]' }] as Record<string, string>[]) {
    const other = projectWith({ ...files, ...start }, env);
    await other.succeeds('deps', '--add-package', 'o/a@1.0.0');
    await other.succeeds('deps', '--frozen');
    expect(other.installed()).toEqual('packages.yml' in start ? ['a', 'b'] : ['a']);
  }
});
