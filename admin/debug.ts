import { execFileSync } from 'node:child_process';
import { messageOf, remedyOf, TerraceError } from '../transforms/diagnostics/error.js';
import { describeLocation } from '../transforms/diagnostics/location.js';
import { secretMask, Secrets } from '../transforms/diagnostics/secrets.js';
import { InstallFolder } from '../transforms/packages/install-folder.js';
import { loadOutline, type Outline, type PackageOptions } from '../transforms/packages/outline.js';
import { requireDbtVersion } from '../transforms/project/settings/dbt-version.js';
import { requireInstalled } from '../transforms/project/settings/package-list.js';
import { installPathOf, readProjectSettings } from '../transforms/project/settings/package.js';
import { loadTarget, type Target } from '../transforms/project/settings/profile.js';
import type { Warehouse } from '../transforms/warehouses/warehouse.js';
import type { Finding } from './findings.js';

/** `dbt debug`. A check whose ground has failed is left out. */
export async function debugProject(options: PackageOptions, onlyConnection: boolean): Promise<Finding[]> {
  const findings: Finding[] = [];
  let mask = secretMask(options.env ?? process.env);
  async function check<T>(
    subject: string,
    look: () => Promise<T> | T,
    tell: (found: T) => string,
  ): Promise<T | undefined> {
    try {
      const found = await look();
      findings.push({ status: 'ok', subject, detail: mask(tell(found)) });
      return found;
    } catch (error) {
      const place = error instanceof TerraceError && error.location ? ` (${describeLocation(error.location)})` : '';
      const remedy = remedyOf(error);
      findings.push({
        status: 'fail',
        subject,
        detail: mask(messageOf(error)) + place,
        remedy: remedy && mask(remedy),
      });
      return undefined;
    }
  }

  const describe = ({ root, directory }: Outline): string => `${root.name} in ${directory}`;
  const outline = await check('project', () => loadOutline(options, 'debug'), describe);
  if (!outline) return findings;
  const secrets = new Secrets(outline.env);
  mask = (text) => outline.mask(secrets.inMessage(text));
  if (!onlyConnection) {
    await check('git', () => gitVersion(outline), String);
    await check(
      'packages',
      () => packagesOf(outline),
      (names) => names.join(', ') || 'none',
    );
  }
  const target = await check('profile', () => targetOf(outline, options, secrets), describeTarget);
  if (target)
    await check(
      'connection',
      () => query(target.warehouse),
      () => 'a query ran',
    );
  return findings;
}

function gitVersion({ env }: Outline): string {
  try {
    return execFileSync('git', ['--version'], { env, encoding: 'utf8', stdio: 'pipe' }).trim();
  } catch {
    throw new TerraceError('usage', 'It cannot be run.', { remedy: 'Install git, which git packages need.' });
  }
}

function packagesOf(outline: Outline): string[] {
  const { root } = outline;
  if (outline.versionCheck) requireDbtVersion(root.settings);
  const names = new InstallFolder(outline).present();
  requireInstalled(root.files, installPathOf(root), names);
  return names;
}

function targetOf(
  { root, directory, env, globals, secretGlobals, log }: Outline,
  options: PackageOptions,
  secrets: Secrets,
): Target {
  const settings = readProjectSettings(root.files);
  return loadTarget(options, {
    projectDir: directory,
    settings,
    env,
    plainGlobals: globals,
    globals: secretGlobals,
    log: (level, message) => {
      log(level, secrets.inMessage(message));
    },
    secrets,
  });
}

/** Only what templates may read of it, which leaves out every credential. */
function describeTarget({ name, threads, warehouse }: Target): string {
  const { type, database, schema, publicFields } = warehouse;
  const fields = Object.entries({ target: name, type, database, schema, ...publicFields, threads });
  return fields.map((field) => field.join(' ')).join(', ');
}

async function query(warehouse: Warehouse): Promise<true> {
  const connection = await warehouse.connect('read');
  try {
    const session = await connection.openSession();
    await session.query('select 1 as id').finally(() => session.close());
    return true;
  } finally {
    await connection.close();
  }
}
