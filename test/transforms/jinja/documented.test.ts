import { describe, expect, it } from 'vitest';
import { formatDiagnostic } from '../../../transforms/diagnostics/format.js';
import { knownDifferences, PAGE } from './documented.js';
import { errorOf, outcome, render } from './rendering.js';

describe('docs/jinja.md', () => {
  it('shows the error that its example gives', () => {
    const [template, ...outputs] = Array.from(PAGE.matchAll(/^```\w+\n([^]*?)\n```$/gm), (found) => found[1]!);
    expect([formatDiagnostic(errorOf(() => render(template!)))]).toEqual(outputs);
  });

  it.each(knownDifferences())('is right about $template', ({ template, ours }) => {
    expect(outcome(template)).toBe(ours);
  });
});
