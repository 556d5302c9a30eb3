import { TerraceError } from '../diagnostics/error.js';
import type { TestWork } from '../plan/work.js';
import type { Dialect } from '../warehouses/dialect.js';
import type { Session } from '../warehouses/warehouse.js';

export interface Verdict {
  readonly status: 'pass' | 'warn' | 'fail';
  readonly failures: number;
  /** The condition that the failures met. */
  readonly condition: string;
}

/** Counts the rows that a test's query returns, and judges the count. */
export async function runTest(session: Session, dialect: Dialect, work: TestWork, select: string): Promise<Verdict> {
  const { failCalc, warnIf, errorIf, limit } = work;
  const failing = limit === undefined ? select : dialect.limit(select, limit);
  const { rows } = await session.query(
    `select ${failCalc} as failures, ${failCalc} ${warnIf} as should_warn, ${failCalc} ${errorIf} as should_error\n` +
      `from (\n${failing}\n) as failing_rows`,
  );
  const [failures, shouldWarn, shouldError] = rows[0] ?? [];
  if (rows.length !== 1 || failures === null || Number.isNaN(Number(failures))) {
    throw new TerraceError('project', `The test's fail_calc, ${failCalc}, did not give one number.`, {
      remedy: 'Use an aggregate that is never null, such as coalesce(sum(n), 0).',
    });
  }
  if (work.severity === 'error' && shouldError === true)
    return { status: 'fail', failures: Number(failures), condition: errorIf };
  return { status: shouldWarn === true ? 'warn' : 'pass', failures: Number(failures), condition: warnIf };
}
