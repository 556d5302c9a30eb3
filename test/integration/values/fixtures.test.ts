import { expect, test } from 'vitest';
import { exceptionsValue } from '../../../transforms/compile/values/exceptions.js';
import { PROJECT_YML } from '../../dbt-project.js';
import { fixtures, shown } from '../../transforms/values/fixtures.js';
import { twins } from '../dbt/twins.js';
import { askDbt, askPython } from './oracle.js';

test("the fixtures of the base context hold dbt's results", () => {
  const cases = [...fixtures('modules'), ...fixtures('functions')];
  const answers = askPython(cases.map(({ expression }) => expression));
  expect(answers.map(shown)).toEqual(cases.map(({ expected }) => expected));
});

test("the other fixtures hold dbt's results, and exceptions has dbt's names", async () => {
  const cases = [...fixtures('tables'), ...fixtures('columns'), ...fixtures('itertools')];
  const [names, ...answers] = await askDbt(["exceptions | join(' ')", ...cases.map(({ expression }) => expression)]);
  expect(answers).toEqual(cases.map(({ expected }) => expected));
  const exceptions = exceptionsValue({ log: () => undefined });
  expect(names!.split(' ').filter((name) => !exceptions.getAttr(name))).toEqual([]);
});

test('dates from YAML, queries and the invocation mix with those of modules', async () => {
  const { success } = await twins({
    'dbt_project.yml': `${PROJECT_YML}vars: {day: 2024-01-31}\nmodels:\n  +alias: "y{{ modules.datetime.date(2024, 1, 1).year }}"\n`,
    'models/dates.sql': `
      {% set queried = run_query("select date '2024-03-01'")[0][0] if execute else var('day') %}
      {% set now = modules.datetime.datetime.now(modules.pytz.utc) %}
      select '{{ var('day') + modules.datetime.timedelta(days=30) }}' as later, {{ (queried - var('day')).days }} as days,
        '{{ run_started_at.tzinfo }}' as zone, {{ run_started_at <= now }} as ordered`,
  }).expectSameBuild();
  expect(success).toBe(true);
});
