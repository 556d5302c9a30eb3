/** A process's environment variables. Passed along rather than read, so that two projects can differ. */
export type Env = Readonly<Record<string, string | undefined>>;

export const SECRET_PREFIX = 'DBT_ENV_SECRET';

export const MASK = '*****';

/** A function that hides the value of every secret environment variable in a text. */
export function secretMask(env: Env): (text: string) => string {
  const secrets = Object.entries(env)
    .flatMap(([name, value]) => (name.startsWith(SECRET_PREFIX) && value?.trim() ? [value] : []))
    // Longest first, or a secret that contains another would show its remainder.
    .sort((a, b) => b.length - a.length);
  return (text) => secrets.reduce((masked, secret) => masked.replaceAll(secret, MASK), text);
}
