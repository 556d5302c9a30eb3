import { execFileSync } from 'node:child_process';
import path from 'node:path';
import { outcome, printing } from '../../transforms/values/rendering.js';
import { pythonTool } from '../python.js';

/** Evaluates each expression in Python and here. Gives the differences, and the shares that failed and were refused. */
export function compare(expressions: readonly string[]) {
  const output = execFileSync(pythonTool('python'), [path.join(import.meta.dirname, 'oracle.py')], {
    input: JSON.stringify(expressions.map(printing)),
    encoding: 'utf8',
    maxBuffer: 2 ** 30,
  });
  const expected = JSON.parse(output);
  const all = expressions.map((expression, index) => ({
    expression,
    python: expected[index],
    ours: outcome(expression),
  }));
  return {
    differences: all.filter(({ python, ours }) => ours !== undefined && ours !== python),
    failed: all.filter(({ python }) => python === null).length / all.length,
    refused: all.filter(({ ours }) => ours === undefined).length / all.length,
  };
}
