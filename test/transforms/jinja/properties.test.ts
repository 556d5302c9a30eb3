import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { TerraceError } from '../../../transforms/diagnostics/error.js';
import { Dict, equals, Float, literalEval, repr, scanBlocks, Tuple } from '../../../transforms/jinja/index.js';
import type { Value } from '../../../transforms/jinja/index.js';
import { loadFixtures } from './fixtures.js';
import { outcome, render } from './rendering.js';

const RUNS = { seed: 1, numRuns: 500 };
const text = fc.string({ unit: 'binary' });
const int = fc.oneof(fc.integer(), fc.maxSafeInteger(), fc.bigInt({ min: 2n ** 53n, max: 2n ** 200n }));
const float = fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => new Float(value));
const { value } = fc.letrec<{ value: Value }>((tie) => ({
  value: fc.oneof(
    { maxDepth: 2 },
    fc.oneof(fc.constant(null), fc.boolean(), int, float, text),
    fc.array(tie('value'), { maxLength: 3 }),
    fc.array(tie('value'), { maxLength: 3 }).map((items) => new Tuple(items)),
    fc.array(fc.tuple(fc.oneof(text, int), tie('value')), { maxLength: 3 }).map((entries) => new Dict(entries)),
  ),
}));

describe('properties', () => {
  it('reads back what it prints, as a literal and as a template', () => {
    const property = fc.property(value, (original) => {
      expect(equals(literalEval(repr(original))!, original)).toBe(true);
      expect(render(`{{ [${repr(original)}] }}`)).toBe(repr([original]));
    });
    fc.assert(property, RUNS);
  });

  it('divides ints of any size without loss', () => {
    const property = fc.property(int, int, (a, b) => {
      fc.pre(b !== 0);
      expect(render('{{ a // b * b + a % b }} {{ a * b }}', { a, b })).toBe(`${a} ${BigInt(a) * BigInt(b)}`);
    });
    fc.assert(property, RUNS);
  });

  it('counts and slices text by code point', () => {
    const property = fc.property(text, fc.integer({ min: -12, max: 12 }), (s, n) => {
      const points = [...s];
      expect(render('{{ s|length }}{{ s[n:] }}', { s, n })).toBe(`${points.length}${points.slice(n).join('')}`);
    });
    fc.assert(property, RUNS);
  });

  it('gives a result or a located error for damaged templates', () => {
    const template = fc.constantFrom(...loadFixtures().map((fixture) => fixture.template));
    const property = fc.property(template, template, fc.nat(200), fc.nat(200), (a, b, end, start) => {
      const damaged = a.slice(0, end % a.length) + b.slice(start % b.length);
      expect(() => outcome(damaged)).not.toThrow();
      try {
        scanBlocks({ path: 'a', text: damaged }, ['macro']);
      } catch (error) {
        expect(error).toBeInstanceOf(TerraceError);
      }
    });
    fc.assert(property, { ...RUNS, numRuns: 3000 });
  });
});
