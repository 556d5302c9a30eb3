import { readdirSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { compat } from './compat.js';

const PROJECTS = path.join(import.meta.dirname, 'projects');

test.each(readdirSync(PROJECTS))('dbt and Terrace agree on %s', async (name) => {
  const { code, output } = await compat([path.join(PROJECTS, name)]);
  expect(code, output).toBe(0);
});
