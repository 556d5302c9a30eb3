import { columnsIn } from '../../warehouses/columns.js';
import { schemaKey } from '../../warehouses/names.js';
import type { DescribedRelation, RelationName, Session, Warehouse } from '../../warehouses/warehouse.js';
import type { Staged } from './stage.js';

/** The columns whose comments the project gave, and gives now. The relation's own is the empty name. */
export interface Documented {
  readonly before: readonly string[];
  readonly now: readonly string[];
}

/** The comments that published relations have. Each schema is read once. */
export class Comments {
  private readonly schemas = new Map<string, Map<string, DescribedRelation>>();

  constructor(
    private readonly warehouse: Warehouse,
    private readonly session: Session,
  ) {}

  /** A comment that someone else wrote is put back on a replaced relation. One that the project no longer gives is removed. */
  async statementsFor({ live, aside, state }: Staged, isReplaced: boolean, documented: Documented): Promise<string[]> {
    const { dialect } = this.warehouse;
    const published = await this.describe(live);
    if (!published || state === 'dropped' || state === 'function') return [];
    const among = (names: readonly string[], name: string): boolean =>
      names.map(dialect.identity).includes(dialect.identity(name));
    const wanted = [{ name: '', comment: published.comment }, ...published.columns].filter(
      ({ name, comment }) =>
        comment !== null && !among(documented.now, name) && among(documented.before, name) !== isReplaced,
    );
    if (wanted.length === 0) return [];
    const columns =
      state === 'untouched' ? published.columns : await columnsIn({ session: this.session, dialect }, aside);
    const type = state === 'view' || (state === 'untouched' && published.type === 'VIEW') ? 'view' : 'table';
    return wanted
      .filter(({ name }) => among(['', ...columns.map((column) => column.name)], name))
      .map(({ name, comment }) => dialect.comment(type, live, name || undefined, isReplaced ? comment : null));
  }

  private async describe(name: RelationName): Promise<DescribedRelation | undefined> {
    const { identity } = this.warehouse.dialect;
    const key = schemaKey(this.warehouse, name);
    const listed =
      this.schemas.get(key) ??
      new Map((await this.session.describeSchema(name)).map((each) => [identity(each.name), each]));
    this.schemas.set(key, listed);
    return listed.get(identity(name.identifier));
  }
}
