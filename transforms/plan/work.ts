import { unsupported } from '../diagnostics/unsupported.js';
import { Dict, str, truthy, type Value } from '../jinja/index.js';
import type { ModelNode, Node, SourceNode, TestNode } from '../project/manifest.js';
import type { Project } from '../project/project.js';
import type { Config } from '../project/settings/config.js';
import type { IncrementalStrategy } from '../warehouses/dialect.js';

export type SchemaChangePolicy = 'ignore' | 'fail' | 'append_new_columns' | 'sync_all_columns';

export interface IncrementalWork {
  readonly action: 'incremental';
  readonly strategy: IncrementalStrategy;
  readonly uniqueKey: readonly string[];
  readonly onSchemaChange: SchemaChangePolicy;
  readonly fullRefresh: boolean;
}

export interface TestWork {
  readonly action: 'test';
  readonly severity: 'error' | 'warn';
  /** SQL: an aggregate over the failing rows, and two conditions on it. */
  readonly failCalc: string;
  readonly warnIf: string;
  readonly errorIf: string;
  readonly limit: number | undefined;
}

/** What is to be done for one node, with its config checked. */
export type Work =
  | { readonly action: 'view' | 'table' | 'seed' }
  | { readonly action: 'external'; readonly select: string }
  | IncrementalWork
  | TestWork;

/** Configs that change what dbt builds. */
const UNSUPPORTED_CONFIGS = [
  ...['grants', 'persist_docs', 'sql_header', 'store_failures', 'store_failures_as', 'indexes', 'on_error'],
  ...['incremental_predicates', 'predicates', 'merge_update_columns', 'merge_exclude_columns', 'merge_clauses'],
  ...['merge_update_condition', 'merge_insert_condition', 'merge_update_set_expressions'],
];

/** Undefined for a node that is never built: an ephemeral model, or a source that is there already. */
export function workFor(node: Node, project: Project): Work | undefined {
  const { config } = node;
  const used = UNSUPPORTED_CONFIGS.find((key) => isOn(config.get(key)));
  if (used) throw unsupported(`the config '${used}'`, config.locate(used));
  if (truthy(config.mapping('contract').get('enforced') ?? false))
    throw unsupported('enforced contracts', config.locate('contract'));
  switch (node.kind) {
    case 'model':
      return modelWork(node, project);
    case 'test':
      return testWork(node);
    case 'source':
      return sourceWork(node, project);
    case 'seed':
      return { action: 'seed' };
    case 'operation':
      return undefined;
  }
}

function isOn(value: Value): boolean {
  return value instanceof Dict ? [...value.values()].some(truthy) : truthy(value);
}

function modelWork({ config }: ModelNode, { target, invocation }: Project): Work | undefined {
  const action = config.oneOf('materialized', ['view', 'table', 'incremental', 'ephemeral']);
  if (action === 'ephemeral') return undefined;
  if (action !== 'incremental') return { action };
  const { incrementalStrategies } = target.warehouse.dialect;
  const named = config.get('incremental_strategy') !== 'default';
  return {
    action,
    strategy: named ? config.oneOf('incremental_strategy', incrementalStrategies) : incrementalStrategies[0],
    uniqueKey: config.texts('unique_key').filter(Boolean),
    onSchemaChange: config.oneOf('on_schema_change', ['ignore', 'fail', 'append_new_columns', 'sync_all_columns']),
    fullRefresh: config.flag('full_refresh') ?? invocation.fullRefresh,
  };
}

function testWork({ config }: TestNode): TestWork {
  const severity = config.text('severity')?.toLowerCase() ?? 'error';
  if (severity !== 'error' && severity !== 'warn') {
    throw config.error('severity', `'${severity}' is not a severity.`, 'Use error or warn.');
  }
  return {
    action: 'test',
    severity,
    failCalc: config.text('fail_calc') ?? 'count(*)',
    warnIf: config.text('warn_if') ?? '!= 0',
    errorIf: config.text('error_if') ?? '!= 0',
    limit: readLimit(config),
  };
}

function readLimit(config: Config): number | undefined {
  const limit = config.get('limit');
  if (limit === null) return undefined;
  if (/^\d+$/.test(str(limit))) return Number(str(limit));
  throw config.error('limit', "'limit' must be a whole number.", 'Write, for example, 100.');
}

function sourceWork({ config, external, at }: SourceNode, { target }: Project): Work | undefined {
  if (config.get('external_location') !== null || config.mapping('meta').has('external_location')) {
    throw unsupported("'external_location'", at, "Declare the files in an 'external:' block instead.");
  }
  const { selectFromFiles } = target.warehouse.dialect;
  if (!external || !selectFromFiles) return undefined;
  return { action: 'external', select: selectFromFiles(external) };
}
