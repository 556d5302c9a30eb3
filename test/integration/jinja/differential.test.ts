import { readFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { literalEval, repr } from '../../../transforms/jinja/index.js';
import { knownDifferences } from '../../transforms/jinja/documented.js';
import { loadFixtures } from '../../transforms/jinja/fixtures.js';
import { outcome } from '../../transforms/jinja/rendering.js';
import { EXPRESSIONS } from './expression-grammar.js';
import { generate, type Grammar } from './grammar.js';
import { askPython } from './oracle.js';
import { STATEMENTS } from './statement-grammar.js';

const SEED = Number(process.env.JINJA_SEED ?? 1);
const SCALE = Number(process.env.JINJA_SCALE ?? 1);

/** The shortest inputs on which the two disagree. */
function differences(inputs: string[], python: (string | null)[], ours: (input: string) => string | null) {
  return inputs
    .map((input, index) => ({ input, python: python[index], ours: ours(input) }))
    .filter((row) => row.python !== row.ours)
    .sort((a, b) => a.input.length - b.input.length)
    .slice(0, 12);
}

describe('against Jinja2', () => {
  it('agrees on the cases where JavaScript libraries differ from Python', () => {
    const shared = path.resolve(import.meta.dirname, '../../..', process.env.TERRACE_SHARED ?? '../shared');
    const { cases } = JSON.parse(readFileSync(path.join(shared, 'cases/jinja.json'), 'utf8')) as {
      cases: { template: string; expected: string }[];
    };
    const templates = cases.map(({ template }) => template);
    const expected = cases.map((item) => item.expected);
    expect(cases).not.toHaveLength(0);
    expect(askPython('template', templates)).toEqual(expected);
    expect(templates.map(outcome)).toEqual(expected);
  });

  it("has fixtures whose expected values are Python's", () => {
    const fixtures = loadFixtures();
    const templates = fixtures.map(({ template }) => template);
    const answers = askPython('template', templates);
    expect(fixtures.map((fixture, index) => ({ ...fixture, expected: answers[index] }))).toEqual(fixtures);
  });

  it('differs in the ways that docs/jinja.md says', () => {
    const rows = knownDifferences();
    const templates = rows.map(({ template }) => template);
    expect(rows).not.toHaveLength(0);
    expect(askPython('template', templates)).toEqual(rows.map(({ python }) => python));
  });

  it.each(['filter', 'test'])('has every built-in %s', (kind) => {
    const names = askPython('names', [`${kind}s`])[0]!.split(' ');
    expect(names.filter((name) => outcome(`{{ '${name}' is ${kind} }}`) !== 'True')).toEqual([]);
  });

  it.each<[string, Grammar, number]>([
    ['expression', EXPRESSIONS, 2500],
    ['text', EXPRESSIONS, 2500],
    ['collection', EXPRESSIONS, 1500],
    ['mutation', EXPRESSIONS, 800],
    ['formatting', EXPRESSIONS, 2500],
    ['precedence', EXPRESSIONS, 800],
    ['program', STATEMENTS, 600],
    ['blocks', STATEMENTS, 400],
    ['whitespace', STATEMENTS, 1500],
    ['soup', STATEMENTS, 2500],
  ])('agrees on generated templates: %s', (start, grammar, count) => {
    const templates = generate(grammar, start, SEED, count * SCALE, start === 'program' ? 6 : 4);
    const python = askPython('unfolded', templates);
    expect(differences(templates, python, outcome)).toEqual([]);
    // Agreement would mean little if nearly every template failed.
    expect(python.filter((answer) => answer !== null).length).toBeGreaterThan(templates.length / 12);
  });

  it('agrees with ast.literal_eval', () => {
    const texts = generate(STATEMENTS, 'literal', SEED, 3000 * SCALE, 3);
    const ours = (text: string) => {
      const value = literalEval(text);
      return value === undefined ? null : repr(value);
    };
    expect(differences(texts, askPython('literal', texts), ours)).toEqual([]);
  });
});
