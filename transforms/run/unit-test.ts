import { columnsOf } from '../compile/adapter-queries.js';
import type { Variation } from '../compile/compiler.js';
import { withoutFinalSemicolon } from '../compile/sql-text.js';
import { TerraceError } from '../diagnostics/error.js';
import { formatDiagnostic } from '../diagnostics/format.js';
import { Callable, str, variadicFn, type Value } from '../jinja/index.js';
import type { YamlNode } from '../project/files/yaml-node.js';
import { displayName, isEphemeral, nodeById, type Node, type UnitTestNode } from '../project/manifest.js';
import { fixtureFor, type Fixture } from '../project/parse/fixtures.js';
import { readReference } from '../project/references.js';
import { envVar } from '../project/templates/base-context.js';
import type { Column } from '../warehouses/warehouse.js';
import { asRows } from './data-test.js';
import type { Outcome, Rows } from './events.js';
import { columnsSet, rowsSql } from './fixture-sql.js';
import { NodeRun } from './node-run.js';

const NOT_INCREMENTAL = ['is_incremental', 'dbt.is_incremental'].map(
  (name) => [name, variadicFn(name, () => false)] as const,
);

/** Runs a model's query over the rows that the test gives it, and compares the result with the rows that it expects. */
export async function runUnitTest(own: NodeRun): Promise<Outcome> {
  const { run, access, dialect } = own;
  const test = own.node as UnitTestNode;
  const model = nodeById(run.compiler.manifest, test.dependsOn[0] ?? '');
  const step = new NodeRun(run, model, access);
  const overrides = overridesOf(test, step);
  const actual = await run.compiler.query(model, access, {
    ...overrides,
    standIn: await standIns(test, step, overrides),
  });
  const session = await access.session();
  await step.runHeader();

  const { rows } = test.expect;
  const all = await session.describe(actual);
  const set = columnsSet(test.expect, all, displayName(model));
  const columns = set.length > 0 ? set : all;
  const expected =
    typeof rows === 'string' ? withoutFinalSemicolon(rows, dialect.syntax) : await rowsSql(step, rows, columns);
  const list = columns.map(({ name }) => dialect.quote(name)).join(', ');
  // One query, so that both sides have the same types.
  const sides = Object.entries({ actual, expected }).map(
    ([side, sql]) => `select '${side}' as terrace_side, ${list} from (\n${sql}\n) as ${side}_rows`,
  );
  const failingRows = unmatched(asRows(await session.query(sides.join('\nunion all\n'))));
  if (failingRows.rows.length === 0) return { status: 'pass', failures: 0 };
  const message = `${displayName(model)} does not give the rows that ${test.name} expects.`;
  return {
    status: 'fail',
    failures: 1,
    failingRows,
    message: formatDiagnostic({
      message,
      location: test.expect.at,
      remedy: 'Mend the model, or the rows that are expected.',
    }),
  };
}

/** The rows of each side that the other lacks, or has fewer times. */
function unmatched({ columns, rows }: Rows): Rows {
  const surplus = new Map<string, number>();
  for (const [side, ...cells] of rows) {
    const key = JSON.stringify(cells);
    surplus.set(key, (surplus.get(key) ?? 0) + (side === 'actual' ? 1 : -1));
  }
  const listed = [...surplus]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .flatMap(([key, count]) =>
      Array.from({ length: Math.abs(count) }, () => [
        count > 0 ? 'actual' : 'expected',
        ...(JSON.parse(key) as (string | null)[]),
      ]),
    );
  return { columns: ['only in', ...columns.slice(1)], rows: listed };
}

function overridesOf({ at }: UnitTestNode, { project }: NodeRun): Variation {
  const entries = (key: string): [string, Value][] =>
    at
      .get('overrides')
      .get(key)
      .fields()
      .map((field: YamlNode) => [field.name, field.value]);
  const env = {
    ...project.invocation.env,
    ...Object.fromEntries(entries('env_vars').map(([name, value]) => [name, str(value)])),
  };
  const macros = entries('macros');
  const isValue = (name: string): boolean =>
    Object.hasOwn(project.context, name) && !(project.context[name] instanceof Callable);
  if (!macros.some(([name]) => /^(dbt\.)?is_incremental$/.test(name))) macros.push(['is_incremental', false]);
  return {
    vars: new Map(entries('vars')),
    extra: { env_var: envVar(env, { secrets: false }) },
    macros: new Map(macros.map(([name, value]) => [name, isValue(name) ? value : variadicFn(name, () => value)])),
  };
}

async function standIns(test: UnitTestNode, step: NodeRun, overrides: Variation): Promise<Variation['standIn']> {
  const { node: model, run, project, access } = step;
  const given = new Map<string, string>();
  const standIn = (node: Node): string | undefined => {
    if (given.has(node.id) || node.id === model.id || node.kind === 'function') return given.get(node.id);
    const input = node.kind === 'source' ? `source('${node.sourceName}', '${node.name}')` : `ref('${node.name}')`;
    throw test.at
      .get('given')
      .error(
        `${displayName(model)} reads ${displayName(node)}, which ${test.name} does not give.`,
        `Add "- input: ${input}" with 'rows: []'.`,
      );
  };
  const inputs = test.given.map(({ input, fixture }) => {
    const node =
      input.trim() === 'this'
        ? model
        : run.compiler.manifest.resolve(readReference(input, fixture.at, project.context), model.packageName);
    return { node, fixture: node.kind === 'seed' ? fixtureFor(fixture, node) : fixture };
  });
  // A model waits for its tests, so `this` may have no table yet. It has the columns that a first run would give it.
  const firstRun = (): Promise<string> =>
    run.compiler.query(model, access, {
      ...overrides,
      standIn,
      macros: new Map([...(overrides.macros ?? []), ...NOT_INCREMENTAL]),
    });
  for (const { node, fixture } of inputs.sort((a, b) => Number(a.node === model) - Number(b.node === model))) {
    const { rows } = fixture;
    if (typeof rows === 'string') given.set(node.id, withoutFinalSemicolon(rows, step.dialect.syntax));
    else {
      const columns = await inputColumns(node, fixture, step, node === model ? firstRun : undefined);
      columnsSet(fixture, columns, displayName(node));
      given.set(node.id, await rowsSql(step, rows, columns));
    }
  }
  return standIn;
}

async function inputColumns(
  node: Node,
  { at }: Fixture,
  { run, access }: NodeRun,
  query: (() => Promise<string>) | undefined,
): Promise<Column[]> {
  const session = await access.session();
  if (isEphemeral(node)) return session.describe(await run.compiler.query(node, access));
  const columns = await columnsOf(session, run.compiler.relationOf(node));
  if (columns.length > 0) return columns;
  if (query) return session.describe(await query());
  throw new TerraceError(
    'database',
    `${displayName(node)} has not been built, so the types of its columns are not known.`,
    {
      location: at,
      remedy: 'Build it first, or give this input in the format sql.',
    },
  );
}
