import { spend } from '../budget.js';
import { trimSpace } from '../text/unicode.js';
import { narrow, type Int } from './number.js';

const PREFIXES: Readonly<Record<string, number>> = { '0b': 2, '0o': 8, '0x': 16 };

/** Python reads the decimal digits of every script. Each script's run of ten starts at its zero. */
export function asciiDigits(text: string): string {
  if (/^[ -~]*$/.test(text)) return text;
  return text.replace(/\p{Nd}/gu, (digit) => {
    const point = digit.codePointAt(0) ?? 0;
    let zero = point;
    while (/\p{Nd}/u.test(String.fromCodePoint(zero - 1))) zero--;
    return String((point - zero) % 10);
  });
}

function signAndBody(text: string): [negative: boolean, body: string] {
  spend(text.length);
  const clean = asciiDigits(trimSpace(text)).toLowerCase();
  return [clean.startsWith('-'), clean.replace(/^[+-]/, '')];
}

/** Python's `int(text, base)`; undefined when the text is not such a number. Base 0 reads a prefix. */
export function parseInteger(text: string, base: number): Int | undefined {
  const [negative, body] = signAndBody(text);
  const prefixed = PREFIXES[/^0[box]/.exec(body)?.[0] ?? ''];
  const radix = base === 0 ? (prefixed ?? 10) : base;
  const digits = prefixed === radix ? body.slice(2).replace(/^_/, '') : body;
  if (radix < 2 || radix > 36 || !/^[\da-z]+(?:_[\da-z]+)*$/.test(digits)) return undefined;
  if (base === 0 && radix === 10 && /^0.*[1-9]/.test(digits)) return undefined;
  spend(digits.length * (1 + (digits.length >> 8)));
  let value = 0n;
  for (const char of digits.replaceAll('_', '')) {
    const digit = parseInt(char, radix);
    if (Number.isNaN(digit)) return undefined;
    value = value * BigInt(radix) + BigInt(digit);
  }
  return narrow(negative ? -value : value);
}

/** Python's `float(text)`; undefined when the text is not a number. */
export function parseDouble(text: string): number | undefined {
  const [negative, body] = signAndBody(text);
  if (body === 'nan') return NaN;
  if (body === 'inf' || body === 'infinity') return negative ? -Infinity : Infinity;
  const digits = body.replace(/(?<=\d)_(?=\d)/g, '');
  if (!/^(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/.test(digits)) return undefined;
  return negative ? -Number(digits) : Number(digits);
}
