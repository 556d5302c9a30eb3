import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { unpack } from '../../../transforms/packages/sources/archive.js';
import { scratchFolder } from '../../folders.js';
import { archive, packageArchive, startHub, type Member } from './hub.js';
import { listing, projectWith } from './project.js';

const PROJECT = { path: 'top/dbt_project.yml', text: 'name: a' };
const link = (name: string, linkpath: string): Member => ({ path: `top/${name}`, type: 'SymbolicLink', linkpath });

test.each<[string, (outside: string) => Member[]]>([
  ['a climbing name', () => [{ path: 'top/../../kept' }]],
  ['a climbing name with backslashes', () => [{ path: 'top\\..\\..\\kept' }]],
  ['an absolute name', (outside) => [{ path: `${outside}/kept` }]],
  ['a drive', () => [{ path: 'C:/kept' }]],
  ['a link upward', () => [link('up', '..')]],
  ['a link that leaves and returns', () => [link('up', '../top/dbt_project.yml')]],
  ['an absolute link', (outside) => [link('out', outside), { path: 'top/out/kept' }]],
  ['a link inside a link', () => [link('a/b', '..'), link('a/b/c', '..')]],
  ['a file under a link', () => [link('a', '.'), { path: 'top/a/kept' }]],
  ['a hard link upward', () => [{ path: 'top/h', type: 'Link', linkpath: 'top/../../kept' }]],
  ['an absolute hard link', (outside) => [{ path: 'top/h', type: 'Link', linkpath: `${outside}/kept` }]],
  ['a pipe', () => [{ path: 'top/pipe', type: 'FIFO' }]],
  ['two projects', () => [{ path: 'other/dbt_project.yml' }]],
])('refuses %s', async (_name, members) => {
  const outside = scratchFolder({ kept: 'as it was' });
  const unpacking = unpack(archive([PROJECT, ...members(outside)]), path.join(outside, 'a'), 'it');
  await expect(unpacking).rejects.toThrow('Cannot unpack it');
  expect(readdirSync(outside).filter((name) => name !== 'a')).toEqual(['kept']);
  expect(readFileSync(path.join(outside, 'kept'), 'utf8')).toBe('as it was');
});

test('links that stay inside work, and a chain of them cannot climb', async () => {
  const outside = scratchFolder({ 'dbt_project.yml': 'outside' });
  const members = [link('m/soft', '../dbt_project.yml'), link('here', '.'), link('chain', 'here/../dbt_project.yml')];
  const hard: Member = { path: 'top/hard', type: 'Link', linkpath: PROJECT.path };
  await unpack(archive([{ path: '._top' }, PROJECT, ...members, hard]), path.join(outside, 'a'), 'it');
  for (const name of ['m/soft', 'hard', 'chain'])
    expect(readFileSync(path.join(outside, 'a', name), 'utf8')).toBe('name: a');
});

test('an archive may be plain, and have no top folder, but must be one', async () => {
  const folder = scratchFolder();
  await unpack(gunzipSync(archive([{ path: './', type: 'Directory' }, { path: './dbt_project.yml' }])), folder, 'it');
  expect(readdirSync(folder)).toEqual(['dbt_project.yml']);
  for (const text of ['', '<html>'.repeat(200)])
    await expect(unpack(Buffer.from(text), folder, 'it')).rejects.toThrow('Cannot unpack');
});

test.each([
  "http://me:{{ env_var('DBT_ENV_SECRET_TOKEN') }}@HOST/a.tgz",
  "http://me:{{ env_var('TOKEN') }}@HOST/a.tgz",
  'http://me:hunter2@HOST/a.tgz',
  'http://HOST/a.tgz?token=hunter2',
])('the token in %s is sent, and shown nowhere', async (url) => {
  const hub = await startHub({ 'o/b': { '1.0.0': {} } });
  const body = packageArchive('x', { 'dbt_project.yml': 'name: a', ...listing({ package: 'o/b', version: '1.0.0' }) });
  let isOpen = true;
  hub.routes.set('/a.tgz', ({ headers, url: asked }, response) => {
    const isKnown = headers.authorization === `Basic ${btoa('me:hunter2')}` || asked!.endsWith('hunter2');
    response.writeHead(isOpen && isKnown ? 200 : 403).end(body);
  });
  const entry = { tarball: url.replace('HOST', new URL(hub.url).host), name: 'named' };
  const project = projectWith(listing(entry), {
    ...hub.env,
    DBT_ENV_SECRET_TOKEN: url.includes('SECRET') ? 'hunter2' : '',
    TOKEN: 'hunter2',
  });
  const outputs = [await project.succeeds('deps'), await project.succeeds('deps')];
  expect(project.installed()).toEqual(['b', 'named']);
  expect(await project.succeeds('deps', '--frozen')).toBe('');
  isOpen = false;
  outputs.push(await project.fails('deps'), await project.fails('deps', '--upgrade'));
  expect(outputs.join() + project.read('package-lock.yml') + project.read('dbt_packages/.terrace.json')).not.toContain(
    'hunter2',
  );
});

test("a package's name cannot lead out of the install folder", async () => {
  const hub = await startHub();
  hub.routes.set('/a.tgz', archive([PROJECT]));
  const project = projectWith(listing({ tarball: `${hub.url}/a.tgz`, name: '../models' }), hub.env);
  expect(await project.fails('deps')).toContain("cannot name a package's folder");
  expect(project.has('models')).toBe(false);
});
