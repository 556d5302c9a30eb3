import { existsSync, readdirSync, realpathSync } from 'node:fs';
import path from 'node:path';
import { prepareProfile } from './profile.mjs';
import { python } from './programs.mjs';
import { DEPS, readYaml } from './scenario.mjs';
import { copyTree, holds } from './tree.mjs';

/**
 * @typedef {object} Template What every side starts from.
 * @property {string} folder
 * @property {string} project the project's path within a side
 * @property {string} targetPath
 * @property {import('./profile.mjs').Profile} profile
 * @property {import('./scenario.mjs').Step[]} steps
 * @property {Record<string, string>} env
 */

/**
 * @param {string} project
 * @returns {{ local?: string }[]}
 */
function packagesOf(project) {
  return ['packages.yml', 'dependencies.yml'].flatMap(
    (name) => /** @type {{ packages?: { local?: string }[] }} */ (readYaml(path.join(project, name))).packages ?? [],
  );
}

/**
 * The project and the folders that it reaches by relative paths or by a link upwards.
 * @param {string} project
 * @param {string} installed
 * @param {string[]} include
 * @returns {string[]}
 */
function foldersOf(project, installed, include) {
  const links = existsSync(installed) ? readdirSync(installed).map((name) => path.join(installed, name)) : [];
  const above = links.filter((link) => existsSync(link) && holds(realpathSync(link), project));
  const found = new Set([project, ...above.map((link) => realpathSync(link))]);
  for (const name of include) found.add(path.resolve(project, name));
  for (const folder of found) {
    for (const { local } of packagesOf(folder)) {
      if (local && !path.isAbsolute(local)) found.add(path.resolve(folder, local));
    }
  }
  return [...found].filter((folder) => ![...found].some((other) => other !== folder && holds(other, folder)));
}

/**
 * @param {string} source the project
 * @param {import('./scenario.mjs').Scenario} scenario
 * @param {string} folder where the template goes
 * @returns {Promise<Template>}
 */
export async function makeTemplate(source, scenario, folder) {
  const { env } = scenario;
  const keys = ['profile', 'target-path', 'packages-install-path'];
  const written = Object.entries(readYaml(path.join(source, 'dbt_project.yml'))).filter(([key]) => keys.includes(key));
  const settings = /** @type {Record<string, string | undefined>} */ (
    await python('render.py', Object.fromEntries(written), { cwd: source, env })
  );
  const targetPath = settings['target-path'] ?? 'target';
  const installed = path.resolve(source, settings['packages-install-path'] ?? 'dbt_packages');
  if (!holds(source, path.resolve(source, targetPath))) throw new Error("'target-path' must be inside the project.");

  const entries = foldersOf(source, installed, scenario.include);
  let root = source;
  while (!entries.every((entry) => holds(root, entry))) root = path.dirname(root);
  if (entries.some((entry) => holds(entry, folder))) throw new Error(`${folder} must be outside the project.`);
  const except = [targetPath, 'logs', 'compat.yml'].map((name) => path.resolve(source, name));
  copyTree(root, path.join(folder, 'files'), { entries, except });

  const project = path.join('files', path.relative(root, source));
  const name = env.DBT_PROFILE ?? settings.profile ?? 'default';
  const profile = await prepareProfile(name, scenario, { source, entries, folder, copy: path.join(folder, project) });
  const needsDeps = packagesOf(source).length > 0 && !existsSync(installed) && scenario.steps[0]?.run[0] !== 'deps';
  return { folder, project, targetPath, profile, env, steps: [...(needsDeps ? [DEPS] : []), ...scenario.steps] };
}
