import { TerraceError } from './error.js';
import { positionOf } from './location.js';
import { patternsOf, wordPattern } from './secret-forms.js';

/** A process's environment variables. Passed along rather than read, so that two projects can differ. */
export type Env = Readonly<Record<string, string | undefined>>;

export const SECRET_PREFIX = 'DBT_ENV_SECRET';

export const MASK = '*****';

/** Short enough, or plain enough, to stand in a project's SQL by chance. */
const LIKE_A_WORD = /^(.{1,5}|[\p{L}_]{1,15}|\d{1,7})$/su;
/** These would be found in any date or version. */
const TOO_SHORT = /^(.{1,3}|\d{1,5})$/su;
/** The words of Terrace's own artifacts and messages, which no file of a project need hold. */
const OWN_WORDS =
  'terrace manifest catalog results model test seed snapshot source success error pass fail warn skipped build apply ' +
  'compile execute target main default local public protected private password secret token true false none null';

/** Longest first, or a secret that contains another would show its remainder. */
const longestFirst = (texts: Iterable<string>): string[] => [...texts].sort((a, b) => b.length - a.length);

function declaredIn(env: Env): string[] {
  return longestFirst(
    Object.entries(env).flatMap(([name, value]) => (name.startsWith(SECRET_PREFIX) && value?.trim() ? [value] : [])),
  );
}

/** Hides each secret variable's exact value. Stored fingerprints are made of what it gives, so that must never change. */
export function exactMask(env: Env): (text: string) => string {
  const secrets = declaredIn(env);
  return (text) => secrets.reduce((masked, secret) => masked.replaceAll(secret, MASK), text);
}

/** For messages, where no target has been read. */
export function secretMask(env: Env): (text: string) => string {
  return new Secrets(env).inMessage;
}

type Patterns = Readonly<Record<'message' | 'data' | 'certain', readonly RegExp[]>>;

/**
 * The values of the secret variables, and the target's credentials. One that is also a name or a word of the project,
 * such as the password `postgres`, is spared: to hide it would spoil SQL and artifacts, and the gaps would give it away.
 */
export class Secrets {
  private readonly declared: readonly string[];
  private readonly credentials = new Set<string>();
  private readonly names: string[] = [];
  private readonly prose: (() => readonly string[])[] = [() => [OWN_WORDS]];
  private made: Patterns | undefined;

  constructor(env: Env) {
    this.declared = declaredIn(env);
  }

  get isEmpty(): boolean {
    return this.declared.length === 0 && this.credentials.size === 0;
  }

  add(credentials: readonly string[]): void {
    for (const credential of credentials) if (credential.trim() !== '') this.credentials.add(credential);
    this.made = undefined;
  }

  /** `names` are public, whatever their form. `prose` is read only if a secret is like a word. */
  spare(names: readonly string[], prose: () => readonly string[] = () => []): void {
    this.names.push(names.join('\n'));
    this.prose.push(prose);
    this.made = undefined;
  }

  /** For logs and errors, where, as in dbt, a secret variable's value is never spared. */
  readonly inMessage = (text: string): string => hide(text, this.patterns.message);

  /** For SQL, rows and artifacts. */
  readonly inData = (text: string): string => hide(text, this.patterns.data);

  /** Whether a text holds one that cannot be there by chance. */
  areIn(text: string): boolean {
    return hide(text, this.patterns.certain) !== text;
  }

  /** Changes an error, so that whoever prints it need not know the secrets. */
  conceal<T>(error: T): T {
    if (!(error instanceof Error) || this.isEmpty) return error;
    const { stack } = error;
    // A DOMException's message has no setter.
    Object.defineProperty(error, 'message', { value: this.inMessage(error.message), writable: true });
    if (stack !== undefined) error.stack = this.inMessage(stack);
    if (!(error instanceof TerraceError)) return error;
    error.remedy &&= this.inMessage(error.remedy);
    const { location } = error;
    const line = location ? positionOf(location).lineText : '';
    // An excerpt could end in the middle of the secret.
    if (location && this.inData(line) !== line)
      error.location = { source: { ...location.source, confidential: true }, offset: location.offset };
    return error;
  }

  private get patterns(): Patterns {
    if (this.made) return this.made;
    const message: RegExp[] = [];
    const data: RegExp[] = [];
    const certain: RegExp[] = [];
    for (const secret of longestFirst(new Set([...this.declared, ...this.credentials]))) {
      const isWord = LIKE_A_WORD.test(secret.trim());
      const found = this.isSpared(secret.trim(), isWord) ? [] : isWord ? [wordPattern(secret)] : patternsOf(secret);
      message.push(...(this.declared.includes(secret) ? patternsOf(secret) : found));
      data.push(...found);
      if (!isWord) certain.push(...found);
    }
    return (this.made = { message, data, certain });
  }

  private isSpared(secret: string, isWord: boolean): boolean {
    if (TOO_SHORT.test(secret)) return true;
    if (!isWord) return this.names.some((names) => names.toLowerCase().includes(secret.toLowerCase()));
    const word = wordPattern(secret, 'iu');
    return [() => this.names, ...this.prose].some((texts) => texts().some((text) => word.test(text)));
  }
}

function hide(text: string, patterns: readonly RegExp[]): string {
  return patterns.reduce((masked, pattern) => masked.replace(pattern, MASK), text);
}
