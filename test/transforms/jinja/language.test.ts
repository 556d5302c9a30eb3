import { describe, expect, it } from 'vitest';
import { loadFixtures } from './fixtures.js';
import { outcome, render } from './rendering.js';

describe('the language', () => {
  it.each(loadFixtures().map(({ topic, template, expected }) => [topic, template, expected]))(
    '%s: %s',
    (_, template, expected) => {
      expect(outcome(template!)).toBe(expected);
    },
  );

  it.each([
    '{{ lipsum() }}',
    "{{ 'a'.encode() }}",
    '{{ (-8) ** 0.5 }}',
    "{{ '\\N{BULLET}' }}",
    "{{ '&eacute;'|striptags }}",
  ])('says that %s is not supported', (template) => {
    expect(() => render(template)).toThrow('not supported');
  });
});
