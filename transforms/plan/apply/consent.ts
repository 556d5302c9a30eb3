import type { Env } from '../../diagnostics/secrets.js';
import type { Consent, Refusal } from './change.js';

const KINDS = {
  allowBreaking: { flag: '--allow-breaking', variable: 'TERRACE_ALLOW_BREAKING' },
  allowDataLoss: { flag: '--allow-data-loss', variable: 'TERRACE_ALLOW_DATA_LOSS' },
} as const;

type Kind = keyof typeof KINDS;

interface Subject {
  readonly id: string;
  readonly name: string;
}

/** What the user has agreed to, model by model. */
export class Consents {
  private readonly used = new Set<string>();

  constructor(
    private readonly given: Consent,
    private readonly env: Env,
  ) {}

  covers(kind: Kind, { id, name }: Subject): boolean {
    const found = this.names(kind).find((each) => each === id || each === name);
    if (found !== undefined) this.used.add(`${kind} ${found}`);
    return found !== undefined;
  }

  /** Empty if there is consent. `otherwise` is what else the user can do. */
  refusals(kind: Kind, subject: Subject, message: string, otherwise: string): Refusal[] {
    return this.covers(kind, subject) ? [] : [{ message, remedy: `${otherwise}, or ${consentFor(kind, subject)}.` }];
  }

  /** One that stays in a stack would cover a later change that nobody has looked at. */
  unused(): string[] {
    return (Object.keys(KINDS) as Kind[]).flatMap((kind) =>
      this.names(kind)
        .filter((name) => !this.used.has(`${kind} ${name}`))
        .map((name) => `Nothing in this plan needs ${KINDS[kind].flag} ${name}. Remove it, or check the name.`),
    );
  }

  private names(kind: Kind): string[] {
    const given = this.given[kind] ?? [this.env[KINDS[kind].variable] ?? ''];
    return given.flatMap((names) => names.split(/[\s,]+/)).filter(Boolean);
  }
}

export function consentFor(kind: Kind, { name }: Subject): string {
  return `consent with ${KINDS[kind].flag} ${name} ('${kind}' in a stack)`;
}
