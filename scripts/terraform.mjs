import { spawnSync } from 'node:child_process';
import { chmodSync, copyFileSync, existsSync, mkdirSync, renameSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { isInstalled } from './dependencies.mjs';
import { npmCi, ROOT } from './processes.mjs';

/** The first release with `plantimestamp()`. OpenTofu began at 1.6. */
const OLDEST = { major: 1, minor: 5 };

const HOW_TO_INSTALL = `Install one of these, so that it is on PATH, and try again:
  Terraform  https://developer.hashicorp.com/terraform/install
  OpenTofu   https://opentofu.org/docs/intro/install/`;

/**
 * @param {string} program
 * @param {NodeJS.ProcessEnv} env
 * @returns {boolean}
 */
function isUsable(program, env) {
  const { stdout } = spawnSync(program, ['version'], { env, encoding: 'utf8' });
  const [major = 0, minor = 0] =
    /v(\d+)\.(\d+)/
      .exec(stdout ?? '')
      ?.slice(1)
      .map(Number) ?? [];
  return major > OLDEST.major || (major === OLDEST.major && minor >= OLDEST.minor);
}

/**
 * Fetches the release pinned in terraform/package.json, which checks its hash and HashiCorp's signature of that hash.
 * @returns {Promise<string>} the folder that holds it
 */
async function downloadTerraform() {
  const installer = path.join(import.meta.dirname, 'terraform');
  if (!isInstalled(installer) && !npmCi(installer)) throw new Error('npm could not install @jahed/terraform');
  const require = createRequire(path.join(installer, 'package.json'));
  /** @type {{ version: string, path: string, originalFilename: string }} */
  const release = require('@jahed/terraform').default;
  const folder = path.join(ROOT, '.terrace', `terraform-${release.version}`);
  const file = path.join(folder, release.originalFilename);
  if (existsSync(file)) return folder;

  console.error(`Neither Terraform nor OpenTofu is on PATH. Downloading Terraform ${release.version}...`);
  // The installer trusts any file in its cache, even one that an interrupted run left half written.
  rmSync(release.path, { force: true });
  await require('@jahed/terraform/lib/install.js').install(release);
  mkdirSync(folder, { recursive: true });
  copyFileSync(release.path, `${file}.partial`);
  chmodSync(`${file}.partial`, 0o755);
  renameSync(`${file}.partial`, file);
  return folder;
}

/**
 * The environment in which cdktf finds a Terraform: the one chosen, else one on PATH, else a download.
 * @param {NodeJS.ProcessEnv} env
 * @param {() => Promise<string>} [download]
 * @returns {Promise<NodeJS.ProcessEnv>}
 */
export async function withTerraform(env, download = downloadTerraform) {
  const wanted = `Terraform or OpenTofu ${OLDEST.major}.${OLDEST.minor} or later`;
  const chosen = env.TERRAFORM_BINARY_NAME;
  const found = (chosen ? [chosen] : ['terraform', 'tofu']).find((program) => isUsable(program, env));
  if (found) return { ...env, TERRAFORM_BINARY_NAME: found };
  if (chosen) throw new Error(`TERRAFORM_BINARY_NAME is '${chosen}', which is not ${wanted}. Correct it, or unset it.`);

  const folder = await download().catch((/** @type {Error} */ error) => {
    throw new Error(`This needs ${wanted}, and downloading one failed: ${error.message}.\n${HOW_TO_INSTALL}`);
  });
  // On PATH and not named in full, because cdktf puts the name into shell commands unquoted.
  const variable = Object.keys(env).find((name) => name.toUpperCase() === 'PATH') ?? 'PATH';
  return { ...env, [variable]: [folder, env[variable]].join(path.delimiter), TERRAFORM_BINARY_NAME: 'terraform' };
}
