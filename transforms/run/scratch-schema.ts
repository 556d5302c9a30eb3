import { TerraceError } from '../diagnostics/error.js';
import type { Secrets } from '../diagnostics/secrets.js';
import { loadProject } from '../project/project.js';
import type { ProjectOptions } from '../project/settings/options.js';
import { exactName } from '../warehouses/names.js';
import { SessionPool } from '../warehouses/session-pool.js';
import { createSchemaBeside, type RelationName, type Session, type Warehouse } from '../warehouses/warehouse.js';

const MARK = 'terrace_schema_owner';
const PATIENCE_MS = 10 * 60_000;

/**
 * A schema, in the target's database, for work that is thrown away. A table in it says whose it is, and no schema
 * without that mark is ever dropped, whatever its name.
 */
export class ScratchSchema {
  private readonly warehouse: Warehouse;
  private readonly mark: RelationName;
  private readonly secrets: Secrets;

  constructor(
    options: ProjectOptions,
    schema: string,
    private readonly owner: string,
  ) {
    const { target, secrets } = loadProject(options, { name: 'build', log: () => undefined });
    const { database, dialect } = (this.warehouse = target.warehouse);
    this.mark = exactName(dialect.fold, { database, schema, identifier: MARK, quoting: dialect.quoting });
    this.secrets = secrets;
  }

  /** As the warehouse stores it. */
  get name(): string {
    return this.mark.schema;
  }

  /** Leaves it with nothing in it but the mark. */
  renew(): Promise<void> {
    return this.using(async (session) => {
      const { dialect } = this.warehouse;
      await this.dropIn(session);
      const pair = { live: { ...this.mark, schema: this.warehouse.schema }, aside: this.mark };
      await createSchemaBeside({ session, dialect }, pair, { isPrivate: false });
      const owner = `cast(${dialect.literal(this.owner)} as ${dialect.staging.text.type})`;
      await session.query(dialect.staging.createIfAbsent(this.mark, `select ${owner} as made_for`));
    });
  }

  /** Resolves to whether there was anything to drop. */
  drop(): Promise<boolean> {
    return this.using((session) => this.dropIn(session));
  }

  private async dropIn(session: Session): Promise<boolean> {
    const { dialect } = this.warehouse;
    const relations = await session.listRelations(this.mark);
    // An empty one may be from a run that was cut off before it left its mark.
    if (!relations?.length) return false;
    const isMarked = relations.some(({ identifier }) => identifier === this.mark.identifier);
    const { rows = [] } = isMarked ? await session.query(`select made_for from ${dialect.relation(this.mark)}`) : {};
    if (rows[0]?.[0] !== this.owner) {
      throw new TerraceError(
        'database',
        `The schema ${this.name} was not made for ${this.owner}, so it is left alone.`,
        {
          remedy: 'Rename it, or drop it yourself.',
        },
      );
    }
    await session.query(dialect.dropSchema({ ...this.mark, identifier: '' }));
    return true;
  }

  private async using<T>(work: (session: Session) => Promise<T>): Promise<T> {
    const pool = new SessionPool(this.warehouse, 'build');
    const deadline = Date.now() + PATIENCE_MS;
    try {
      await pool.waitForTurn(() => Date.now() < deadline);
      return await pool.use(async (lend) => work(await lend()));
    } catch (error) {
      throw this.secrets.conceal(error);
    } finally {
      await pool.close();
    }
  }
}
