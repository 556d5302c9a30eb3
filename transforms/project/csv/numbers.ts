export type DecimalSeparator = '.' | ',';

export const DECIMAL_SEPARATORS: readonly DecimalSeparator[] = ['.', ','];

const PLAIN = /^[-+]?(?=\.?\d)\d*(?:\.\d*)?(?:[eE][-+]?\d+)?$/;
/** An ordinary space is no mark between thousands unless decimals follow: 555 123 456 is as likely a phone. */
const LOCAL: Readonly<Record<DecimalSeparator, RegExp>> = {
  '.': /^([-+]?)(\d+|[1-9]\d{0,2}(?:([,'’\xa0\u202f]| (?=.*\.))\d{3})(?:\3\d{3})*|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.(\d+))?([eE][-+]?\d+)?$/,
  ',': /^([-+]?)(\d+|[1-9]\d{0,2}(?:([.'’\xa0\u202f]| (?=.*,))\d{3})(?:\3\d{3})*)(?:,(\d+))?([eE][-+]?\d+)?$/,
};
const LONGEST = 400;

/** The number as SQL writes it, with all its digits, or undefined if the text is none with this separator. */
export function readNumber(text: string, separator: DecimalSeparator): string | undefined {
  if (text.length > LONGEST) return undefined;
  if (PLAIN.test(text) && (separator === '.' || !text.includes('.'))) return text;
  const parts: (string | undefined)[] | null = LOCAL[separator].exec(text.replace(/^−/, '-'));
  if (!parts) return undefined;
  const [, sign = '', whole = '', , fraction, exponent = ''] = parts;
  return sign + whole.replace(/\D/g, '') + (fraction === undefined ? '' : `.${fraction}`) + exponent;
}

/** An amount with a currency or percent sign, or negative as accountants write it. What the sign means is the user's to say. */
export function isDressedNumber(text: string): boolean {
  return text.length < 40 && /^(?:-?\p{Sc} ?-?\d[\d.,]*|-?\d[\d.,]*\s?[\p{Sc}%]|\(\d[\d.,]*\)|\d[\d.,]*-)$/u.test(text);
}
