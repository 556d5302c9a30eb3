import { existsSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { dump, load } from 'js-yaml';
import { expect } from 'vitest';
import { dbtProject } from '../../dbt-project.js';
import type { Files } from '../../folders.js';

export const listing = (...packages: object[]) => ({ 'packages.yml': dump({ packages }) });

export function projectWith(files: Files, env: Record<string, string>) {
  const project = dbtProject(files, env);
  const at = (name: string) => path.join(project.folder, name);
  const read = (name: string) => readFileSync(at(name), 'utf8');
  const locked = () => (load(read('package-lock.yml')) as { packages: Record<string, string>[] }).packages;
  const ending =
    (code: number) =>
    async (...args: string[]) => {
      const result = await project.terrace(...args);
      expect(result.code, result.output).toBe(code);
      return result.output;
    };
  return {
    ...project,
    at,
    read,
    locked,
    succeeds: ending(0),
    fails: ending(2),
    has: (name: string) => existsSync(at(name)),
    versions: () => Object.fromEntries(locked().map(({ name, version }) => [name, version])),
    installed: (folder = 'dbt_packages') => readdirSync(at(folder)).filter((name) => name !== '.terrace.json'),
  };
}
