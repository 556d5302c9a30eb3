import { checkText, COST, spend, spendOnText } from '../budget.js';
import { fail } from '../errors.js';
import { escapeNonAscii, substring, textLength } from '../text/unicode.js';
import { failType, intArgument } from '../values/arguments.js';
import { parseDouble, parseInteger } from '../values/conversion.js';
import { escapeHtml } from '../values/markup.js';
import { Float, intOf, numberOf, toDouble, wholePart } from '../values/number.js';
import { PyObject, repr, str, textOf, type Value } from '../values/object.js';
import { Tuple } from '../values/tuple.js';
import { character, formatFloat, formatInt, pad, type Spec } from './spec.js';

const CONVERSION = /%(?:\(((?:[^()]|\([^()]*\))*)\))?([-+ #0]*)(\*|\d*)(?:\.(\*|\d*))?[hlL]?([^]?)/gu;

/** Python's `format % operand`. With `escaping`, the format is Markup and what goes into it is escaped. */
export function percentFormat(format: string, operand: Value, escaping: boolean): string {
  let pending = operand instanceof Tuple ? operand.items.toReversed() : [operand];
  const take = (): Value => (pending.length > 0 ? (pending.pop() ?? null) : fail('The format needs more values.'));

  let length = 0;
  spend((format.length >> 1) + pending.length);

  type Groups = [key: string | undefined, flags: string, width: string, precision: string | undefined, type: string];
  const result = format.replace(CONVERSION, (whole, ...[key, flags, width, precision, type]: Groups) => {
    if (whole === '%%') return '%';
    if (key !== undefined) pending = [lookUp(operand, key)];
    const count = (text: string): number => (text === '*' ? intArgument(take(), 'The value for *') : Number(text));
    const least = count(width);
    const left = flags.includes('-') || least < 0;
    const zeros = flags.includes('0') && !left && !/[srac]/.test(type);
    const spec: Spec = {
      fill: zeros ? '0' : ' ',
      align: left ? '<' : zeros ? '=' : '>',
      sign: ['+', ' '].find((sign) => flags.includes(sign)) ?? '',
      noNegativeZero: false,
      alternate: flags.includes('#'),
      width: Math.abs(least),
      grouping: '',
      precision: precision === undefined ? undefined : Math.max(0, count(precision)),
      type,
    };
    if (!/[sracdiuoxXeEfFgG]/.test(type))
      fail(`'${whole}' is not a format conversion.`, 'Write %% for a percent sign.');
    const text = convert(take(), spec, escaping);
    spend(COST.macro);
    spendOnText(text.length);
    checkText((length += text.length));
    return text;
  });
  if (pending.length > 0 && !isSubscriptable(operand)) fail('The format has fewer conversions than there are values.');
  return result;
}

/** Python lets such an operand go unused, since it could be the mapping for named conversions. */
function isSubscriptable(operand: Value): boolean {
  if (!(operand instanceof PyObject)) return Array.isArray(operand);
  return (operand.isMapping || operand.isSequence) && !(operand instanceof Tuple) && textOf(operand) === undefined;
}

function lookUp(operand: Value, key: string): Value {
  if (!(operand instanceof PyObject) || !operand.isMapping)
    failType('The operand of a named format', 'a dict', operand);
  const value = operand.getItem(key);
  return value === undefined ? fail(`The format needs a value for '${key}'.`) : value;
}

function convert(value: Value, spec: Spec, escaping: boolean): string {
  const { type } = spec;
  const what = `The value for %${type}`;
  if (/[sra]/.test(type)) {
    const shown = type === 's' ? value : repr(value);
    const text = escaping ? escapeHtml(shown) : str(shown);
    return pad('', substring(type === 'a' ? escapeNonAscii(text) : text, 0, spec.precision), spec);
  }
  if (escaping && /[coxX]/.test(type)) fail(`A format that is marked safe cannot use %${type}.`);
  const text = textOf(value);
  if (type === 'c') {
    if (text !== undefined && textLength(text) === 1) return pad('', text, spec);
    return pad('', character(intOf(value) ?? failType(what, 'an int or one character', value)), spec);
  }
  if (/[oxX]/.test(type)) return formatInt(intOf(value) ?? failType(what, 'an int', value), spec);
  // Markup converts text to a number, where a plain string refuses it.
  const numeral = escaping ? (text ?? '') : '';
  if (/[diu]/.test(type)) {
    const int = value instanceof Float ? wholePart(value) : (intOf(value) ?? parseInteger(numeral, 10));
    return formatInt(int ?? failType(what, 'a number', value), spec);
  }
  return formatFloat(toDouble(numberOf(value) ?? parseDouble(numeral) ?? failType(what, 'a number', value)), spec);
}
