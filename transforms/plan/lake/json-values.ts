import type { ColumnFacts } from './column-facts.js';
import type { ColumnSurvey } from './column-survey.js';
import { nounFor, roundingError } from './column-verdicts.js';
import type { DeclaredColumn } from './declaration.js';
import { isRounded } from './digits.js';
import { excerpt, lakeError } from './faults.js';
import { itemsIn, membersIn, type Member } from './json-lines.js';

interface Place {
  readonly file: string;
  readonly line: number;
}

const DEEPEST = 100;

export const isNumber = (json: string): boolean => /^-?\d/.test(json);

/** Follows one member of a line's object, and all that is nested in it. */
export function lookAt(json: string, column: ColumnSurvey, place: Place): void {
  if (!json.startsWith('"')) {
    if (column.declared) check(json, column, column.declared, place);
    else gather(json, column.facts, place, 1);
    return;
  }
  const text = JSON.parse(json) as string;
  if (!column.declared && !mayBeMoment(text)) column.facts.addAs('text', text);
  if (column.declared && column.parts.length > 0) check(json, column, column.declared, place);
  column.add(text, place.line);
}

/** `isRead` says whether the warehouse looks at a key, since it minds a repeat of no other. */
export function refuseRepeatedKeys(
  members: readonly Member[],
  { file, line }: Place,
  isRead: (key: string) => boolean,
): void {
  const seen = new Set<string>();
  for (const [key] of members) {
    if (seen.has(key) && isRead(key))
      throw lakeError(file, line, `An object has the key ${excerpt(key)} twice`, 'Remove one.');
    seen.add(key);
  }
}

const mayBeMoment = (text: string): boolean => /^\d+[-/:]\d/.test(text);

function gather(json: string, facts: ColumnFacts, place: Place, depth: number): void {
  if (json === 'null') return;
  if (depth > DEEPEST) {
    const remedy = "Flatten it, or declare the columns with their 'data_type'.";
    throw lakeError(place.file, place.line, `A value passes the limit of ${DEEPEST} levels of nesting`, remedy);
  }
  if (json.startsWith('"')) {
    if (facts.kinds.has('text')) return;
    const text = JSON.parse(json) as string;
    if (mayBeMoment(text)) facts.add(text);
    else facts.addAs('text', text);
  } else if (json.startsWith('[')) {
    facts.addAs('other', json);
    const all = facts.item();
    for (const item of itemsIn(json)) gather(item, all, place, depth + 1);
  } else if (json.startsWith('{')) {
    facts.addAs('other', json);
    facts.members ??= new Map();
    const members = membersIn(json);
    refuseRepeatedKeys(members, place, () => true);
    for (const [key, value] of members) gather(value, facts.member(key), place, depth + 1);
  } else facts.add(json);
}

/** Nothing is respelt inside a struct or an array, so there a value must be one that the warehouse reads as it stands. */
function check(json: string, column: ColumnSurvey, declared: DeclaredColumn, place: Place): void {
  const { name, parts, readings } = column;
  const { value } = declared;
  const nesting = value.kind === 'other' ? value.nesting : undefined;
  if (json === 'null' || (!nesting && readings.length === 0)) return;
  if (nesting && json.startsWith(nesting.kind === 'list' ? '[' : '{')) {
    const members = nesting.kind === 'list' ? itemsIn(json).map((item): Member => ['', item]) : membersIn(json);
    const partFor = (key: string): ColumnSurvey | undefined =>
      nesting.kind === 'struct' ? parts.find((part) => part.declared?.name === key) : parts[0];
    if (nesting.kind !== 'list') refuseRepeatedKeys(members, place, (key) => partFor(key) !== undefined);
    for (const [key, item] of members) {
      const part = partFor(key);
      if (part?.declared) check(item, part, part.declared, place);
    }
    return;
  }
  const text = json.startsWith('"') ? (JSON.parse(json) as string) : json;
  const isNumeric = ['integer', 'decimal', 'float'].includes(value.kind);
  if (isNumeric && /^(?:true|false)$/.test(json)) return;
  if (!readings.some(({ read }) => read(text) === text)) {
    const message = `The column ${name} holds ${excerpt(json)}, which is not ${nounFor(declared)} in its standard form`;
    throw lakeError(place.file, place.line, message, `Mend the value, or declare another type than ${declared.type}.`);
  }
  if (isNumeric && isNumber(text) && isRounded(text, value))
    throw roundingError(name, declared, { text, line: place.line }, place.file);
}
