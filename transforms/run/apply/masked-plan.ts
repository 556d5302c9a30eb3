import type { Secrets } from '../../diagnostics/secrets.js';
import type { ApplyPlan } from '../../plan/apply/apply-plan.js';
import type { Change } from '../../plan/apply/change.js';
import { isRelationEntry, type Entry } from '../../plan/apply/entries.js';

/** An entry's SQL is only for diffs. Its fingerprints are made by now, so no secret changes what is built. */
function maskedEntry<T extends Entry | undefined>(entry: T, secrets: Secrets): T {
  return isRelationEntry(entry) ? { ...entry, sql: secrets.inData(entry.sql) } : entry;
}

/** The same plan, with no secret in what is shown or stored of it. */
export function maskedPlan(plan: ApplyPlan, secrets: Secrets): ApplyPlan {
  if (secrets.isEmpty) return plan;
  const intents = [...plan.intents].map(([id, intent]) => {
    const { before, after } = intent;
    return [id, { ...intent, before: maskedEntry(before, secrets), after: maskedEntry(after, secrets) }] as const;
  });
  return {
    ...plan,
    changes: plan.changes.map((change) => maskedChange(change, secrets)),
    intents: new Map(intents),
    bookkeeping: new Map([...plan.bookkeeping].map(([key, entry]) => [key, maskedEntry(entry, secrets)])),
    unstaged: plan.unstaged.map(secrets.inData),
  };
}

function maskedChange(change: Change, { inData, inMessage }: Secrets): Change {
  const { relation, error, unpriced } = change;
  return {
    ...change,
    reasons: change.reasons.map(inData),
    unstaged: change.unstaged.map(inData),
    ...(relation && { relation: inData(relation) }),
    ...(error && { error: inMessage(error) }),
    ...(unpriced && { unpriced: inMessage(unpriced) }),
  };
}
