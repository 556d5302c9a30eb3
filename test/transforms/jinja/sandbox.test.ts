import { describe, expect, it } from 'vitest';
import { outcome, render } from './rendering.js';

const SUBJECTS = [
  "''",
  '1',
  '1.5',
  '[]',
  '{}',
  '()',
  'none',
  'range',
  'range(1)',
  'namespace()',
  'cycler(1)',
  "(''|e)",
];
const HIDDEN = [
  'constructor',
  '__proto__',
  'prototype',
  '__class__',
  'toString',
  'typeName',
  'call',
  'length',
  'value',
];

describe('the sandbox', () => {
  it.each(HIDDEN)('does not reach %s', (name) => {
    for (const subject of SUBJECTS) {
      const ways = `[x.${name}, x['${name}'], x|attr('${name}'), [x]|map(attribute='${name}')|first, ${name}]`;
      const template = `{% set x = ${subject} %}{{ ${ways}|select('defined')|list }}{{ '{0.${name}}'.format(x) }}`;
      expect(render(template)).toBe('[]');
    }
    expect([`{{ 1|${name} }}`, `{{ 1 is ${name} }}`, `{% ${name} %}`].map(outcome)).toEqual([null, null, null]);
  });

  it('treats __proto__ as an ordinary key', () => {
    expect(render("{{ dict(__proto__={'a': 1}) }}{{ {}.a }}")).toBe("{'__proto__': {'a': 1}}");
  });

  it.each([
    ['brackets', `{{ ${'['.repeat(20_000)}${']'.repeat(20_000)} }}`],
    ['signs', `{{ ${'- '.repeat(50_000)}1 }}`],
    ['operators', `{{ 1${' + 1'.repeat(50_000)} }}`],
    ['blocks', '{% if 1 %}'.repeat(20_000) + '{% endif %}'.repeat(20_000)],
    ['macros', '{% macro m() %}{{ m() }}{% endmacro %}{{ m() }}'],
    ['loops', '{% for x in [1] recursive %}{{ loop([1]) }}{% endfor %}'],
    ['data', '{% set n = namespace(v=[]) %}{% for _ in range(20000) %}{% set n.v = [n.v] %}{% endfor %}{{ n.v }}'],
    ['cycles', '{% set a, b = [], [] %}{% do a.append(a), b.append(b) %}{{ a == b }}'],
    ['text', "{{ 'x' * 10 ** 12 }}"],
    ['lists', '{{ [1] * 10 ** 12 }}'],
    ['powers', '{{ 9 ** (9 ** 9) }}'],
    ['widths', "{{ '%999999999999d' % 1 }}"],
  ])('stops runaway %s with a located error', (_, template) => {
    expect(outcome(template)).toBeNull();
  });
});
