import { readFileSync } from 'node:fs';
import path from 'node:path';

/** @typedef {import('./compare.mjs').Comparison} Comparison */

/** @type {(count: number, noun: string) => string} */
const counted = (count, noun) => `${count} ${noun}${count === 1 ? '' : 's'}`;

/**
 * @param {Comparison[]} comparisons
 * @param {boolean} all whether to leave long lists and lines whole
 * @returns {string}
 */
export function report(comparisons, all) {
  const [most, width] = all ? [Infinity, Infinity] : [10, 240];
  /** @type {(indent: number, text: string) => string} */
  const line = (indent, text) => {
    const flat = text.trim().replace(/\s*\n\s*/g, ' ');
    return ' '.repeat(indent) + (flat.length > width ? `${flat.slice(0, width)}...` : flat);
  };
  /** An entry is printed once, however many steps have it. @type {Set<string>} */
  const printed = new Set();
  /** @type {(title: string, entries: string[][]) => string[]} */
  const section = (title, entries) => {
    if (entries.length === 0) return [];
    const fresh = entries.filter((entry) => !printed.has(title + entry));
    for (const entry of fresh) printed.add(title + entry);
    const repeated = entries.length - fresh.length;
    return [
      `  ${title} (${entries.length}${repeated ? `, ${repeated} as above` : ''})`,
      ...fresh.slice(0, most).flatMap((entry) => entry.map((text, index) => line(index ? 8 : 4, text))),
      ...(fresh.length > most ? [`    and ${fresh.length - most} more; --all lists them`] : []),
    ];
  };

  const lines = comparisons.flatMap(({ step, dbt, terrace, differences, unstable, erred, skipped }, index) => {
    const sizes = [
      counted(Object.keys(dbt.nodes ?? {}).length, 'node'),
      counted(Object.keys(dbt.results ?? {}).length, 'result'),
      counted(Object.keys(dbt.relations).length, 'relation'),
    ];
    const topics = [...new Set(differences.map(({ topic }) => topic))];
    const stopped = Object.entries({ dbt, Terrace: terrace }).filter(
      ([, { code, results }]) => differences.length > 0 && (code >= 2 || (code === 1 && !results)),
    );
    return [
      `Step ${index + 1}: ${step.run.join(' ')} (${sizes.join(', ')}): ${differences.length ? 'DIFFERENT' : 'same'}`,
      ...stopped.flatMap(([name, { folder }]) => {
        const output = readFileSync(path.join(folder, 'output.log'), 'utf8').trim().split('\n');
        return section(`${name} stopped`, [output.slice(-12).map((text) => text.replace(/^[\d:]{8} /, ''))]);
      }),
      ...topics.flatMap((topic) =>
        section(
          `Differences: ${topic}`,
          differences
            .filter((finding) => finding.topic === topic)
            .map(({ subject, detail, samples = [] }) => [`${subject} ${detail}`, ...samples]),
        ),
      ),
      ...section(
        'Unstable in dbt itself',
        unstable.map((text) => [text]),
      ),
      ...section(
        `Errors in dbt, which skipped ${counted(skipped.length, 'node')} for them`,
        erred.map((id) => [id, dbt.results?.[id]?.message ?? 'no message']),
      ),
      ...section(
        'Refused by dbt, built by Terrace',
        erred.filter((id) => /^(success|pass|warn|fail)$/.test(terrace.results?.[id]?.status ?? '')).map((id) => [id]),
      ),
    ];
  });
  const total = comparisons.flatMap(({ differences }) => differences).length;
  return [...lines, total ? `${counted(total, 'difference')}.` : 'No difference.'].join('\n');
}
