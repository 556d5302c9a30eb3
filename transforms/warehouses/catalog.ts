import type { Dialect } from './dialect.js';
import type { RelationName, RelationType, SchemaName, Session } from './warehouse.js';

/** Undefined for a schema that does not exist. */
type Listing = Map<string, RelationType> | undefined;

/** Which relations exist. Each schema is read once, and the runner records what it builds. */
export class Catalog {
  private readonly schemas = new Map<string, Promise<Listing>>();

  constructor(private readonly dialect: Dialect) {}

  async typeOf(session: Session, name: RelationName): Promise<RelationType | undefined> {
    return (await this.listing(session, name))?.get(this.dialect.identity(name.identifier));
  }

  async hasSchema(session: Session, name: SchemaName): Promise<boolean> {
    return (await this.listing(session, name)) !== undefined;
  }

  async ensureSchema(session: Session, name: RelationName): Promise<void> {
    // Chained on the listing, so that of several nodes in a new schema only the first creates it.
    const ready = this.listing(session, name).then(async (listing) => {
      if (!listing) await session.query(this.dialect.createSchema(name));
      return listing ?? new Map<string, RelationType>();
    });
    this.schemas.set(this.keyOf(name), ready);
    await ready;
  }

  async record(session: Session, name: RelationName, type: RelationType): Promise<void> {
    (await this.listing(session, name))?.set(this.dialect.identity(name.identifier), type);
  }

  /** For after SQL that may have changed any schema. */
  forget(): void {
    this.schemas.clear();
  }

  private keyOf({ database, schema }: SchemaName): string {
    return this.dialect.identity(`${database}\0${schema}`);
  }

  private listing(session: Session, name: SchemaName): Promise<Listing> {
    let listing = this.schemas.get(this.keyOf(name));
    if (!listing) {
      listing = session
        .listRelations(name)
        .then(
          (found) => found && new Map(found.map(({ identifier, type }) => [this.dialect.identity(identifier), type])),
        );
      this.schemas.set(this.keyOf(name), listing);
    }
    return listing;
  }
}
