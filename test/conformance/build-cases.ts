import { expect } from 'vitest';
import { ref, rowsOf, table } from './bench.js';
import type { Cases } from './suite.js';

const contract = (columns: string, more = '') =>
  `models: [{name: m, config: {materialized: table, contract: {enforced: true}}, columns: [${columns}], ${more}}]`;
const COLUMNS =
  '{name: id, data_type: integer, constraints: [{type: not_null}]}, {name: v, data_type: string}, {name: seen, data_type: date}';

/** Each means something to a driver, to Terraform or to JavaScript's `replace`. */
const MARKS = "$$ $1 $& $' ${x} %{x} %s ? :x \\'";

export const BUILD_CASES: Cases = {
  async 'seeds, views, tables, ephemeral models and the four tests'(open) {
    const project = open({
      'seeds/people.csv': 'id,name\n1,Ada\n2,Bo\n',
      'models/inlined.sql': `{{ config(materialized='ephemeral') }} select * from ${ref('people')}`,
      'models/shown.sql': `with all_people as (select * from ${ref('inlined')}) select id, name from all_people; -- done`,
      'models/kept.sql': table(`select id * 2 as twice, name from ${ref('shown')} -- a comment to the end`),
      'models/schema.yml': `models: [{name: kept, columns: [{name: name, data_tests: [unique, not_null,
        {accepted_values: {values: [Ada, Bo]}}, {relationships: {to: "ref('people')", field: name}}]}]}]`,
    });
    await project.build();
    expect(await project.build()).toHaveLength(7);
    expect(await project.rows('kept')).toEqual(['2 Ada', '4 Bo']);
    expect(await project.relations()).toEqual({ people: 'table', shown: 'view', kept: 'table' });
    await project.build({ empty: true, select: ['kept'], command: 'run' });
    expect(await project.rows('kept')).toEqual([]);
  },

  async "a seed's text stays text, and its values get types"(open, { text }) {
    const odd = ["O'Neil", 'back\\slash \\n', 'say "hi"; -- no', 'two\nlines\tand é 𝄞', `{{projectId}} ${MARKS}`];
    const long = ['9223372036854775807', '1234567890123456.78901'];
    const lines = odd.map(
      (value, i) => `${i}.0,"${value.replaceAll('"', '""')}",00${i},${i}.5,true,2024-01-0${i + 1},${long.join()}`,
    );
    const project = open({
      'seeds/s.csv': ['id,said,code,amount,is_on,seen,big,money', ...lines, '9,,,,,,,'].join('\n'),
    });
    await project.build();
    expect(await project.sql('select said, code from @s order by id')).toEqual([
      ...odd.map((value, i) => [value, `00${i}`]),
      [null, null],
    ]);
    expect(
      await project.sql(
        `select count(*), cast(max(seen) as ${text}) from @s where is_on and amount > 1 and id + 1 > 0`,
      ),
    ).toEqual([['4', '2024-01-05']]);
    const [digits] = await project.sql(`select cast(big as ${text}), cast(money as ${text}) from @s where id = 1`);
    expect(digits!.map((cell) => cell!.replace(/\.?0+$/, ''))).toEqual(long);
  },

  async 'a seed with a value that does not fit leaves the table as it was'(open) {
    const project = open({
      'seeds/s.csv': 'id\n1\n',
      'seeds/s.yml': 'seeds: [{name: s, config: {column_types: {id: integer}}}]',
    });
    await project.build();
    project.write({ 'seeds/s.csv': 'id\n2\nthree\n' });
    expect(await project.faults()).toContain('seeds/s.csv');
    expect([await project.rows('s'), await project.relations()]).toEqual([['1'], { s: 'table' }]);
  },

  async 'a view becomes a table and back, and a failure leaves what was there'(open) {
    const project = open({ 'models/m.sql': 'select 1 as id' });
    await project.build();
    project.write({ 'models/m.sql': table('select absent from (select 1 as id) as t') });
    expect(await project.faults()).toMatch(/absent/i);
    expect([await project.rows('m'), await project.relations()]).toEqual([['1'], { m: 'view' }]);
    for (const [command, sql, type] of [
      ['build', table('select 2 as id'), 'table'],
      ['build', 'select 3 as id', 'view'],
      ['apply', table('select 4 as id'), 'table'],
      ['apply', 'select 5 as id', 'view'],
    ] as const) {
      project.write({ 'models/m.sql': sql });
      await project.build({ command });
      expect([await project.rows('m'), await project.relations()]).toEqual([[/\d/.exec(sql)![0]], { m: type }]);
    }
  },

  async 'a materialized view follows its table'(open) {
    const project = open({
      'models/t.sql': table(rowsOf('1 a')),
      'models/m.sql': `{{ config(materialized='materialized_view') }} select id, v from ${ref('t')}`,
    });
    await project.build();
    project.write({ 'models/t.sql': table(rowsOf('2 b')) });
    await project.apply();
    expect([await project.rows('m'), await project.relations()]).toEqual([
      ['2 b'],
      { t: 'table', m: 'materialized view' },
    ]);
    expect(await project.apply()).toEqual([]);
  },

  async 'a contract holds a model to its columns and to not_null'(open) {
    const project = open({ 'models/m.sql': rowsOf('1 a'), 'models/m.yml': contract(COLUMNS) });
    await project.build();
    project.write({ 'models/m.sql': `select v as id, v, seen from (${rowsOf('2 b')}) as t` });
    expect(await project.faults()).toMatch(/does not keep its contract:\s+- id is/i);
    project.write({ 'models/m.sql': rowsOf('null b') });
    expect(await project.faults()).toMatch(/null/i);
    expect(await project.faults({ command: 'apply' })).toMatch(/null/i);
    expect([await project.rows('m', 'id, v'), await project.relations()]).toEqual([['1 a'], { m: 'table' }]);
  },

  async 'a contract declares primary and foreign keys'(open) {
    const project = open({
      'models/parent.sql': rowsOf('1 a'),
      'models/parent.yml': contract(COLUMNS, 'constraints: [{type: primary_key, columns: [id]}]').replace(
        'name: m',
        'name: parent',
      ),
      'models/m.sql': `select * from ${ref('parent')}`,
      'models/m.yml': contract(
        COLUMNS,
        `constraints: [{type: foreign_key, columns: [id], to: "ref('parent')", to_columns: [id]}]`,
      ),
    });
    for (const [command, id] of [
      ['build', 1],
      ['build', 2],
      ['apply', 3],
    ] as const) {
      project.write({ 'models/parent.sql': rowsOf(`${id} a`) });
      await project.build({ command });
      expect(await project.rows('m', 'id')).toEqual([String(id)]);
    }
  },

  async 'descriptions reach the catalog'(open) {
    const said = `It's \\ "odd"; -- é\nindeed ${MARKS}`;
    const described = (text: string) =>
      JSON.stringify({
        models: [
          {
            name: 'm',
            description: text,
            config: { persist_docs: { relation: true, columns: true } },
            columns: [{ name: 'id', description: text }],
          },
        ],
      });
    const project = open({ 'models/m.sql': table(rowsOf('1 a')) });
    for (const [command, text] of [
      ['build', said],
      ['apply', 'rebuilt'],
      ['apply', 'only described'],
    ] as const) {
      project.write({ 'models/m.yml': described(text) });
      await project.build({ command });
      expect((await project.terrace('docs', 'generate')).code).toBe(0);
      const { metadata, columns } = project.artifact('catalog.json').nodes['model.shop.m'];
      expect([metadata.comment, Object.values<{ comment: string }>(columns)[0]!.comment]).toEqual([text, text]);
    }
  },

  async 'a test stores its failures, and a unit test compares rows'(open, harness) {
    const v = JSON.stringify(MARKS);
    const unit = (total: number) =>
      `unit_tests: [{name: sums, model: m, given: [{input: "ref('t')", rows: [{id: 2, v: ${v}, seen: 2024-01-02}, {id: 3, v: ${v}}]}], expect: {rows: [{v: ${v}, n: ${MARKS.length}, total: ${total}}]}}]`;
    const project = open({
      'models/t.sql': table(rowsOf('1 a', '2 a')),
      'models/m.sql': `select v, length(v) as n, sum(id) as total from ${ref('t')} group by v`,
      'models/m.yml': unit(5),
      'tests/large.sql': `{{ config(store_failures=true, severity='warn') }} select id from ${ref('t')} where id > 1`,
    });
    expect(await project.statuses()).toEqual({ t: 'success', m: 'success', sums: 'pass', large: 'warn' });
    expect(
      await project.sql(`select id from ${harness.relation(`${project.schema}_dbt_test__audit`, 'large')}`),
    ).toEqual([['2']]);
    project.write({ 'models/m.yml': unit(6) });
    expect(await project.statuses({ command: 'test', select: ['sums'] })).toEqual({ sums: 'fail' });
  },

  async "hooks, a source's freshness, and a materialization of the project's own"(open) {
    const project = open({
      'models/m.sql': table(
        'select 1 as id, {{ dbt.current_timestamp() }} as loaded',
        `post_hook="update {{ this }} set id = id + 1 where true"`,
      ),
      'models/own.sql': `{{ config(materialized='simple') }} select id from ${ref('m')}`,
      'macros/simple.sql': `{% materialization simple, default %}
        {% do drop_relation_if_exists(load_relation(this)) %}
        {% call statement('main') %}{{ create_table_as(false, this, sql) }}{% endcall %}
        {% do adapter.commit() %}{{ return({'relations': [this]}) }}{% endmaterialization %}`,
      'models/sources.yml': `sources: [{name: raw, schema: "{{ target.schema }}", tables: [{name: m,
        config: {loaded_at_field: loaded, freshness: {warn_after: {count: 1, period: hour}}}}]}]`,
    });
    for (const command of ['build', 'apply'] as const) {
      await project.build({ command });
      expect([await project.rows('m', 'id'), await project.rows('own')]).toEqual([['2'], ['2']]);
    }
    expect(Object.values(await project.statuses({ command: 'freshness' }))).toEqual(['pass']);
  },

  async 'a fault is shown at its line'(open) {
    const project = open({ 'models/m.sql': table('select\n  1 as id,\n  absent_column\nfrom (select 1 as x) as t') });
    for (const command of ['build', 'apply'] as const)
      expect(await project.faults({ command })).toContain('models/m.sql:3');
  },
};
