import { messageOf, TerraceError } from '../../diagnostics/error.js';
import { LEDGER_FORMAT, type Entries, type Entry, type EntryChanges } from '../../plan/apply/entries.js';
import { QUOTE_ALL } from '../../warehouses/names.js';
import type { RelationName, Session, Warehouse } from '../../warehouses/warehouse.js';

/** A `stage` lists an apply's scratch schemas, and a `journal` what it is publishing. Both go by the apply's id. */
type Kind = 'format' | 'entry' | 'stage' | 'journal';

const ROWS_PER_STATEMENT = 500;

/** The table in which the warehouse remembers what was applied. docs/ledger.md describes it. */
export class Ledger {
  readonly table: RelationName;

  constructor(private readonly warehouse: Warehouse) {
    const { database, schema } = warehouse;
    this.table = { database, schema: `${schema}__terrace`, identifier: 'ledger', quoting: QUOTE_ALL };
  }

  /** Throws for a ledger in a format that this release does not know. */
  async exists(session: Session): Promise<boolean> {
    const listed = await session.listRelations(this.table, this.table.identifier);
    if (!listed?.some(({ identifier }) => identifier === this.table.identifier)) return false;
    const format = (await this.read<unknown>(session, 'format')).get('');
    if (format === LEDGER_FORMAT) return true;
    if (typeof format !== 'number' || format < LEDGER_FORMAT) throw this.damaged('it does not say its format');
    throw new TerraceError(
      'database',
      `The ledger ${this.name} is in format ${format}, from a newer release of Terrace. This one reads format ${LEDGER_FORMAT}.`,
      { remedy: 'Upgrade cdktf-terrace. Nothing was changed.' },
    );
  }

  async create(session: Session): Promise<void> {
    const { dialect } = this.warehouse;
    const text = (value: string): string => `cast(${dialect.literal(value)} as ${dialect.seedType({ kind: 'text' })})`;
    await session.query(dialect.createSchema(this.table));
    const first = `select ${text('format')} as kind, ${text('')} as id, ${text(String(LEDGER_FORMAT))} as body`;
    await session.query(dialect.staging.createIfAbsent(this.table, first));
  }

  entries(session: Session): Promise<Entries> {
    return this.read<Entry>(session, 'entry');
  }

  record(session: Session, changes: EntryChanges): Promise<void> {
    return this.write(session, 'entry', changes);
  }

  async read<T>(session: Session, kind: Kind): Promise<Map<string, T>> {
    const { literal } = this.warehouse.dialect;
    const { rows } = await session.query(`select id, body from ${this.name} where kind = ${literal(kind)} order by id`);
    try {
      return new Map(rows.map(([id, body]) => [String(id), JSON.parse(String(body)) as T]));
    } catch (error) {
      throw this.damaged(messageOf(error));
    }
  }

  /** A value that is undefined removes its row. To change a row takes two statements, and so needs a transaction. */
  async write(session: Session, kind: Kind, values: ReadonlyMap<string, unknown>): Promise<void> {
    const { literal } = this.warehouse.dialect;
    const all = [...values];
    for (let start = 0; start < all.length; start += ROWS_PER_STATEMENT) {
      const some = all.slice(start, start + ROWS_PER_STATEMENT);
      const ids = some.map(([id]) => literal(id)).join(', ');
      await session.query(`delete from ${this.name} where kind = ${literal(kind)} and id in (${ids})`);
      const rows = some
        .filter(([, value]) => value !== undefined)
        .map(([id, value]) => `(${[kind, id, JSON.stringify(value)].map(literal).join(', ')})`);
      if (rows.length > 0) await session.query(`insert into ${this.name} (kind, id, body) values ${rows.join(', ')}`);
    }
  }

  private get name(): string {
    return this.warehouse.dialect.relation(this.table);
  }

  private damaged(cause: string): TerraceError {
    return new TerraceError('database', `The ledger ${this.name} cannot be read: ${cause}.`, {
      remedy: 'Restore it, or drop it: the next apply then adopts what is in the warehouse, history included.',
    });
  }
}
