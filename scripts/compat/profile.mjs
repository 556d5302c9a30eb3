import { cpSync, existsSync, mkdirSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { dump } from 'js-yaml';
import { python } from './programs.mjs';
import { readYaml } from './scenario.mjs';
import { holds } from './tree.mjs';

/** @typedef {{ databases: { name: string, path: string }[], settings: object }} Target */
/** @typedef {{ target: string, targets: Record<string, Target> }} Profile */
/** @typedef {{ path: string, alias?: string, type?: string }} Attachment */
/**
 * @typedef {object} Output
 * @property {string} [type]
 * @property {string} [path]
 * @property {string} [external_root]
 * @property {Attachment[]} [attach]
 * @property {object} [settings]
 * @property {number} [threads]
 */
/** @typedef {{ target?: string, outputs?: Record<string, Output> }} Written */

/** @param {string} file */
const isRemote = (file) => /^\w{2,}:|\{\{/.test(file);

/** @param {Output} output */
function isLocalDuckDb({ type, path: file = '', external_root: root = '', attach = [] }) {
  const isFile = (/** @type {Attachment} */ each) => !isRemote(each.path) && /^(duckdb)?$/i.test(each.type ?? '');
  return type === 'duckdb' && !isRemote(file) && !isRemote(root) && attach.every(isFile);
}

/**
 * Gives the copy a profile that has only local DuckDB targets, each with all its files inside the side.
 * @param {string} name
 * @param {import('./scenario.mjs').Scenario} scenario
 * @param {{ source: string, entries: string[], folder: string, copy: string }} places
 * @returns {Promise<Profile>}
 */
export async function prepareProfile(name, { profiles, env }, { source, entries, folder, copy }) {
  const file = /** @type {Record<string, Written>} */ (readYaml(profiles ?? path.join(source, 'profiles.yml')));
  const rendered = /** @type {Written} */ (await python('render.py', file[name] ?? {}, { cwd: source, env }));
  const local = Object.entries(rendered.outputs ?? {}).filter(([, output]) => isLocalDuckDb(output));
  if (local.length === 0) local.push(['dev', { type: 'duckdb', path: 'compat.duckdb', threads: 4 }]);

  /** @type {Map<string, string>} */
  const moved = new Map();
  /** @param {string} given */
  const confine = (given) => {
    const original = path.resolve(source, given);
    if (!path.isAbsolute(given) && entries.some((entry) => holds(entry, original))) return given;
    const place = moved.get(original) ?? path.join(folder, 'outside', String(moved.size), path.basename(original));
    moved.set(original, place);
    mkdirSync(path.dirname(place), { recursive: true });
    for (const end of ['', '.wal'].filter((each) => existsSync(original + each))) {
      cpSync(realpathSync(original + end), place + end, { recursive: true, dereference: true });
    }
    return path.relative(copy, place);
  };

  /** @type {Record<string, Output>} */
  const outputs = {};
  /** @type {Record<string, Target>} */
  const targets = {};
  for (const [key, output] of local) {
    const written = file[name]?.outputs?.[key];
    // A database in memory would be gone before it could be compared. This file has the same catalog name.
    const main = !output.path || output.path === ':memory:' ? 'memory.duckdb' : confine(output.path);
    const attach = output.attach?.map((each) =>
      each.path === ':memory:' ? each : { ...each, path: confine(each.path) },
    );
    outputs[key] = {
      ...(written && isLocalDuckDb(rendered.outputs?.[key] ?? {}) ? written : output),
      path: main,
      ...(attach && { attach: attach.map((each, index) => ({ ...written?.attach?.[index], path: each.path })) }),
      ...(output.external_root && { external_root: confine(output.external_root) }),
    };
    /** @type {Attachment[]} */
    const files = [{ path: main }, ...(attach ?? [])].filter((each) => each.path !== ':memory:');
    const databases = files.map((each) => ({ name: each.alias ?? path.parse(each.path).name, path: each.path }));
    targets[key] = { databases, settings: output.settings ?? {} };
  }

  const target = [rendered.target, ...Object.keys(outputs)].find((key) => key && key in outputs) ?? 'dev';
  rmSync(path.join(copy, 'profiles.yml'), { force: true });
  writeFileSync(path.join(copy, 'profiles.yml'), dump({ config: file.config, [name]: { target, outputs } }));
  return { target, targets };
}
