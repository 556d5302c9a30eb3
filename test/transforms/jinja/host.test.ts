import { describe, expect, it } from 'vitest';
import {
  Callable,
  Dict,
  Environment,
  Float,
  fn,
  jsonDumps,
  literalEval,
  PyObject,
  PySet,
  repr,
  runSync,
  scanBlocks,
  str,
  Tuple,
  Unwind,
  type Globals,
  type Kwargs,
  type Task,
  type Value,
} from '../../../transforms/jinja/index.js';
import { compile, environment, errorOf, globalsOf, render } from './rendering.js';

class Row extends PyObject {
  readonly typeName = 'Row';
  override getAttr = (name: string) => (name === 'label' ? 'row' : undefined);
  override getItem = (key: Value) => (key === 'id' ? 7 : key === 'note' ? null : undefined);
  override iterate = () => [7, null];
  override size = () => 2;
  override operate = (operator: string, other: Value, reversed: boolean) => `${operator}${str(other)}${reversed}`;
  override compare = (other: Value) => (typeof other === 'number' ? 7 - other : undefined);
}

class Returning extends Callable {
  constructor(
    override readonly macroName: string,
    private readonly macro: Callable,
  ) {
    super();
  }

  *call(args: readonly Value[], kwargs: Kwargs): Task<Value> {
    try {
      return yield* this.macro.call([...args], new Map(kwargs));
    } catch (error) {
      if (error instanceof Unwind) return error.value;
      throw error;
    }
  }
}

/** Globals that bind a macro anew at every lookup, so that nothing but the engine can count the depth. */
function macroGlobals(text: string): Globals {
  const source = { path: 'macros.sql', text };
  const definitions = scanBlocks(source, ['macro', 'test']).map((block) => environment.macro(source, block));
  const unwind = fn('return', ['value'], (value = null) => {
    throw new Unwind(value);
  });
  const lookup = (name: string): Value | undefined => {
    const definition = definitions.find((candidate) => candidate.name === name);
    return definition ? new Returning(name, definition.bind({ lookup })) : name === 'return' ? unwind : undefined;
  };
  return { lookup };
}

describe('host values', () => {
  it('uses the protocol of a PyObject', () => {
    const template = '{{ [r.label, r.id, r.note, r["label"], r.x, r|list, r[:1], 7 in r, r + 1, 1 - r, 3 < r, r] }}';
    expect(render(template, { r: new Row() })).toBe(
      "['row', 7, None, 'row', Undefined, [7, None], (7,), True, '+1false', '-1true', True, <Row object>]",
    );
  });

  it('keys objects by identity, also inside tuples', () => {
    expect(render('{{ [(a, 1), (b, 1), (a, 1), a, b, a]|unique|list|length }}', { a: new Row(), b: new Row() })).toBe(
      '4',
    );
  });

  it('binds the arguments of a host function', () => {
    const f = fn('f', ['a', 'b?'], (a = null, b) => [a, b === undefined ? 'omitted' : b]);
    expect(render('{{ f(1) }}{{ f(b=none, a=2) }}', { f })).toBe("[1, 'omitted'][2, None]");
    expect(() => render('{{ f(b=1) }}', { f })).toThrow("f() is missing the argument 'a'.");
    expect(() => render('{{ f(1, a=1) }}', { f })).toThrow("f() got two values for the argument 'a'.");
    expect(() => render('{{ f(1, 2, 3) }}', { f })).toThrow('f() takes at most 2 arguments, but got 3.');
  });

  it("asks for a global only when it is reached, and before the engine's own", () => {
    const asked: string[] = [];
    const lookup = (name: string) => (asked.push(name), name === 'range' ? null : undefined);
    expect(runSync(compile('{{ range }}{{ range }}{{ skipped if false }}').render({ lookup }))).toBe('NoneNone');
    expect(asked).toEqual(['range']);
  });

  it('chains and calls undefined values when permissive', () => {
    const template = compile("[{{ a.b[0].c(1)[1:] }}{{ {}.x.y }}{{ [a]|map(attribute='b.c')|join }}]");
    expect(runSync(template.render(globalsOf({}, true)))).toBe('[]');
  });

  it('gives outputs unconverted, and applies extra filters', () => {
    const custom = new Environment({ filters: { boxed: (value) => new Tuple([value]) } });
    const text = '{% set s %}{{ 1 }}{% endset %}{{ s }} and {% for x in [none] %}{{ x|boxed }}{% endfor %}';
    const values = runSync(custom.template({ path: 'a', text }).renderValues(globalsOf({})));
    expect(values).toEqual(['1', ' and ', new Tuple([null])]);
  });

  it('evaluates an expression', () => {
    const evaluate = (text: string) =>
      runSync(environment.expression({ path: 'a', text }).evaluate(globalsOf({ n: 2 })));
    expect(evaluate('[n / 1, range(n)|list]')).toEqual([new Float(2), [0, 1]]);
    expect(() => evaluate('n n')).toThrow('Expected the end of the expression');
  });

  it('lists what a template mentions', () => {
    expect([...compile("text {{ a.b('c', key=d)|upper }}").mentions]).toEqual(['a', 'b', 'c', 'd']);
  });

  it('writes JSON and reads literals as Python does', () => {
    const value = literalEval("{'b': (1.0, None), 2: 'é'}")!;
    expect(jsonDumps(value)).toBe('{"b": [1.0, null], "2": "\\u00e9"}');
    expect(jsonDumps(new Dict([['a', [1]]]), { indent: 1 })).toBe('{\n "a": [\n  1\n ]\n}');
    expect(repr(new PySet([1, true, new Float(1), 'a']))).toBe("{1, 'a'}");
    expect(['a', '1 + 1', '007', '2020-01-01', '[1'].filter((text) => literalEval(text) !== undefined)).toEqual([]);
  });
});

describe('macro files', () => {
  const scan = (text: string) =>
    scanBlocks({ path: 'a', text }, ['macro', 'docs']).map(({ tag, name, whole, body }) => [
      tag,
      name,
      text.slice(body.start, body.end),
      whole.end - whole.start,
    ]);

  it('finds blocks, and skips comments, raw blocks, strings and invalid text', () => {
    const decoys =
      "{# {% macro a() %} #}{% raw %}{% macro b() %}{% endraw %}{{ '{% macro c() %}' }} {{ {% nonsense ( %}";
    expect(scan(`${decoys}{% docs d -%} it's {{ {%- enddocs %}{% macro m(x='%}') %} y {% endmacro %}`)).toEqual([
      ['docs', 'd', "it's {{", 36],
      ['macro', 'm', ' y ', 38],
    ]);
  });

  it('keeps a nested macro inside its block', () => {
    expect(scan('{% macro a() %}{% macro b() %}{% endmacro %}{% endmacro %}').map((block) => block[1])).toEqual(['a']);
  });

  it('points at a block that is never closed', () => {
    expect(errorOf(() => scan('ab{% macro a() %}{% macro b() %}{% endmacro %}')).location?.offset).toBe(2);
  });

  it('compiles a span, and a block whose tag has options in place of parameters', () => {
    const source = { path: 'a', text: "{{ ( {% custom name, adapter='x' %}{{ 1 + 1 }}{% endcustom %} {%" };
    const block = scanBlocks(source, ['custom'])[0]!;
    expect(runSync(environment.template(source, block.body).render(globalsOf({})))).toBe('2');
    expect(runSync(environment.macro(source, block).bind(globalsOf({})).call([], new Map()))).toBe('2');
  });

  it('lets Unwind pass through loops and set blocks', () => {
    const globals = macroGlobals(
      '{% test pick(a, b=1) %}{% for x in a %}{% set s %}{{ return([x, b]) }}{% endset %}{% endfor %}{% endtest %}',
    );
    expect(runSync(compile('<{{ pick([5, 6])[0] + 1 }}>').render(globals))).toBe('<6>');
  });

  it("limits recursion through the host's wrappers, and recovers", () => {
    const globals = macroGlobals('{% macro down(n) %}{{ return(down(n - 1) if n else 0) }}{% endmacro %}');
    const error = errorOf(() => runSync(compile('{{ down(-1) }}').render(globals)));
    expect(error.message).toBe('Calls are nested more than 250 deep.');
    expect(error.location?.source.path).toBe('macros.sql');
    expect(error.calls.at(-1)).toMatchObject({ macro: 'down', calledAt: { source: { path: 'model.sql' }, offset: 3 } });
    expect(runSync(compile('{{ down(240) }}').render(globals))).toBe('0');
  });
});
