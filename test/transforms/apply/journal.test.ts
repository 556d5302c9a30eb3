import { expect, test } from 'vitest';
import { QueryError } from '../../../transforms/warehouses/warehouse.js';
import { applying, incremental, interceptStatements, ref, table, withoutTransactionalDdl } from './applying.js';

const FILES = {
  'seeds/s.csv': 'n\n1\n',
  'models/log.sql': incremental(`from ${ref('s')}`),
  'models/total.sql': table(`select sum(n) from ${ref('log')}`),
};

test('the next apply finishes a publishing that stopped, and builds nothing again', async () => {
  withoutTransactionalDdl();
  const project = applying(FILES);
  await project.apply();
  project.write({ 'seeds/s.csv': 'n\n2\n' });
  const restore = interceptStatements((sql) => {
    if (sql.startsWith('create or replace table "shop"."main"."total"')) throw new QueryError('Lost', sql, undefined);
  });
  expect(await project.terrace('apply')).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('The next apply finishes it'),
  });
  restore();
  expect(await project.query('from s, total')).toEqual([[2, 1]]);
  expect((await project.plan()).unfinished).toBe(true);
  expect(await project.apply()).toEqual([]);
  expect(await project.query('from s, total')).toEqual([[2, 3]]);
  expect((await project.contents()).scratch).toEqual([]);
});

test('a statement that can never succeed does not block later applies, nor repeat what went before it', async () => {
  withoutTransactionalDdl();
  const project = applying(FILES);
  await project.apply();
  project.write({
    'seeds/s.csv': 'n\n2\n',
    'models/total.sql': `{{ config(post_hook='delete from nowhere') }} ${FILES['models/total.sql']}`,
  });
  expect((await project.attempt()).applied!.published).toBe('some');
  project.write({ 'models/total.sql': FILES['models/total.sql'] });
  expect(await project.apply()).toEqual(['total']);
  expect(await project.query('from total')).toEqual([[3]]);
});
