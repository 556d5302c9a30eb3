import type { Dialect } from '../dialect.js';
import { QUOTE_ALL } from '../names.js';
import { startHistory } from '../standard/history.js';
import { standardStatements } from '../standard/statements.js';
import { STANDARD_SYNTAX } from '../syntax.js';
import { duckDbColumnRules } from './column-rules.js';
import { duckDbFiles } from './files.js';
import { compareHistory, extendHistory } from './history.js';
import { copying, deleteMatching, insert, merge, overwrite } from './increments.js';
import { relation, temporary } from './naming.js';
import { literal, quote } from './quoting.js';
import { duckDbStaging } from './staging.js';
import { seedType, translateType } from './types.js';

export function duckDbDialect(projectDir: string, externalRoot = '.', file?: string): Dialect {
  return {
    ...standardStatements({ quote, literal, relation }),
    macroPrefixes: ['duckdb'],
    quoting: QUOTE_ALL,
    incrementalStrategies: ['delete+insert', 'append', 'merge', 'insert_overwrite', 'microbatch'],
    staging: duckDbStaging,
    syntax: STANDARD_SYNTAX,
    columnRules: duckDbColumnRules,
    replaces: true,
    constraints: { not_null: '', unique: '', primary_key: '', foreign_key: '', check: '', custom: '' },
    enforcesKeys: true,
    guessesSeedQuotes: true,
    hasMaterializedViews: false,
    layoutOf: () => ({}),
    fold: (name) => name,
    identity: (name) => name.toLowerCase(),
    translateType,
    seedType,
    temporary,
    limit: (select, rows) => `from (\n${select}\n) limit ${rows}`,
    repeatedKeys: (source, key) =>
      `select count(*), ${key.join(', ')} from ${source} group by ${key.join(', ')} having count(*) > 1 order by all desc`,
    createAs: (type, name, select) => `create or replace ${type} ${relation(name)} as (\n${select}\n)`,
    createTemporaryAs: (name, select) => `create temporary table ${relation(name)} as (\n${select}\n)`,
    createEmpty: (name, definitions) => `create or replace table ${relation(name)} (${definitions.join(', ')})`,
    keyTarget: (name) => relation({ ...name, database: '' }),
    createIndex: (name, { columns, unique }, identifier) =>
      `create ${unique ? 'unique ' : ''}index ${quote(identifier)} on ${relation(name)} (${columns.join(', ')})`,
    rename: (type, from, identifier) => `alter ${type} ${relation(from)} rename to ${quote(identifier)}`,
    addColumns: (name, columns) =>
      columns
        .map((column) => `alter table ${relation(name)} add column ${quote(column.name)} ${column.type}`)
        .join(';\n'),
    insert,
    deleteMatching,
    overwrite,
    copying,
    merge,
    startHistory,
    compareHistory,
    extendHistory,
    createTableFunction: (name, parameters, select) =>
      `create or replace function ${relation(name)}(${parameters.join(', ')}) as table (\n${select}\n)`,
    files: duckDbFiles(projectDir, externalRoot, file),
  };
}
