import { wholeIn } from '../columns.js';

/** A seed's value in a form that a load takes. A DATETIME has no zone, so a time that has one is given in UTC. */
export function nativeValue(type: string, text: string | null): string | null {
  if (text === null) return null;
  const [, time, fraction = '', zone] =
    (/^datetime$/i.test(type) && /^(.*T\d\d:\d\d(?::\d\d)?)(\.\d+)?(Z|[-+]\d\d:?\d\d)?$/.exec(text)) || [];
  const moment = time === undefined ? NaN : Date.parse(time + (zone ?? 'Z'));
  return Number.isNaN(moment)
    ? wholeIn(type, text)
    : new Date(moment).toISOString().slice(0, 19) + fraction.slice(0, 7);
}

const TEXT_OR_NUMBER = /"(?:[^"\\]+|\\.)*"|-?\d[\d.eE+-]*/g;
const DOUBLE_DIGITS = 15;

/** The same in a line of JSON, where a nested value is not a text. That goes as it is written, to keep its digits. */
export function jsonText(type: string, text: string | null): string {
  if (text === null || !/^(json|array|struct)\b/i.test(type) || !isJson(text))
    return JSON.stringify(nativeValue(type, text));
  const line = text.replace(/[\r\n]/g, ' ');
  if (/\bjson\b/i.test(type)) return line;
  // A load may read a bare number as a double, and reads a text as the field's own type.
  return line.replace(TEXT_OR_NUMBER, (token) =>
    token.startsWith('"') || token.length <= DOUBLE_DIGITS ? token : `"${token}"`,
  );
}

/** Of one that is not, the load says what is wrong with it. */
function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}
