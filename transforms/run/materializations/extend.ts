import { columnsIn, namesake } from '../../warehouses/columns.js';
import type { Column, RelationName } from '../../warehouses/warehouse.js';
import type { Stage, Staged } from '../apply/stage.js';
import type { Build } from './build.js';

/** A change to some of a table's rows. */
export interface Extension {
  /** A condition that every row meets which the change could update or delete. Undefined if that is any row. */
  readonly reach: string | undefined;
  /** Alters the columns of the table that it is given, and returns the statements for any table with those columns. */
  readonly prepare: (table: RelationName) => Promise<(target: RelationName) => readonly string[]>;
}

/** Returns how many rows the last statement wrote. */
export async function extend(build: Build, { reach, prepare }: Extension): Promise<number | undefined> {
  const { session, target, staged, step } = build;
  const run = async (statements: readonly string[]): Promise<number | undefined> => {
    let rows: number | undefined;
    for (const statement of statements) rows = await session.execute(statement);
    return rows;
  };
  const { aside } = step.run;
  const isPublished = staged?.state === 'untouched' || staged?.state === 'overlay';
  // The statements run again when publishing, on a session that has none of this one's settings.
  if (!aside || !staged || !isPublished || reach === undefined || aside.stage.unsettled.has(step.node.id))
    return run((await prepare(target))(target));

  const slice = await Slice.of({ ...build, session: await aside.unredirected() }, aside.stage, staged);
  await slice.widen(reach);
  const statements = await prepare(slice.table);
  const rows = await run(statements(slice.table));
  await slice.show(statements(target));
  return rows;
}

/**
 * Stages a change to a published table without copying the table. The rows in the change's reach are copied to a
 * slice and changed there, and readers get a view of the slice and of the published rows that are out of reach.
 */
class Slice {
  private constructor(
    private readonly build: Build,
    private readonly staged: Staged,
    private readonly state: NonNullable<Staged['slice']>,
    private readonly published: readonly Column[],
  ) {}

  /** `build` has a session that redirects nothing, since here the published name means the published table. */
  static async of(build: Build, stage: Stage, staged: Staged): Promise<Slice> {
    staged.slice ??= { table: stage.scratch(staged.live), reach: [], statements: [] };
    return new Slice(build, staged, staged.slice, await columnsIn(build, staged.live));
  }

  get table(): RelationName {
    return this.state.table;
  }

  async widen(reach: string): Promise<void> {
    const { session, dialect } = this.build;
    const { table } = this;
    if (this.state.reach.length === 0)
      await session.query(dialect.createAs('table', table, this.rowsWhere(this.published, reach)));
    else {
      const columns = await columnsIn(this.build, table);
      const source = `(${this.rowsWhere(columns, `(${reach}) and ${this.outOfReach}`)}) as more_rows`;
      await session.query(dialect.insert({ target: table, source, columns: columns.map(({ name }) => name) }));
    }
    this.state.reach.push(reach);
  }

  /** `statements` will do to the published table what has been done to the slice. */
  async show(statements: readonly string[]): Promise<void> {
    const { session, dialect } = this.build;
    const rest = this.rowsWhere(await columnsIn(this.build, this.table), this.outOfReach);
    await session.query(
      dialect.createAs('view', this.staged.aside, `${rest}\nunion all\nselect * from ${dialect.relation(this.table)}`),
    );
    this.state.statements.push(...statements);
    this.staged.state = 'overlay';
  }

  private get outOfReach(): string {
    return this.state.reach.map((condition) => `(${condition}) is not true`).join(' and ');
  }

  /** Published rows, with the columns that the table is going to have. */
  private rowsWhere(columns: readonly Column[], condition: string): string {
    const { dialect } = this.build;
    const values = columns.map((column) => {
      const [name, type] = [dialect.quote(column.name), namesake(column, this.published, dialect)?.type];
      return type === column.type ? name : `cast(${type === undefined ? 'null' : name} as ${column.type}) as ${name}`;
    });
    return dialect.staging.rowsWhere(this.staged.live, values, condition);
  }
}
