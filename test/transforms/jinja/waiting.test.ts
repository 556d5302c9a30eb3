import { describe, expect, it } from 'vitest';
import { TerraceError } from '../../../transforms/diagnostics/error.js';
import { runAsync, taskFn, wait, type Value } from '../../../transforms/jinja/index.js';
import { compile, errorOf, globalsOf, render } from './rendering.js';

const later = taskFn('later', ['value'], (value = null) => wait(Promise.resolve(value)));

function renderLater(text: string, values: Record<string, Value> = {}) {
  return runAsync(compile(text).render(globalsOf({ later, ...values })));
}

describe('waiting', () => {
  it.each([
    ['{{ later(1) + later(2) }}{{ later(0) or later(4) }}{{ later(1) < later(2) < later(3) }}', '34True'],
    ['{{ {later(1): [later(2)]} }}{{ later("ab")[later(1):]|replace("b", later("c")) }}', '{1: [2]}c'],
    ['{% if later(0) %}a{% elif later(1) %}{{ later("b") }}{% endif %}', 'b'],
    [
      '{% for x in later([1, 0, 2]) if later(x) %}{{ x }}{{ loop.last }}{{ loop.length }} {% endfor %}',
      '1False2 2True2 ',
    ],
    ['{% for x in [[1], 2] recursive %}{{ loop(x) if x is iterable else later(x) }}{% endfor %}', '12'],
    ['a{% set s | replace("x", later("y")) %}{{ later("x") }}{% endset %}{{ s }}', 'ay'],
    ['{% macro m(a=later(1)) %}{{ a }}{{ caller() }}{% endmacro %}{% call m() %}{{ later(2) }}{% endcall %}', '12'],
  ])('waits in %s', async (template, expected) => {
    expect(await renderLater(template)).toBe(expected);
  });

  it('keeps interleaved renders of one template apart', async () => {
    const order: Value[] = [];
    const note = taskFn('note', ['id'], (id = null) => (order.push(id), wait(Promise.resolve(id))));
    const template = compile('{% for i in range(2) %}{% set s %}{{ i }}{{ note(id) }}{% endset %}{{ s }}{% endfor %}');
    const results = await Promise.all(['a', 'b'].map((id) => runAsync(template.render(globalsOf({ note, id })))));
    expect(results).toEqual(['0a1a', '0b1b']);
    expect(order).toEqual(['a', 'b', 'a', 'b']);
  });

  it('counts the depth of each render on its own, across waits', async () => {
    const down = (start: number) =>
      renderLater(`{% macro down(n) %}{{ down(later(n - 1)) if n else 'end' }}{% endmacro %}{{ down(${start}) }}`);
    const [first, second, endless] = await Promise.allSettled([down(200), down(200), down(-1)]);
    expect([first, second]).toMatchObject([{ value: 'end' }, { value: 'end' }]);
    expect(endless).toMatchObject({ reason: { message: 'Calls are nested more than 250 deep.' } });
  });

  it('locates a rejection at the call that waited', async () => {
    const query = taskFn('query', [], () => wait(Promise.reject(new TerraceError('database', 'No such table.'))));
    await expect(renderLater('{% macro m() %}{{ query() }}{% endmacro %}{{ m() }}', { query })).rejects.toMatchObject({
      kind: 'database',
      location: { offset: 18 },
      calls: [{ macro: 'm', calledAt: { offset: 45 } }],
    });
  });

  it('refuses to wait in a synchronous run', () => {
    expect(errorOf(() => render('ab{{ later(1) }}', { later })).location?.offset).toBe(5);
  });
});
