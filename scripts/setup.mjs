import { isInstalled } from './dependencies.mjs';
import { node, npmCi, ROOT, stop } from './processes.mjs';
import { withTerraform } from './terraform.mjs';

/**
 * Gets a checkout ready, doing only what is missing.
 * @returns {Promise<NodeJS.ProcessEnv>} the environment in which to run cdktf
 */
export async function setUp() {
  if (!isInstalled(ROOT)) {
    console.error('Installing dependencies...');
    if (!npmCi(ROOT)) stop('The install failed; npm says why above. Terrace needs Node 20 or 22.');
  }
  if (node(['scripts/build.mjs']) !== 0) process.exit(1);
  // Without this, cdktf and Terraform report each run to HashiCorp.
  const env = { ...process.env, CHECKPOINT_DISABLE: '1' };
  return withTerraform(env).catch((/** @type {Error} */ error) => stop(error.message));
}
