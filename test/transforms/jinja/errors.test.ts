import { describe, expect, it } from 'vitest';
import { TerraceError } from '../../../transforms/diagnostics/error.js';
import { formatDiagnostic } from '../../../transforms/diagnostics/format.js';
import { fn } from '../../../transforms/jinja/index.js';
import { compile, errorOf, render } from './rendering.js';

/** In these templates, ‸ marks where the error must point. */
function expectFailure(marked: string, run: (text: string) => unknown, kind: string, words: string) {
  const error = errorOf(() => run(marked.replace('‸', '')));
  expect({ kind: error.kind, offset: error.location?.offset }).toEqual({ kind, offset: marked.indexOf('‸') });
  expect(`${error.message} ${error.remedy ?? ''}`).toContain(words);
}

describe('errors', () => {
  it.each([
    ['a\n‸{% if x %}\nb', 'Close it with {% endif %}'],
    ['{% for x in y %}‸{% if x %}\n{% endfor %}', "still open at the 'endfor' on line 2"],
    ['a ‸{{ x', 'Close it with }}'],
    ['a ‸{# x', 'comment is never closed'],
    ['‸{% raw %} x', 'endraw'],
    ["{{ ‸'x }}", 'string is never closed'],
    ['{{ f‸(1 }}', 'Close it with )'],
    ['{% ‸endif %}', 'no block is open'],
    ['{% ‸fro x in y %}', 'Did you mean'],
    ['{% if x %}{% ‸elseif y %}{% endif %}', "Did you mean 'elif'?"],
    ['{{ x|‸uper }}', "Did you mean 'upper'?"],
    ['{{ x is ‸defind }}', "Did you mean 'defined'?"],
    ['{{ f(‸{{ x }}) }}', 'without {{ }}'],
    ['{{ 1 + ‸}}', 'Expected an expression'],
    ['{{ a ‸? b }}', "Unexpected character '?'"],
    ['{% set d‸[1] = 2 %}', 'update'],
    ['‸{% break %}', 'not inside a loop'],
  ])('reports the syntax error in %j when compiling', (marked, words) => {
    expectFailure(marked, compile, 'syntax', words);
  });

  it.each([
    ['{{ 1 + 1 }}{{ nothing.‸x }}', "'nothing' is undefined"],
    ['{{ {}.a.‸b }}', "This dict has no attribute 'a'"],
    ["{{ 'a'.upper() ‸+ 1 }}", 'Use ~'],
    ['{{ [1, 2 ‸// 0] }}', 'Division by zero'],
    ['{{ [1]|select|‸length }}', '| list'],
    ['{% for x in ‸3 %}{% endfor %}', 'Cannot iterate over an int'],
    ['{% for ‸a, b in [[1, 2], [3]] %}{{ a + b }}{% endfor %}', 'Too few values'],
    ["{{ 'a'.‸split(seps=1) }}", "Did you mean 'sep'?"],
    ['{% macro m(a) %}{{ a ‸+ 1 }}{% endmacro %}{{ m() }}', "without its argument 'a'"],
    ['{% if true %}{{ 1|‸uper }}{% endif %}', "Did you mean 'upper'?"],
    ["‸{% extends 'base.sql' %}", 'cannot load other files'],
  ])('reports the failure in %j when rendering', (marked, words) => {
    expectFailure(marked, render, 'template', words);
  });

  it('shows the line, a caret and the chain of macro calls', () => {
    const lines = [
      '{% macro inner(x) %}',
      '  {{ x.name.upper() }}',
      '{% endmacro %}',
      '{% macro outer() %}{{ inner({}) }}{% endmacro %}',
      'select {{ outer() }}',
    ];
    expect(formatDiagnostic(errorOf(() => render(lines.join('\r\n')))).split('\n')).toEqual([
      "This dict has no attribute 'name'.",
      '  at model.sql:2:13',
      '  2 |   {{ x.name.upper() }}',
      '    |             ^',
      '  in macro inner, called at model.sql:4:23',
      '  in macro outer, called at model.sql:5:11',
    ]);
  });

  it("gives a host function's error the place of its call, unless it has one", () => {
    const elsewhere = { source: { path: 'other.yml', text: 'x' }, offset: 0 };
    const refuse = fn('refuse', ['located'], (located) => {
      throw new TerraceError('project', 'No.', { location: located ? elsewhere : undefined });
    });
    expectFailure('{{ ‸refuse(1 > 2) }}', (text) => render(text, { refuse }), 'project', 'No.');
    expect(errorOf(() => render('{{ refuse(true) }}', { refuse })).location).toBe(elsewhere);
  });

  it("leaves a host's own bug as it is", () => {
    const broken = fn('broken', [], () => new Date(NaN).toISOString());
    expect(() => render('{{ broken() }}', { broken })).toThrow(RangeError);
  });
});
