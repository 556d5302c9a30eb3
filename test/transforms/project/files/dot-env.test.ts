import { expect, test } from 'vitest';
import { withDotEnv } from '../../../../transforms/project/files/dot-env.js';
import { dbtProject } from '../../../dbt-project.js';

test.each([
  ['export A = b c # note', 'b c'],
  ['A=p#ss$$word$B', 'p#ss$$word$B'],
  ['A= # note', ''],
  [String.raw`A="a\t\"b\"\\n\q"`, 'a\t"b"\\n\\q'],
  [String.raw`A='a\n\'b'`, "a\\n'b"],
  ['A="two\nlines"', 'two\nlines'],
  ['A=`b`', '`b`'],
  ["A=1\nA='${A}${SET}${UNSET:-$&}'\nSET=file", '1shell$&'],
])('%j gives %j', (text, value) => {
  const env = withDotEnv({ SET: 'shell' }, { path: '.env', text }, (warning) => expect.fail(warning));
  expect(env).toEqual({ A: value, SET: 'shell' });
});

test('a line that cannot be read is named and not quoted, and the others count', async () => {
  const { code, output } = await dbtProject({
    '.env': 'A: hunter2\nB="hunter2" x\n\nhunter2\nC=hello\nD="hunter2\n',
    'models/m.sql': "{{ log(env_var('C'), info=true) }} select 1",
  }).terrace('parse');
  expect([code, output.match(/\.env:\d+|hunter2|hello/g)]).toEqual([
    0,
    ['.env:1', '.env:2', '.env:4', '.env:6', 'hello'],
  ]);
});
