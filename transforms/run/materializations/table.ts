import type { RelationName, RelationType } from '../../warehouses/warehouse.js';
import { replace, type Build } from './build.js';
import { contractDefinitions, enforceContract } from './contract.js';
import { scratchName, setAside } from './scratch.js';

/** Returns how many rows the new relation has, where the warehouse counts them. */
export async function replaceWithQuery(build: Build, type: RelationType, select: string): Promise<number | undefined> {
  const { session, dialect, spec } = build;
  if (spec?.contracted) await enforceContract(build, select);
  const rows = await replace(build, type, async (name) => {
    if (type === 'table' && spec?.contracted) return createConstrained(build, name, select);
    const own = await ownStatement(build, type, name, select);
    if (own !== undefined && build.existing === type) await session.query(dialect.drop(type, name));
    return session.execute(own ?? dialect.createAs(type, name, select));
  });
  if (type === 'table') await createIndexes(build);
  return rows;
}

export async function createIndexes({
  session,
  dialect,
  target,
  spec,
}: Omit<Build, 'step' | 'existing'>): Promise<void> {
  for (const index of spec?.indexes ?? [])
    await session.query(dialect.createIndex(target, index, scratchName('index')));
}

/** From the project's version of the macros through which dbt makes a relation. It expects the name to be free. */
async function ownStatement(
  { step }: Build,
  type: RelationType,
  name: RelationName,
  select: string,
): Promise<string | undefined> {
  const args = (): [...boolean[], ReturnType<typeof step.relation>, string] => [
    ...(type === 'table' ? [false] : []),
    step.relation(name, type),
    select,
  ];
  return (await step.overridden(`get_create_${type}_as_sql`, args)) ?? step.overridden(`create_${type}_as`, args);
}

async function createConstrained(build: Build, name: RelationName, select: string): Promise<number | undefined> {
  const { session, dialect, step, target } = build;
  const columns = step.node.columns.map((column) => column.name);
  const fill = async (source: string): Promise<number | undefined> => {
    await session.query(dialect.createEmpty(name, contractDefinitions(build, { foreignKeys: !build.staged })));
    return session.execute(dialect.insert({ target: name, source, columns }));
  };
  const readsItself = build.existing === 'table' && select.includes(dialect.relation(target));
  return readsItself
    ? setAside(build, select, (rows) => fill(dialect.relation(rows)))
    : fill(`(\n${select}\n) as model_rows`);
}
