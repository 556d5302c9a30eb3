import type { EntryChanges } from '../../plan/apply/entries.js';
import { inTransaction } from '../../warehouses/warehouse.js';
import type { Applied } from '../events.js';
import { finishJournal, openJournal, type Office } from './journal.js';
import type { Publication } from './publication.js';
import { blaming, Publisher } from './publisher.js';
import type { Stage } from './stage.js';

/** Puts what was staged before consumers, and writes the ledger. `reach` is told how far it has come. */
export async function publish(
  office: Office,
  stage: Stage,
  publications: readonly Publication[],
  entries: EntryChanges,
  reach: (published: Applied['published']) => void,
): Promise<void> {
  const { project, session, ledger, lease } = office;
  const { warehouse } = stage;
  const { staging, identity } = warehouse.dialect;
  const isOneDatabase = publications.every(({ live }) => identity(live.database) === identity(ledger.table.database));
  // From here it is renewed by the statements that publish, with which a renewal from outside would conflict.
  await lease.pause();

  if (publications.length > 0 && !(staging.transactionalDdl && (staging.spansDatabases || isOneDatabase))) {
    const journal = await openJournal(office, stage, publications, entries);
    reach('some');
    await finishJournal(office, project.invocation.id, journal, false);
  } else if (publications.length + entries.size > 0) {
    await inTransaction(session, async () => {
      await lease.renew(session);
      const publisher = new Publisher(warehouse, session, publications);
      for (const publication of publications) for (const act of publisher.actsOf(publication)) await act.run();
      await ledger.record(session, new Map([...entries, ...(await publisher.entriesOf(publications))]));
    });
  }
  reach('all');
  for (const publication of publications)
    for (const sql of publication.last) await blaming(publication, () => session.query(sql));
}
