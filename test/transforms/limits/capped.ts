// Runs every case in this process, whose memory is capped, and prints a line of JSON for each.
import { TerraceError } from '../../../transforms/diagnostics/error.js';
import { pathPattern, wildcard } from '../../../transforms/graph/wildcards.js';
import { Budget, Environment, LIMITS, runSync, scanBlocks } from '../../../transforms/jinja/index.js';
import { withDotEnv } from '../../../transforms/project/files/dot-env.js';
import { YamlNode } from '../../../transforms/project/files/yaml-node.js';
import { globalsOf } from '../../../transforms/project/templates/base-context.js';
import { PURE_FUNCTIONS } from '../../../transforms/project/templates/pure-functions.js';
import { modulesValue } from '../../../transforms/project/values/modules/modules.js';
import { CASES, type Case } from './cases.js';

const globals = globalsOf(PURE_FUNCTIONS, { modules: modulesValue(new Date(0)) });

function run({ kind, text, brief }: Case): unknown {
  const source = { path: 'case', text };
  const steps = brief && !process.env.FULL_LIMITS ? LIMITS.steps / 20 : LIMITS.steps;
  switch (kind) {
    case 'template':
      return runSync(new Environment().template(source).render(globals), new Budget({ ...LIMITS, steps })).length;
    case 'macros':
      return scanBlocks(source, ['macro']).map(({ name }) => name);
    case 'yaml':
      return YamlNode.parse(source).present;
    case 'env':
      return Object.keys(withDotEnv({}, source, () => undefined));
    case 'glob':
      return wildcard(text)('a'.repeat(99)) || pathPattern(text)('a/'.repeat(99));
  }
}

for (const [name, each] of Object.entries(CASES)) {
  let outcome: string;
  try {
    outcome = String(run(each));
  } catch (error) {
    if (!(error instanceof TerraceError && error.location && error.remedy)) throw new Error(name, { cause: error });
    outcome = error.message;
  }
  process.stdout.write(`${JSON.stringify([name, outcome])}\n`);
}
