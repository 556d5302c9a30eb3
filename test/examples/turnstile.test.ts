import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { generateSample } from '../../examples/turnstile/generate-sample.mjs';
import { queryFile, terrace } from '../dbt-project.js';
import { writeFiles } from '../folders.js';
import { copyOfExample, EXAMPLE } from './turnstile-copy.js';

async function build(cwd: string, env = {}) {
  const { code, output } = await terrace(['build'], { cwd, env });
  expect(code, output).toBe(0);
}

test('the sample is what the generator makes', () => {
  const folder = path.join(EXAMPLE, 'sample');
  const shipped = readdirSync(folder).map((name) => [name, String(gunzipSync(readFileSync(path.join(folder, name))))]);
  expect(shipped).toEqual([...generateSample().files]);
});

test("the mart recovers the sample's true entries", async () => {
  const cwd = copyOfExample();
  await build(cwd);
  const query = (sql: string) => queryFile(path.join(cwd, 'sample.duckdb'), sql);
  const days = await query("select service_date || ' ' || station_name, entries from daily_ridership");
  expect(Object.fromEntries(days)).toEqual(Object.fromEntries(generateSample().entries));
  expect(await query('select sum(resets) from daily_ridership')).toEqual([[2]]);
});

test('weeks may come in any order, overlap, skip time and have blanks', async () => {
  const week = (...rows: string[]) =>
    gzipSync([',,,,,,,,,,,EXITS', ...rows.map((row) => `0,A1,R1,00-00-00,${row}`)].join('\n'));
  const reading = (when: string, count: number | string) => `MAIN ST,1,IRT,${when},REGULAR,${count},${count}`;
  const cwd = copyOfExample();
  const env = { TURNSTILE_LAKE: 'lake' };
  writeFiles(cwd, {
    'lake/b.csv.gz': week(reading('03/01/2024,00:00:00', 2147483640), reading('03/01/2024,04:00:00', 2147483650)),
  });
  await build(cwd, env);
  writeFiles(cwd, {
    'lake/a.csv.gz': week(
      reading('01/02/2024,20:00:00', '0000000100'),
      reading('01/03/2024,00:00:00', '0000000130   '),
      reading(',04:00:00', 140),
      reading('03/01/2024,00:00:00', 2147483640),
    ),
  });
  await build(cwd, env);
  const query = (sql: string) => queryFile(path.join(cwd, 'turnstile.duckdb'), sql);
  expect(await query('select count(*) from fact_turnstile')).toEqual([[4]]);
  expect(await query('select service_date::text, entries from daily_ridership order by 1')).toEqual([
    ['2024-01-02', 30],
    ['2024-03-01', 10],
  ]);
});
