/** A longer text is looked for in pieces, which also finds one that a message has cut short. */
const LONGEST_PIECE = 500;
const SHORTEST_PIECE = 8;
/** A text may be escaped twice, as when a Python repr goes into JSON. */
const BACKSLASHES = String.raw`\\{1,3}`;
const NAMED_ESCAPES: Readonly<Record<string, string>> = { '\n': 'n', '\r': 'r', '\t': 't', '\b': 'b', '\f': 'f' };
const WORD_CHARACTER = String.raw`[\p{L}\p{N}_]`;

/** Finds a secret as it is, or escaped for JSON, Python, SQL or a URL, and each line of one that has several. */
export function patternsOf(secret: string): RegExp[] {
  const whole = secret.trim();
  const lines = whole.split(/[\r\n]+|\\n/).map((line) => line.trim());
  const pieces = lines
    .flatMap((line) => line.match(new RegExp(`.{1,${LONGEST_PIECE}}`, 'gsu')) ?? [])
    .filter((piece) => piece !== whole && piece.length >= SHORTEST_PIECE && !piece.startsWith('-----'));
  // Warehouses fold the case of what they take for a name.
  return [...(whole.length <= LONGEST_PIECE ? new Set([secret, whole]) : []), ...pieces].map(
    (text) => new RegExp(spelt(text), 'giu'),
  );
}

/** Finds it only where it is not part of a longer name. */
export function wordPattern(word: string, flags = 'gu'): RegExp {
  return new RegExp(`(?<!${WORD_CHARACTER})${spelt(word.trim())}(?!${WORD_CHARACTER})`, flags);
}

function spelt(text: string): string {
  return text.replace(/([^a-zA-Z\d])\1*/gu, (run, character: string) => {
    const count = run.length / character.length;
    const own = `\\u{${codeOf(character).toString(16)}}`;
    const inUrl = [...Buffer.from(character)].map((byte) => `%${hex(byte, 2)}`).join('');
    if (character === '\\') return `(?:${own}|${inUrl}){${count},${count * 4}}`;
    const inJson = character.split('').map((unit) => `${BACKSLASHES}u${hex(unit.charCodeAt(0), 4)}`);
    const forms = [inUrl, inJson.join(''), `${BACKSLASHES}x${hex(codeOf(character), 2)}`];
    if (character in NAMED_ESCAPES) forms.push(BACKSLASHES + (NAMED_ESCAPES[character] ?? ''));
    if (character === ' ') forms.push(String.raw`\+`);
    if (!`'"\``.includes(character)) return `(?:${[...forms, own].join('|')}){${count}}`;
    return `(?:${[...forms, BACKSLASHES + own, own].join('|')}){${count},${count * 2}}`;
  });
}

function codeOf(character: string): number {
  return character.codePointAt(0) ?? 0;
}

function hex(code: number, digits: number): string {
  return code.toString(16).padStart(digits, '0');
}
