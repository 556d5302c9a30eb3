import path from 'node:path';
import { TerraceError } from '../../diagnostics/error.js';
import type { Project } from '../../project/project.js';
import type { Json } from '../../project/values/conversion.js';
import { readJson } from '../artifact-file.js';
import { at, list, text } from './json.js';

const FILES = {
  'manifest.json': { schema: 'manifest', content: 'nodes', writer: 'any command that reads the project' },
  'run_results.json': { schema: 'run-results', content: 'results', writer: 'a command that builds or tests' },
  'sources.json': { schema: 'sources', content: 'results', writer: "'source freshness'" },
};
type FileName = keyof typeof FILES;

function read(folder: string, name: FileName): Json {
  const { schema, content, writer } = FILES[name];
  const remedy = `It is written to the target folder by ${writer}, of dbt's or Terrace's.`;
  const json = readJson(folder, name, remedy) as Json;
  if (text(at(json, 'metadata', 'dbt_schema_version')).includes(`/${schema}/`) && at(json, content) !== null)
    return json;
  throw new TerraceError('usage', `${path.join(folder, name)} is not in dbt's format.`, { remedy });
}

/** The artifacts in the folder that `--state` names. Each is read once, when a selector first needs it. */
export class EarlierRun {
  private readonly files = new Map<FileName, Json>();

  constructor(
    private readonly project: Project,
    private readonly folder: string | undefined,
  ) {}

  file(name: FileName): Json {
    if (this.folder === undefined)
      throw new TerraceError('usage', `This selection needs the ${name} of an earlier run.`, {
        remedy: 'Give --state the folder that holds it.',
      });
    const { directory, targetDirectory, invocation } = this.project;
    const folder = path.resolve(directory, this.folder);
    if (this.files.size === 0 && folder === targetDirectory && invocation.writesJson) {
      const message = '--state is the target folder, so this command will write over it. Keep a copy elsewhere.';
      invocation.log('warn', message, 'WarnStateTargetEqual');
    }
    if (!this.files.has(name)) this.files.set(name, read(folder, name));
    return this.files.get(name) ?? null;
  }

  withStatus(status: string): Set<string> {
    const results = list(at(this.file('run_results.json'), 'results'));
    return new Set(results.filter((each) => at(each, 'status') === status).map((each) => text(at(each, 'unique_id'))));
  }

  /** The sources whose newest row is later in the target folder's sources.json than in the earlier one. */
  fresherSources(): Set<string> {
    const times = (json: Json): Map<string, number> =>
      new Map(
        list(at(json, 'results'))
          .filter((each) => at(each, 'max_loaded_at') !== null)
          .map((each) => [text(at(each, 'unique_id')), Date.parse(text(at(each, 'max_loaded_at')))]),
      );
    const before = times(this.file('sources.json'));
    const now = times(read(this.project.targetDirectory, 'sources.json'));
    return new Set([...now].filter(([id, time]) => time > (before.get(id) ?? -Infinity)).map(([id]) => id));
  }
}
