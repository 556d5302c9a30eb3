import { formatDiagnostic } from '../../diagnostics/format.js';
import { isRelationEntry, type Entry, type EntryChanges } from '../../plan/apply/entries.js';
import type { Project } from '../../project/project.js';
import { inTransaction, type RelationName, type Session } from '../../warehouses/warehouse.js';
import { scratchName } from '../materializations/scratch.js';
import type { Lease } from './lease.js';
import type { Ledger } from './ledger.js';
import type { Publication } from './publication.js';
import { Publisher, PublishingError, type Act } from './publisher.js';
import type { Stage } from './stage.js';

/** What an apply holds while it changes the warehouse. */
export interface Office {
  readonly project: Project;
  readonly session: Session;
  readonly ledger: Ledger;
  readonly lease: Lease;
}

/** What is to be published where one transaction cannot hold it all. It is stored, as JSON. */
export interface Journal {
  readonly publications: readonly Publication[];
  /** A table in each database, in which an act is ticked off by the transaction that does it. */
  readonly ticks: readonly RelationName[];
  /** The other entries to write at the end. Null removes one. */
  readonly entries: readonly (readonly [string, Entry | null])[];
}

export async function openJournal(
  { project, session, ledger, lease }: Office,
  stage: Stage,
  publications: readonly Publication[],
  entries: EntryChanges,
): Promise<Journal> {
  const { dialect } = stage.warehouse;
  const firsts = new Map(stage.schemas.map(({ aside }) => [dialect.identity(aside.database), aside]));
  const ticks = [...firsts.values()].map((aside) => ({ ...aside, identifier: scratchName() }));
  for (const table of ticks)
    await session.query(dialect.createEmpty(table, [`act ${dialect.seedType({ kind: 'text' })}`]));
  const journal = { publications, ticks, entries: [...entries].map(([key, entry]) => [key, entry ?? null] as const) };
  await inTransaction(session, async () => {
    await lease.renew(session);
    await ledger.write(session, 'journal', new Map([[project.invocation.id, journal]]));
  });
  return journal;
}

/**
 * Does each act that is not ticked off, then writes the ledger and closes the journal. With `givesUp`, an act that
 * fails ends it there: the plan that follows builds the rest again, so that one bad statement cannot block every apply.
 */
export async function finishJournal(office: Office, id: string, journal: Journal, givesUp: boolean): Promise<void> {
  const { project, session, ledger, lease } = office;
  const { warehouse } = project.target;
  const { dialect } = warehouse;
  const { publications, ticks } = journal;
  const publisher = new Publisher(warehouse, session, publications);
  const done = new Set<string>();
  for (const table of ticks)
    for (const [act] of (await session.query(`select act from ${dialect.relation(table)}`)).rows) done.add(String(act));

  const delivered = new Map<string, Publication>();
  try {
    for (const [index, publication] of publications.entries()) {
      const table = ticks.find(
        ({ database }) => dialect.identity(database) === dialect.identity(publication.live.database),
      );
      await lease.renew(session);
      for (const [place, act] of grouped(publisher.actsOf(publication), dialect.staging.transactionalDdl).entries()) {
        const tick = `${index}.${place}`;
        const perform = async (): Promise<void> => {
          await act.run();
          if (table)
            await session.query(`insert into ${dialect.relation(table)} (act) values (${dialect.literal(tick)})`);
        };
        if (!done.has(tick)) await (act.changesRows ? inTransaction(session, perform) : perform());
        // To add its rows again would repeat them, so from here on only its comments and grants can be wanting.
        const { key, entry } = publication;
        if (act.delivers) delivered.set(key, { ...publication, entry: entry && { ...entry, metadata: '' } });
      }
      delivered.set(publication.key, publication);
    }
  } catch (error) {
    if (!givesUp || !(error instanceof PublishingError)) throw error;
    const message = `An earlier apply's publishing cannot be finished, so the rest of it is planned afresh. ${error.message}`;
    project.invocation.log('info', formatDiagnostic({ message, remedy: error.remedy }));
  }

  const changes = await publisher.entriesOf([...delivered.values()]);
  const undelivered = publications.filter(({ key }) => !delivered.has(key));
  if (undelivered.length === 0) for (const [key, entry] of journal.entries) changes.set(key, entry ?? undefined);
  const present = undelivered.length > 0 ? await ledger.entries(session) : undefined;
  for (const { key, shape } of undelivered) {
    const entry = present?.get(key);
    if (isRelationEntry(entry) && shape.kind !== 'drop') changes.set(key, { ...entry, overtaken: true });
  }
  await inTransaction(session, async () => {
    await lease.renew(session);
    await ledger.record(session, changes);
    await ledger.write(session, 'journal', new Map([[id, undefined]]));
  });
}

/** Where DDL can be rolled back, all that is done to one relation is one act. */
function grouped(acts: readonly Act[], transactionalDdl: boolean): readonly Act[] {
  const run = async (): Promise<void> => {
    for (const act of acts) await act.run();
  };
  return transactionalDdl ? [{ changesRows: true, run }] : acts;
}
