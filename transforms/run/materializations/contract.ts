import { TerraceError } from '../../diagnostics/error.js';
import type { ColumnProperties } from '../../project/manifest.js';
import type { Constraint } from '../../project/parse/constraints.js';
import { namesake } from '../../warehouses/columns.js';
import { QueryError, type Column } from '../../warehouses/warehouse.js';
import type { Build } from './build.js';

function typeOf({ step, dialect }: Build, { dataType = '' }: ColumnProperties): string {
  return step.node.config.mapping('contract').get('alias_types') === false ? dataType : dialect.translateType(dataType);
}

/** Throws unless the query's columns are those of the model's properties. It reads no row. */
export async function enforceContract(build: Build, select: string): Promise<void> {
  const { session, dialect, step } = build;
  const { columns, name, properties } = step.node;
  const given = await session.describe(select);
  const nulls = columns.map((column) => `cast(null as ${typeOf(build, column)}) as ${dialect.quote(column.name)}`);
  const promised = await session.describe(`select ${nulls.join(', ')}`).catch((error: unknown) => {
    if (!(error instanceof QueryError)) throw error;
    throw new TerraceError('project', error.message, {
      location: properties?.yaml.get('columns'),
      remedy: "Check each 'data_type' of the contract.",
    });
  });
  const isBroken = (column: Column): boolean => namesake(column, given, dialect)?.type !== column.type;
  const faults = [
    ...promised.filter(isBroken).map((column) => {
      const found = namesake(column, given, dialect);
      return `${column.name} is ${column.type} in the contract, and ${found ? found.type : 'missing'} in the model`;
    }),
    ...given
      .filter((column) => !namesake(column, promised, dialect))
      .map((column) => `${column.name} is ${column.type} in the model, and missing in the contract`),
  ];
  if (faults.length === 0) return;
  throw new TerraceError('project', [`${name} does not keep its contract:`, ...faults].join('\n  - '), {
    location: columns[promised.findIndex(isBroken)]?.yaml ?? properties?.yaml.get('columns'),
    remedy: 'Cast, add or remove the column in the model, or change the contract.',
  });
}

/** The columns and constraints of a contracted table, as SQL. In a stage, a foreign key could not reach its table. */
export function contractDefinitions(build: Build, { foreignKeys } = { foreignKeys: true }): string[] {
  const { node } = build.step;
  const isWanted = ({ type }: Constraint): boolean => foreignKeys || type !== 'foreign_key';
  const columns = node.columns.map((column) =>
    [
      build.dialect.quote(column.name),
      typeOf(build, column),
      ...column.constraints.filter(isWanted).map((each) => constraintSql(build, each, '')),
    ].join(' '),
  );
  const shared = (node.kind === 'model' ? (node.constraints ?? []) : []).filter(isWanted).map((each) => {
    if (each.columns.length === 0 && each.type !== 'check' && each.type !== 'custom')
      throw each.at.error(
        `This ${each.type} constraint names no columns.`,
        "Add 'columns: [...]', or move it under a column.",
      );
    const sql =
      each.type === 'not_null'
        ? `check (${each.columns.map((name) => `${name} is not null`).join(' and ')})`
        : constraintSql(build, each, `(${each.columns.join(', ')})`);
    return each.name === undefined ? sql : `constraint ${each.name} ${sql}`;
  });
  return [...columns, ...shared];
}

/** `columns` is empty for a column's own constraint. */
function constraintSql(
  { step, dialect }: Build,
  { type, expression = '', to, toColumns, at }: Constraint,
  columns: string,
): string {
  if (expression === '' && (type === 'check' || type === 'custom' || (type === 'foreign_key' && !to)))
    throw at.error(
      `This ${type} constraint is empty.`,
      type === 'foreign_key' ? "Give it 'to' and 'to_columns'." : "Give it an 'expression'.",
    );
  if (type === 'custom') return expression;
  if (type === 'check') return `check (${expression})`;
  if (type !== 'foreign_key') return `${type.replace('_', ' ')} ${expression} ${columns}`;
  const { compiler } = step.run;
  const referred =
    to && dialect.keyTarget(compiler.relationOf(compiler.manifest.resolve(to, step.node.packageName)).name);
  const keys = toColumns.length > 0 ? ` (${toColumns.join(', ')})` : '';
  return `${columns && `foreign key ${columns} `}references ${referred === undefined ? expression : referred + keys}`;
}
