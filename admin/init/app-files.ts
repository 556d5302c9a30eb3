import { randomUUID } from 'node:crypto';
import type { Settings } from '../../constructs/setting-text.js';
import type { Choices } from './choices.js';
import { literal } from './literal.js';

export const APP_COMMAND = 'node --import tsx stacks/main.ts';

/** Each with a path that it stands for. */
export const IGNORED = {
  'node_modules/': 'node_modules/a',
  'cdktf.out/': 'cdktf.out/a',
  '.terrace/': '.terrace/a',
  'terraform.*.tfstate*': 'terraform.local.tfstate.backup',
  '*.duckdb': 'local.duckdb',
  '*.duckdb.wal': 'local.duckdb.wal',
  '*.duckdb.lake/': 'local.duckdb.lake/a',
  'target/': 'target/a',
  'dbt_packages/': 'dbt_packages/a',
  '.env': '.env',
};

export const json = (value: object): string => `${JSON.stringify(value, undefined, 2)}\n`;

/** A file on the machine, which rehearses BigQuery's SQL if that is the warehouse. */
export function localConnection({ warehouse }: Choices): Settings {
  const rehearsal = warehouse === 'bigquery' && { dialect: 'bigquery', dataset: 'analytics' };
  return { type: 'duckdb', path: 'local.duckdb', ...rehearsal, threads: 4 };
}

/** `localTarget` is a target in the project's profiles.yml. */
export function appFiles(choices: Choices, localTarget: string | undefined): Record<string, string> {
  const target =
    localTarget === undefined ? { target: 'local', connection: localConnection(choices) } : { target: localTarget };
  const fields = Object.entries(target).map(([name, value]) => `  ${name}: ${literal(value)},\n`);
  return {
    'cdktf.json': json({ language: 'typescript', app: APP_COMMAND, projectId: randomUUID(), sendCrashReports: false }),
    'tsconfig.json': json({
      compilerOptions: { target: 'es2023', module: 'node16', strict: true, noEmit: true, skipLibCheck: true },
      include: ['stacks'],
    }),
    '.gitignore': `${Object.keys(IGNORED).join('\n')}\n`,
    'stacks/main.ts': `import { App, TerraformStack } from 'cdktf';
import { addEnvironments, Transforms } from 'cdktf-terrace';
import { environments } from './environments.js';

const app = new App();

// The models in a DuckDB file, with no account. Remove this stack if they run only on the real warehouse.
new Transforms(new TerraformStack(app, 'local'), 'models', {
  projectDir: ${literal(choices.projectDir)},
${fields.join('')}  vars: environments.vars,
  environment: environments.environment,
  lint: environments.lint,
});

addEnvironments(app, environments);
app.synth();
`,
  };
}
