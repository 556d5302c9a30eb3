import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { exactMask, Secrets } from '../../../transforms/diagnostics/secrets.js';
import { dbtProject } from '../../dbt-project.js';

const profile = (fields: string) => ({ 'profiles.yml': `shop:\n  outputs:\n    default: {${fields}}\n` });
const withToken = (token: string, more = '') =>
  profile(`type: duckdb, path: shop.duckdb, secrets: [{type: http, bearer_token: ${token}}], ${more}`);
const variable = (name: string, filter = '') => `"{{ env_var('${name}') ${filter} }}"`;

/** Every file under target/, with what the page holds compressed. */
function written(folder: string) {
  const files = readdirSync(path.join(folder, 'target'), { recursive: true, withFileTypes: true });
  const text = files
    .flatMap((file) => (file.isFile() ? readFileSync(path.join(file.parentPath, file.name), 'utf8') : []))
    .join();
  const packed = [...text.matchAll(/application\/gzip" id="[^"]*">([\w+/=]+)</g)];
  return text + packed.map(([, data]) => gunzipSync(Buffer.from(data!, 'base64'))).join();
}

test('a secret is hidden however it was escaped, and so is each of its lines', () => {
  const secret = `k9'q"x\\z é/+`;
  const key = `-----BEGIN KEY-----\n${Array.from({ length: 200 }, (_, i) => `MIIE${i}`).join('')}\nQUJDREVGR0g=\n-----END KEY-----\n`;
  const env = { DBT_ENV_SECRET_A: secret, DBT_ENV_SECRET_B: key };
  const { inData } = new Secrets(env);
  const json = JSON.stringify(secret).slice(1, -1);
  const forms = [
    ...[secret, secret.toUpperCase(), json, JSON.stringify(json).slice(1, -1), json.replace('é', '\\u00e9')],
    ...[encodeURIComponent(secret), new URLSearchParams({ a: secret }).toString().slice(2)],
    ...[secret.replace("'", "''"), secret.replace(/['\\]/g, '\\$&')],
  ];
  expect(forms.map((form) => inData(`<${form}>`))).toEqual(forms.map(() => '<*****>'));
  expect(inData(`${JSON.stringify(key)} ${key.split('\n')[2]}`)).not.toMatch(/MIIE|QUJD/);
  // Fingerprints are made of this.
  expect(exactMask(env)(`${secret} ${json}`)).toBe(`***** ${json}`);
});

test.each([
  ['an alias', profile('type: postgres, password: *sw0rdfish'), /profiles.yml:3[^]*Put quotes/],
  ['a tag', profile('type: postgres, password: !sw0rdfish , user: u'), /Put quotes/],
  ["a tag's handle", profile('type: postgres, password: !sw0rdfish!x , user: u'), /Put quotes/],
  ['a colon with no space', profile('type: duckdb, password:sw0rdfish, schema: [a]'), /password:\*/],
  ['braces in it', withToken('"a{% sw0rdfish %}"'), /'bearer_token' fails[^]*profiles.yml:3/],
  ['a filter', withToken(variable('TOKEN', '| as_number')), /'bearer_token' fails/],
  [
    'a filter on a secret from .env',
    withToken('x', `threads: ${variable('DBT_ENV_SECRET_A', '| as_number')}`),
    /\*{5}/,
  ],
  ["a driver's message", withToken(variable('TOKEN'), `settings: {threads: ${variable('TOKEN')}}`), /\*{5}/],
  [
    'an address',
    profile(
      "type: duckdb, attach: [{path: 'x://u:sw0rdfish@h/d', alias: a, type: absent}], settings: {threads: sw0rdfish}",
    ),
    /\*{5}/,
  ],
])('an error repeats no credential: %s', async (_name, files, expected) => {
  const project = dbtProject(
    { ...files, '.env': 'DBT_ENV_SECRET_A=a\\sw0rdfish\'"b', 'models/m.sql': 'select 1' },
    { TOKEN: "it's\\sw0rdfish", TERRACE_DEBUG: '1' },
  );
  for (const args of [['build'], ['debug', '--connection']]) {
    const { code, output } = await project.terrace(...args);
    expect(code).not.toBe(0);
    expect(output).not.toContain('sw0rdfish');
    if (args[0] === 'build') expect(output).toMatch(expected);
  }
});

test("a target's credential that a model reads reaches the warehouse's rows, and nothing else", async () => {
  const project = dbtProject(
    {
      ...withToken(variable('TOKEN')),
      'models/m.sql': `{{ config(materialized='table') }} {{ log(env_var('TOKEN'), true) }} select '{{ env_var('TOKEN') }}' as k`,
      'models/m.yml': `models: [{name: m, description: ${variable('TOKEN')}}]`,
      'tests/t.sql': "{{ config(severity='warn') }} from {{ ref('m') }}",
    },
    { TOKEN: 'sw0rdfish' },
  );
  let seen = '';
  for (const command of ['plan', 'apply', 'compile -s m', 'show -s m', 'ls --output json', 'docs generate']) {
    const { code, output } = await project.terrace(...command.split(' '));
    expect([code, output]).toEqual([0, command === 'docs generate' ? output : expect.stringContaining('*****')]);
    seen += output;
  }
  seen += written(project.folder) + JSON.stringify(await project.query('from main__terrace.ledger'));
  expect(seen.includes('sw0rdfish')).toBe(false);
  expect(await project.query('from m')).toEqual([['sw0rdfish']]);

  // The same SQL with no credential in it has the same fingerprints.
  project.write(withToken('other'));
  expect(await project.build({ command: 'apply' })).toEqual([]);
});

test.each(['dbt', 'orders', 'success', 'shop_2024', '12'])('the password %s spoils no artifact', async (password) => {
  const project = dbtProject(
    { ...withToken(variable('DBT_ENV_SECRET_A'), 'schema: shop_2024'), 'models/orders.sql': 'select 12 as orders' },
    { DBT_ENV_SECRET_A: password },
  );
  await project.build();
  expect(written(project.folder).includes('*****')).toBe(false);
});
