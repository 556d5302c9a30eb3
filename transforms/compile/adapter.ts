import { unsupported } from '../diagnostics/unsupported.js';
import { fn, str, taskFn, Tuple, variadicFn, wait, type Value } from '../jinja/index.js';
import type { Project } from '../project/project.js';
import { Module } from '../project/values/module.js';
import type { Catalog } from '../warehouses/catalog.js';
import type { LazySession } from '../warehouses/session-pool.js';
import type { Session } from '../warehouses/warehouse.js';
import type { MacroScope } from './macro-scope.js';
import { columnValue } from './values/column.js';
import { Relation } from './values/relation.js';
import { resultTable } from './values/result-table.js';

/** How a template reaches the warehouse. */
export interface WarehouseAccess {
  readonly session: LazySession;
  readonly catalog: Catalog;
}

type Arguments = readonly (Value | undefined)[];

/** dbt's `adapter`. Without `access`, as while parsing, the warehouse seems empty. */
export function adapterValue(project: Project, scope: MacroScope, access: WarehouseAccess | undefined): Value {
  const { warehouse } = project.target;
  const { dialect } = warehouse;
  const { quoting } = project;

  return new Module('adapter', (name) => {
    const asking = (
      params: string[],
      whileParsing: Value,
      ask: (session: Session, catalog: Catalog, args: Arguments) => Promise<Value>,
    ): Value =>
      taskFn(name, params, function* (...args) {
        return access
          ? yield* wait(
              access.session({ forUserSql: name === 'execute' }).then((session) => ask(session, access.catalog, args)),
            )
          : whileParsing;
      });
    const schemaName = ([database, schema]: Arguments): { database: string; schema: string } => ({
      database: str(database ?? warehouse.database),
      schema: str(schema ?? warehouse.schema),
    });

    switch (name) {
      case 'dispatch':
        return fn(name, ['macro_name', 'macro_namespace?'], (macro = '', namespace = null) =>
          scope.dispatch(str(macro), namespace === null ? undefined : str(namespace)),
        );
      case 'type':
        return fn(name, [], () => warehouse.type);
      case 'quote':
        return fn(name, ['identifier'], (identifier = '') => dialect.quote(str(identifier)));
      case 'execute':
        return asking(['sql', 'auto_begin?', 'fetch?'], new Tuple(['', null]), async (session, _catalog, [sql]) => {
          const result = await session.query(str(sql ?? ''));
          return new Tuple(['OK', resultTable(result, project.invocation.log.bind(undefined, 'info'))]);
        });
      case 'get_relation':
        return asking(['database', 'schema', 'identifier'], null, async (session, catalog, args) => {
          const wanted = { ...schemaName(args), identifier: str(args[2] ?? ''), quoting };
          const type = await catalog.typeOf(session, wanted);
          return type ? new Relation(wanted, dialect, type) : null;
        });
      case 'check_schema_exists':
        return asking(['database', 'schema'], false, (session, catalog, args) =>
          catalog.hasSchema(session, { ...schemaName(args), quoting }),
        );
      case 'get_columns_in_relation':
        return asking(['relation'], [], async (session, _catalog, [relation]) => {
          const columns = await session.listColumns(Relation.from(relation ?? null, `adapter.${name}`).name);
          return columns.map((column) => columnValue(column, dialect));
        });
      default:
        return variadicFn(name, () => {
          throw unsupported(`adapter.${name}`, undefined, 'Do the same in SQL, with run_query().');
        });
    }
  });
}
