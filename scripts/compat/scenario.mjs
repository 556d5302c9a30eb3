import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { load } from 'js-yaml';
import { z } from 'zod';

const text = z.union([z.string(), z.number(), z.boolean()]).transform(String);
const env = z.record(z.string(), text).default({});
const inside = z
  .string()
  .refine((name) => !path.isAbsolute(name) && !/^\.\.?(\/|$)/.test(path.normalize(name)), 'must be inside the project');

const step = z.strictObject({
  run: z.array(text).min(1),
  files: z.string().optional(),
  remove: z.array(inside).default([]),
  swap: z.boolean().default(false),
  keep: inside.optional(),
  sql: z.string().optional(),
  env,
});

const scenario = z.strictObject({
  strict: z.boolean().default(false),
  env,
  unstable: z.array(z.string()).default([]),
  profiles: z.string().optional(),
  include: z.array(z.string()).default([]),
  steps: z
    .array(step)
    .min(1)
    .prefault([{ run: ['build'] }, { run: ['build'] }]),
});

/** @typedef {z.infer<typeof step>} Step */
/** @typedef {z.infer<typeof scenario>} Scenario */

/** @type {Step} */
export const DEPS = step.parse({ run: ['deps'] });

/**
 * Reads a scenario, and makes its `profiles` and `files` absolute.
 * @param {string | undefined} file
 * @returns {Scenario}
 */
export function readScenario(file) {
  if (!file) return scenario.parse({});
  const { data, error } = scenario.safeParse(readYaml(file));
  if (error) throw new Error(`${file} is not a valid scenario:\n${z.prettifyError(error)}`);
  /** @param {string[]} names */
  const beside = (...names) => {
    const found = path.resolve(path.dirname(file), ...names);
    if (!existsSync(found)) throw new Error(`${file} names ${found}, which does not exist.`);
    return found;
  };
  return {
    ...data,
    profiles: data.profiles && beside(data.profiles),
    steps: data.steps.map((each) => ({ ...each, files: each.files && beside('compat', each.files) })),
  };
}

/**
 * @param {string} file
 * @returns {object} empty if there is no such file
 */
export function readYaml(file) {
  // As in dbt, a repeated key replaces the earlier one.
  return (existsSync(file) && load(readFileSync(file, 'utf8'), { filename: file, json: true })) || {};
}

/**
 * @param {Step} step
 * @param {string[]} names
 * @returns {string | undefined} the value that the step gives a flag
 */
export function flagOf({ run }, ...names) {
  const words = run.flatMap((word) => /^(--[\w-]+)=(.*)$/s.exec(word)?.slice(1) ?? [word]);
  return words.find((_, index) => names.includes(words[index - 1] ?? ''));
}
