const USER = /(https?:\/\/)([^\s/'"{}]+)@/gi;
const SIGNED_QUERY = /(https?:\/\/[^\s?'"]+)\?(?=[^\s'"{}]*(?:token|sig|key|secret|credential))[^\s'"{}]+(?![^\s'"])/gi;

/** Drops passwords, tokens and signatures from the URLs in a text. Templates, and a short user name alone, stay. */
export function withoutCredentials(text: string): string {
  return text
    .replace(USER, (whole, scheme: string, user: string) => (user.includes(':') || user.length >= 20 ? scheme : whole))
    .replace(SIGNED_QUERY, '$1');
}
