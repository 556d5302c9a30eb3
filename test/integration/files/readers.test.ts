import { execFileSync } from 'node:child_process';
import path from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { TerraceError } from '../../../transforms/diagnostics/error.js';
import { repr } from '../../../transforms/jinja/index.js';
import { withDotEnv } from '../../../transforms/project/files/dot-env.js';
import { parseYaml } from '../../../transforms/project/files/yaml-parser.js';
import { runs, soup } from '../../fuzzing.js';
import { generated, HANDWRITTEN } from '../../transforms/project/files/yaml-documents.js';

function askDbt<T>(format: 'yaml' | 'env', texts: readonly string[]): T[] {
  const args = ['--script', path.join(import.meta.dirname, 'oracle.py'), format];
  const options = { input: JSON.stringify(texts), encoding: 'utf8', maxBuffer: 2 ** 30 } as const;
  return JSON.parse(execFileSync(process.env.COMPAT_DBT!, args, options));
}

function readYaml(text: string) {
  try {
    return repr(parseYaml({ path: 'a.yml', text }).value);
  } catch (error) {
    if (error instanceof TerraceError) return error.message;
    throw error;
  }
}

test('YAML that dbt reads has the same value here, in the same order', () => {
  const texts = [...HANDWRITTEN, ...fc.sample(generated, runs(500))];
  const answers = askDbt<string | null>('yaml', texts);
  const read = texts.map((text, index) => ({ text, dbt: answers[index] })).filter(({ dbt }) => dbt !== null);
  expect(read.length / texts.length).toBeGreaterThan(0.7);
  const compared = read.map((each) => ({ ...each, ours: readYaml(each.text) }));
  expect(compared.filter(({ dbt, ours }) => dbt !== ours && !ours.includes('ends in an empty item'))).toEqual([]);
});

test('a .env file sets the same variables, and each line that dbt cannot read gets a warning', () => {
  const tokens = [
    ...'AB=#\'"\\ \t\n\u00a0$n`é',
    '\nA=',
    '\nB="',
    '\nexport ',
    '${A}',
    '${B:-x}',
    '${SHELL_SET}',
    '${',
    '}',
    '\nSHELL_SET=',
  ];
  // Python cannot set a variable that has `=` in its name.
  const texts = fc.sample(soup(tokens), runs(1000)).filter((text) => !/(^|\s)'[^']*=/.test(text));
  askDbt<{ env: object; unread: number }>('env', texts).forEach(({ env, unread }, index) => {
    const [text, warnings] = [texts[index]!, [] as string[]];
    expect(
      withDotEnv({ SHELL_SET: 'shell' }, { path: '.env', text }, (warning) => warnings.push(warning)),
      text,
    ).toEqual(env);
    expect(warnings.length, text).toBeGreaterThanOrEqual(unread);
  });
});
