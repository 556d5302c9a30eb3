export function isLower(text: string): boolean {
  return /\p{Lowercase}/u.test(text) && !/[\p{Uppercase}\p{Lt}]/u.test(text);
}

export function isUpper(text: string): boolean {
  return /\p{Uppercase}/u.test(text) && !/[\p{Lowercase}\p{Lt}]/u.test(text);
}

export function isTitle(text: string): boolean {
  return /\p{Cased}/u.test(text) && !/\p{Cased}[\p{Uppercase}\p{Lt}]|(?<!\p{Cased})\p{Lowercase}/u.test(text);
}

/** JavaScript has no title case. It differs from upper case for digraphs, ligatures, Georgian and iota subscripts. */
function titleCase(char: string): string {
  if (/[Ǆ-ǌ]/.test(char)) return 'ǅǈǋ'.charAt(Math.floor((char.charCodeAt(0) - 0x1c4) / 3));
  if (/[Ǳ-ǳ]/.test(char)) return 'ǲ';
  if (/[ა-ჿ]/.test(char)) return char;
  const decomposed = char.normalize('NFD');
  if (decomposed.length > 1 && decomposed.endsWith('\u0345')) {
    const marked = `${decomposed.slice(0, -1).normalize('NFC').toUpperCase()}\u0345`;
    return marked.normalize('NFC').length === 1 ? marked.normalize('NFC') : marked;
  }
  const upper = char.toUpperCase();
  const [first = '', ...rest] = upper;
  return char === 'ŉ' ? upper : first + rest.join('').toLowerCase();
}

/** Maps each character, given its lower case in context: a sigma's depends on whether it ends a word. */
function recase(text: string, map: (char: string, lower: string, previous: string) => string): string {
  const lowered = text.toLowerCase();
  let result = '';
  let previous = '';
  let at = 0;
  for (const char of text) {
    result += map(char, lowered.slice(at, (at += char.toLowerCase().length)), previous);
    previous = char;
  }
  return result;
}

export function capitalize(text: string): string {
  return recase(text, (char, lower, previous) => (previous === '' ? titleCase(char) : lower));
}

export function title(text: string): string {
  return recase(text, (char, lower, previous) => (/\p{Cased}/u.test(previous) ? lower : titleCase(char)));
}

export function swapCase(text: string): string {
  return recase(text, (char, lower) => (isUpper(char) ? lower : isLower(char) ? char.toUpperCase() : char));
}

export function caseFold(text: string): string {
  return Array.from(text, (char) => {
    if (char === 'ı') return char;
    const upper = char.toLowerCase().toUpperCase();
    // Cherokee is the one script that folds to upper case.
    return /\p{Script=Cherokee}/u.test(char) ? upper : upper.toLowerCase();
  }).join('');
}
