import { execFileSync } from 'node:child_process';
import path from 'node:path';
import { GLOBAL_LITERALS } from '../../transforms/jinja/rendering.js';
import { pythonTool } from '../python.js';

/** What Python gives for each input, with null for an error. `oracle.py` describes the modes. */
export function askPython(
  mode: 'template' | 'unfolded' | 'literal' | 'names',
  inputs: readonly string[],
): (string | null)[] {
  const output = execFileSync(pythonTool('python'), [path.join(import.meta.dirname, 'oracle.py')], {
    input: JSON.stringify({ mode, inputs, globals: GLOBAL_LITERALS }),
    encoding: 'utf8',
    maxBuffer: 2 ** 30,
  });
  return JSON.parse(output);
}
