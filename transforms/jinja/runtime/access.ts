import { formatMethod } from '../formatting/fields.js';
import { DICT_METHODS } from '../methods/dict.js';
import { LIST_METHODS, SEQUENCE_METHODS } from '../methods/list.js';
import { markupMethod } from '../methods/markup.js';
import { bindMethod } from '../methods/method.js';
import { numberAttribute } from '../methods/number.js';
import { SET_METHODS, SET_VIEW_METHODS } from '../methods/set.js';
import { STRING_METHODS } from '../methods/string.js';
import { codePoints } from '../text/unicode.js';
import { Dict } from '../values/dict.js';
import { toList } from '../values/iteration.js';
import { Markup } from '../values/markup.js';
import { Float } from '../values/number.js';
import { describe, PyObject, repr, textOf, type Value } from '../values/object.js';
import { Range } from '../values/range.js';
import { DictMembers, PySet } from '../values/set.js';
import { itemAt, Tuple } from '../values/tuple.js';
import { Undefined } from '../values/undefined.js';

/** Python's `getattr`: attributes only, from fixed tables, never from a JavaScript object's properties. */
export function ownAttribute(subject: Value, name: string): Value | undefined {
  if (typeof subject === 'string' || subject instanceof Markup) {
    if (name === 'format' || name === 'format_map') return formatMethod(subject, name, { getAttribute, getItem });
    return typeof subject === 'string' ? bindMethod(STRING_METHODS, subject, name) : markupMethod(subject, name);
  }
  if (subject === null) return undefined;
  if (typeof subject !== 'object' || subject instanceof Float) return numberAttribute(subject, name);
  if (Array.isArray(subject)) return bindMethod(LIST_METHODS, subject, name);
  const own = subject.getAttr(name);
  if (own !== undefined) return own;
  if (subject instanceof Dict) return bindMethod(DICT_METHODS, subject, name);
  if (subject instanceof Tuple) return bindMethod(SEQUENCE_METHODS, subject.items, name);
  if (subject instanceof Range)
    return SEQUENCE_METHODS.has(name) ? bindMethod(SEQUENCE_METHODS, toList(subject), name) : undefined;
  if (subject instanceof PySet) return bindMethod(SET_METHODS, subject, name);
  return subject instanceof DictMembers ? bindMethod(SET_VIEW_METHODS, subject, name) : undefined;
}

function ownItem(subject: Value, key: Value): Value | undefined {
  if (subject instanceof PyObject) return subject.getItem(key);
  if (Array.isArray(subject)) return itemAt(subject, key);
  return typeof subject === 'string' ? itemAt(codePoints(subject), key) : undefined;
}

export function missingMember(subject: Value, key: Value): Undefined {
  const name = textOf(key);
  const what = name === undefined ? `item ${repr(key)}` : `attribute '${name}'`;
  const owner = subject === null ? 'None' : describe(subject).replace(/^an?/, 'This');
  const explained = name !== undefined && subject instanceof PyObject ? subject.explainMissing(name) : undefined;
  return new Undefined(name ?? what, explained ?? `${owner} has no ${what}.`);
}

/** `subject.name`: an attribute, or else an item. */
export function getAttribute(subject: Value, name: string, permissive = false): Value {
  if (subject instanceof Undefined) return permissive ? new Undefined(name) : subject.fail();
  let found = ownAttribute(subject, name);
  if (found === undefined && subject instanceof PyObject) found = subject.getItem(name);
  return found === undefined ? missingMember(subject, name) : found;
}

/** `subject[key]`: an item, or else an attribute. */
export function getItem(subject: Value, key: Value, permissive = false): Value {
  if (subject instanceof Undefined) return permissive ? subject : subject.fail();
  let found = ownItem(subject, key);
  const name = found === undefined ? textOf(key) : undefined;
  if (name !== undefined) found = ownAttribute(subject, name);
  return found === undefined ? missingMember(subject, key) : found;
}
