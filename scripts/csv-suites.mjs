// Checks the built CSV reader against checkouts of max-mapper/csv-spectrum and sineemore/csv-test-data.
// Usage: node scripts/csv-suites.mjs <folder>...
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { ROOT } from './processes.mjs';

const built = createRequire(path.join(ROOT, 'dist/transforms/project/index.js'));
const { CsvTable } = built('./csv/table.js');
const { decodeWhole } = built('./files/encoding.js');

/**
 * The header and the rows, or why there are none.
 * @param {string} file
 * @returns {string[][] | string}
 */
function read(file) {
  try {
    const settings = { delimiter: String, headerLine: String };
    const table = new CsvTable(() => [decodeWhole(readFileSync(file), file)], { shownPath: file, settings });
    if (table.names.length === 0) return 'It is empty.';
    return [table.names, ...Array.from(table.rows(), (/** @type {{ fields: string[] }} */ row) => row.fields)];
  } catch (error) {
    return String(/** @type {Error} */ (error).message.split('\n')[0]);
  }
}

for (const suite of process.argv.slice(2)) {
  const folder = path.join(suite, existsSync(path.join(suite, 'csvs')) ? 'csvs' : 'csv');
  const names = readdirSync(folder).sort();
  const differing = names.filter((name) => {
    const answer = path.join(suite, 'json', name.replace(/csv$/, 'json'));
    const table = read(path.join(folder, name));
    // A file with no answer is invalid. An answer is a list of lists, or of objects by the header's names.
    const wanted = existsSync(answer) ? [JSON.parse(readFileSync(answer, 'utf8'))].flat() : undefined;
    const [header = [], ...rows] = typeof table === 'string' ? [] : table;
    const objects = rows.map((row) => Object.fromEntries(header.map((key, index) => [key, row[index]])));
    const agrees = typeof table === 'string' ? !wanted : [table, objects].some((got) => isDeepStrictEqual(got, wanted));
    if (!agrees) console.log(`${name}: ${JSON.stringify(table)}, not ${JSON.stringify(wanted) ?? 'an error'}`);
    return !agrees;
  });
  console.log(`${suite}: ${names.length - differing.length} of ${names.length} agree.`);
}
