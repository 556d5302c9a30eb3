import { fail } from '../errors.js';

/** The control characters that a backslash and a letter stand for, in strings and in patterns. */
export const CONTROLS: Readonly<Partial<Record<string, string>>> = {
  a: '\x07',
  b: '\b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  v: '\v',
};

const SINGLE: typeof CONTROLS = { '\n': '', '\\': '\\', "'": "'", '"': '"', ...CONTROLS };

/** Resolves the backslash escapes of a Python string literal. An unknown escape stays as it is written. */
export function decodeEscapes(body: string): string {
  return body.replace(/\\([0-7]{1,3}|x[\da-fA-F]{2}|u[\da-fA-F]{4}|U[\da-fA-F]{8}|[^])/g, (whole, code: string) => {
    if (/^[0-7]/.test(code)) return String.fromCharCode(parseInt(code, 8));
    if (code.length > 1) {
      const point = parseInt(code.slice(1), 16);
      return point > 0x10ffff ? fail(`${whole} is not a Unicode character.`) : String.fromCodePoint(point);
    }
    if (code === 'N') fail('Escapes by character name (\\N{...}) are not supported.', 'Write \\uXXXX instead.');
    if ('xuU'.includes(code)) fail(`The escape ${whole} lacks its hexadecimal digits.`, 'Write \\\\ for a backslash.');
    return SINGLE[code] ?? whole;
  });
}

export function normalizeNewlines(text: string): string {
  return text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text;
}
