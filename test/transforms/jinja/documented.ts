import { readFileSync } from 'node:fs';
import path from 'node:path';

export const PAGE = readFileSync(path.resolve(import.meta.dirname, '../../../docs/jinja.md'), 'utf8');

function codeIn(cell: string): string | null {
  return cell === 'error' ? null : cell.slice(1, -1).replaceAll('\\|', '|');
}

/** The rows of the page's table of known differences. Null stands for an error. */
export function knownDifferences() {
  const section = /^## Known differences$([^]*?)^## /m.exec(PAGE)![1]!;
  const rows = section.match(/^\|.*/gm)!.slice(2);
  return rows.map((row) => {
    const [, , template, python, ours] = row.split(/(?<!\\)\|/).map((cell) => codeIn(cell.trim()));
    return { template: template!, python, ours };
  });
}
