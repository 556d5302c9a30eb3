import { str } from '../jinja/index.js';
import { storageOf, type TestNode } from '../project/manifest.js';
import type { Project } from '../project/project.js';
import type { Config } from '../project/settings/config.js';
import type { RelationType } from '../warehouses/warehouse.js';

export interface TestWork {
  readonly action: 'test';
  readonly severity: 'error' | 'warn';
  /** SQL: an aggregate over the failing rows, and two conditions on it. */
  readonly failCalc: string;
  readonly warnIf: string;
  readonly errorIf: string;
  readonly limit: number | undefined;
  /** What keeps the failing rows, if anything does. */
  readonly storeAs: RelationType | undefined;
}

export function testWork(node: TestNode, { invocation }: Project): TestWork {
  const { config } = node;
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
    storeAs: storageOf(node, invocation.storeFailures),
  };
}

function readLimit(config: Config): number | undefined {
  const limit = config.get('limit');
  if (limit === null) return undefined;
  if (/^\d+$/.test(str(limit))) return Number(str(limit));
  throw config.error('limit', "'limit' must be a whole number.", 'Write, for example, 100.');
}
