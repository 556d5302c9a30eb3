import fc from 'fast-check';
import picomatch from 'picomatch';
import { expect, test } from 'vitest';
import { parseProject } from '../../../transforms/compile/parse.js';
import { TerraceError } from '../../../transforms/diagnostics/error.js';
import { selectNodes } from '../../../transforms/graph/selection.js';
import { readSelectors, selectorRecords } from '../../../transforms/graph/selector-file.js';
import { pathPattern, wildcard } from '../../../transforms/graph/wildcards.js';
import { dbtProject } from '../../dbt-project.js';
import { mutated, resultOrLocatedError, runs, soup } from '../../fuzzing.js';

const METHODS =
  'fqn tag path file source config config.meta.a selector state result test_type version package nope'.split(' ');
const TOKENS = [
  ...METHODS.map((method) => `${method}:`),
  ...' ,+@*?[]!-.:/\\(){}\0\n😀',
  ...['**', '..', 'a', 'b', 'x', 'models', '0', '2', '9'.repeat(400), 'constructor', '__proto__'],
];

function shop() {
  const { folder, write } = dbtProject({ 'models/a.sql': 'select 1', 'models/b.sql': "from {{ ref('a') }}" });
  const { project, graph } = parseProject({ cwd: folder, env: {} }, { name: 'ls', log: () => undefined });
  const names = (selection: object) => selectNodes(project, graph, selection).map(({ name }) => name);
  return { project, names, define: (text: string) => write({ 'selectors.yml': text }) };
}

test('any --select gives nodes, or an error that says what to do', () => {
  const { names } = shop();
  const property = fc.property(soup(TOKENS, 6), (text) => {
    try {
      names({ select: [text] });
    } catch (error) {
      if (!(error instanceof TerraceError && error.remedy)) throw error;
    }
  });
  fc.assert(property, runs(500));
});

const KEYS =
  'method value union intersection exclude parents children parents_depth childrens_parents indirect_selection tag'.split(
    ' ',
  );
const { definition } = fc.letrec<{ definition: unknown }>((tie) => {
  const list = fc.array(tie('definition'), { maxLength: 3 });
  const criterion = fc.record({
    method: fc.constantFrom(...METHODS),
    value: fc.constantFrom('a', 'x', 'y', '*', '', 1),
  });
  const extra = fc.dictionary(fc.constantFrom(...KEYS), fc.oneof(tie('definition'), list), { maxKeys: 2 });
  return {
    definition: fc.oneof(
      { maxDepth: 3 },
      fc.oneof(soup(TOKENS, 3), fc.constantFrom(null, true, -1, 1e300, 'a', 'selector:y', '{{ 1 }}', '{{')),
      fc.tuple(criterion, extra).map((parts) => Object.assign({}, ...parts)),
      fc.record({ union: list }),
      fc.record({ intersection: list }),
      extra,
    ),
  };
});
const file = fc.tuple(definition, definition).map(([x, y]) =>
  JSON.stringify({
    selectors: [
      { name: 'x', definition: x },
      { name: 'y', definition: y },
    ],
  }),
);

test('any selectors.yml gives nodes or a located error', () => {
  const { project, names, define } = shop();
  const property = fc.property(fc.oneof(file, mutated(file, TOKENS)), (text) => {
    // A file with a NUL is refused as a whole, before it is parsed.
    define(text.replaceAll('\0', ''));
    resultOrLocatedError(() => selectorRecords(readSelectors(project)));
    resultOrLocatedError(() => readSelectors(project).has('x') && names({ selector: 'x' }));
  });
  fc.assert(property, runs(200));
});

test('selectors may use each other many times over, to a stated depth', () => {
  const { names, define } = shop();
  const chain = Array.from(
    { length: 150 },
    (_, n) => `{name: s${n + 1}, definition: {union: [selector:s${n}, selector:s${n}]}}`,
  );
  define(`selectors: [{name: s0, definition: ${'9'.repeat(400)}+b}, ${chain.join()}]`);
  expect(names({ selector: 's90' })).toEqual(['a', 'b']);
  expect(() => names({ selector: 's150' })).toThrow('nested more than 200 deep');
});

test('wildcards agree with a glob library', () => {
  const name = soup(['a', 'b', 'c', '-'], 4).filter(Boolean);
  const pattern = soup(['a', 'b', '*', '?', '[ab]', '[!a]', '[a-c]'], 4).filter((text) => /^(?!.*\*\*)./.test(text));
  const folders = (part: fc.Arbitrary<string>) =>
    fc.array(part, { maxLength: 2 }).map((parts) => parts.map((each) => `${each}/`).join(''));
  const property = fc.property(
    pattern,
    name,
    folders(fc.constantFrom('a', '*', '**')),
    folders(name),
    (glob, text, globs, path) => {
      expect(wildcard(glob)(text)).toBe(picomatch.isMatch(text, glob, { posix: true }));
      expect(pathPattern(globs + glob)(path + text)).toBe(
        picomatch.isMatch(path + text, globs + glob, { posix: true }),
      );
    },
  );
  fc.assert(property, runs(500));
});
