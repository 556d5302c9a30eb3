import { chmodSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { isInstalled } from '../../scripts/dependencies.mjs';
import { withTerraform } from '../../scripts/terraform.mjs';
import { scratchFolder } from '../folders.js';

/** A PATH of programs that only print their version. */
function pathWith(versions: Record<string, string>) {
  const scripts = Object.entries(versions).map(([name, version]) => [name, `#!/bin/sh\necho ${version}\n`]);
  const folder = scratchFolder(Object.fromEntries(scripts));
  for (const name of Object.keys(versions)) chmodSync(path.join(folder, name), 0o755);
  return folder;
}
const offline = () => Promise.reject(new Error('no network'));

describe('finding Terraform', () => {
  test.each([
    [{ terraform: 'Terraform v1.11.4', tofu: 'OpenTofu v1.9.0' }, 'terraform'],
    [{ tofu: 'OpenTofu v1.9.0' }, 'tofu'],
    [{ terraform: 'Terraform v1.4.7', tofu: 'OpenTofu v1.9.0' }, 'tofu'],
  ])('among %j', async (versions, chosen) => {
    expect(await withTerraform({ PATH: pathWith(versions) }, offline)).toMatchObject({ TERRAFORM_BINARY_NAME: chosen });
  });

  test("the user's choice is kept, or refused", async () => {
    const env = { PATH: pathWith({ terraform: 'v1.11.4', tofu: 'v1.9.0' }), TERRAFORM_BINARY_NAME: 'tofu' };
    expect(await withTerraform(env, offline)).toEqual(env);
    await expect(withTerraform({ ...env, TERRAFORM_BINARY_NAME: 'gone' }, offline)).rejects.toThrow("is 'gone'");
  });

  test('with none, a download goes first on PATH', async () => {
    const empty = pathWith({});
    expect((await withTerraform({ PATH: empty }, async () => '/cache')).PATH).toBe(`/cache:${empty}`);
  });

  test('a failed download says how to install one', async () => {
    await expect(withTerraform({ PATH: pathWith({}) }, offline)).rejects.toThrow(/no network[^]*opentofu\.org/);
  });
});

test.each([
  [{ a: { version: '1.0.0' } }, true],
  [{ a: { version: '0.9.0' } }, false],
  [null, false],
])('with %j installed, the lock file is met: %s', (installed, expected) => {
  const folder = scratchFolder({
    'package-lock.json': JSON.stringify({
      packages: { '': {}, a: { version: '1.0.0' }, b: { version: '2.0.0', optional: true } },
    }),
    'node_modules/.package-lock.json': installed && JSON.stringify({ packages: installed }),
  });
  expect(isInstalled(folder)).toBe(expected);
});
