import type { Dialect } from '../dialect.js';
import { QUOTE_ALL } from '../names.js';
import { duckDbFiles } from './files.js';
import { compareHistory, extendHistory, startHistory } from './history.js';
import { copying, deleteMatching, deletePartitions, insert, merge } from './increments.js';
import { relation, temporary } from './naming.js';
import { literal, quote } from './quoting.js';
import { duckDbStaging } from './staging.js';
import { seedType, translateType } from './types.js';

const instant = (time: Date): string =>
  literal(
    time
      .toISOString()
      .replace('T', ' ')
      .replace(/(\.000)?Z/, '+00:00'),
  );

export function duckDbDialect(projectDir: string, externalRoot = '.'): Dialect {
  return {
    macroPrefixes: ['duckdb'],
    quoting: QUOTE_ALL,
    incrementalStrategies: ['delete+insert', 'append', 'merge', 'insert_overwrite', 'microbatch'],
    staging: duckDbStaging,
    quote,
    literal,
    identity: (name) => name.toLowerCase(),
    relation,
    translateType,
    seedType,
    temporary,
    filtered: (source, conditions) => `(select * from ${source} where ${conditions.join(' and ')})`,
    within: (column, { start, end }) => `${column} >= ${instant(start)} and ${column} < ${instant(end)}`,
    limit: (select, rows) => `from (\n${select}\n) limit ${rows}`,
    repeatedKeys: (source, key) =>
      `select count(*), ${key.join(', ')} from ${source} group by ${key.join(', ')} having count(*) > 1 order by all desc`,
    createSchema: (name) => `create schema if not exists ${relation({ ...name, identifier: '' })}`,
    dropSchema: (name) => `drop schema if exists ${relation({ ...name, identifier: '' })} cascade`,
    createAs: (type, name, select) => `create or replace ${type} ${relation(name)} as (\n${select}\n)`,
    createTemporaryAs: (name, select) => `create temporary table ${relation(name)} as (\n${select}\n)`,
    createEmpty: (name, definitions) => `create or replace table ${relation(name)} (${definitions.join(', ')})`,
    keyTarget: (name) => relation({ ...name, database: '' }),
    createIndex: (name, { columns, unique }, identifier) =>
      `create ${unique ? 'unique ' : ''}index ${quote(identifier)} on ${relation(name)} (${columns.join(', ')})`,
    comment: (type, name, column, text) =>
      `comment on ${column === undefined ? `${type} ${relation(name)}` : `column ${relation(name)}.${quote(column)}`} is ${text === null ? 'null' : literal(text)}`,
    drop: (type, name) => `drop ${type} if exists ${relation(name)}`,
    rename: (type, from, identifier) => `alter ${type} ${relation(from)} rename to ${quote(identifier)}`,
    addColumn: (name, column) => `alter table ${relation(name)} add column ${quote(column.name)} ${column.type}`,
    dropColumn: (name, column) => `alter table ${relation(name)} drop column ${quote(column.name)}`,
    retypeColumn: (name, column) => `alter table ${relation(name)} alter ${quote(column.name)} type ${column.type}`,
    insert,
    truncate: (name) => `truncate ${relation(name)}`,
    deleteMatching,
    deletePartitions,
    copying,
    merge,
    startHistory,
    compareHistory,
    extendHistory,
    createTableFunction: (name, parameters, select) =>
      `create or replace function ${relation(name)}(${parameters.join(', ')}) as table (\n${select}\n)`,
    files: duckDbFiles(projectDir, externalRoot),
  };
}
