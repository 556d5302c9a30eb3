const CREDENTIAL_FIELD =
  /pass(word|phrase|wd|code)?$|^pwd$|secret(?!s$|_arn$)|token(?!_(uri|url|endpoint)$)|_key$|key_id$|keyfile_json|connection_string|authorization/i;

/** The password of `scheme://user:password@host`, and the values of `password=...` and the like. */
const IN_URL = /:\/\/[^\s/:@]*:([^\s/]+)@/g;
const ASSIGNED = /(?:pass(?:word|wd)|\bpwd|token|secret|account_?key|\bsig)\s*=\s*(?:'((?:\\.|[^'\\])*)'|([^\s;&]+))/gi;

/** Whether a target's field of this name, at any depth, holds a credential. */
export function isCredentialField(name: string): boolean {
  return CREDENTIAL_FIELD.test(name);
}

/** The credentials inside an address or a connection string. */
export function credentialsWithin(text: string): string[] {
  const found = [...text.matchAll(IN_URL), ...text.matchAll(ASSIGNED)].map(
    ([, first, second]) => first ?? second ?? '',
  );
  return found.flatMap((credential) => [credential, decoded(credential)]);
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
