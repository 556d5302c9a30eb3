import { shownValue } from '../../diagnostics/line-error.js';
import type { SeedType } from '../../warehouses/dialect.js';
import { readDate, type DateOrder } from '../csv/dates.js';
import { readNumber, type DecimalSeparator } from '../csv/numbers.js';
import type { Cell, Verdict } from '../csv/readings.js';
import { DateTime } from '../values/date-time.js';
import { fromMicros } from '../values/time/calendar.js';
import { parseIso, type ColumnSurvey, type Kind } from './column-survey.js';
import type { SeedNotes } from './notes.js';
import { setTo, written } from './settings.js';

/** How one column's values become a warehouse's. */
export interface ColumnReading {
  readonly name: string;
  /** As `column_types` gives it, or as the values call for. */
  readonly type: string | SeedType;
  readonly convert: (field: string) => string;
  /** The values that a declared type is likeliest to refuse: one of another kind, and the largest. */
  readonly stranger?: Cell | undefined;
  readonly largest?: Cell | undefined;
  /** The value that a declared type would round first. */
  readonly finest?: (Cell & { readonly scale: number }) | undefined;
}

/** What a file's columns prove between them. One program wrote them all. */
interface Habits {
  readonly separator: DecimalSeparator | undefined;
  readonly order: DateOrder | undefined;
  readonly delimiter: string;
}

const CHOOSE_TYPE = "Set 'column_types' to choose its type.";
const KEEP_TEXT = "To keep the text, give the column a text type in 'column_types'.";
const PLURALS: Partial<Record<Kind, string>> = {
  number: 'numbers',
  boolean: 'true or false',
  timestamp: 'times',
  iso: 'times',
};
const trim = (field: string): string => field.trim();

export function readColumns(surveys: readonly ColumnSurvey[], delimiter: string, notes: SeedNotes): ColumnReading[] {
  const agreed = <Way>(kind: Kind, verdictOf: (survey: ColumnSurvey) => Verdict<Way>): Way | undefined => {
    const verdicts = surveys
      .filter((survey) => isAll(survey, kind) && !mayBeCodes(survey) && !(delimiter === ',' && mayBeLists(survey)))
      .map(verdictOf);
    const ways = new Set(verdicts.flatMap((each) => (each.kind === 'settled' && each.isProven ? [each.way] : [])));
    return ways.size === 1 ? [...ways][0] : undefined;
  };
  const habits = {
    separator: agreed('number', ({ numbers }) => numbers.verdict()),
    order: agreed('local date', ({ dates }) => dates.verdict()),
    delimiter,
  };
  return surveys.map((survey) => {
    const { name, declared, expects } = survey;
    let found: Omit<ColumnReading, 'name'> | undefined;
    if (isAll(survey, 'number')) found = numbersIn(survey, habits, notes);
    else if (isAll(survey, 'local date')) found = datesIn(survey, habits, notes);
    else if (!expects) found = othersIn(survey, notes);
    const { type, ...rest } = found ?? { type: { kind: 'text' }, convert: (field: string) => field };
    return { ...rest, name, type: declared ?? type, stranger: expects && survey.kinds.get('text')?.first };
  });
}

function isAll({ expects, kinds }: ColumnSurvey, kind: Kind): boolean {
  return expects ? expects === (kind === 'number' ? 'number' : 'date') : kinds.size === 1 && kinds.has(kind);
}

/** With points and no comma, as in 192.168.100.200. */
function mayBeCodes(survey: ColumnSurvey): boolean {
  const isOpen = survey.declared === undefined && !survey.isSet('decimalSeparator');
  return isOpen && !survey.hasCommas && /\..*\./.test(survey.local?.text ?? '');
}

/** A program pads all of a column's decimals with zeros, or none. 3,1 beside 3,10 are more likely ids. */
function mayBeLists(survey: ColumnSurvey): boolean {
  return survey.declared === undefined && !survey.isSet('decimalSeparator') && survey.range(',').isUnevenlyPadded();
}

/** A column with no declared type can stay text, which loses nothing. One with a type cannot be loaded. */
function undecided<Way extends string>(
  { name, declared }: ColumnSurvey,
  verdict: Exclude<Verdict<Way>, { kind: 'settled' }>,
  { key, read, notes }: { key: string; read: (text: string, way: Way) => string | undefined; notes: SeedNotes },
): undefined {
  const { text, line } = verdict.cell;
  let cause: string;
  let remedy = 'Write all its values one way.';
  if (verdict.kind === 'ambiguous') {
    const [one, other] = verdict.ways.map((way) => read(text, way));
    cause = `${shownValue(text)} may be ${one ?? ''} or ${other ?? ''}`;
    remedy = `For the first, ${setTo(key, verdict.ways[0])}. For the second, set it to ${written(verdict.ways[1])}.`;
  } else {
    const { earlier = verdict.cell } = verdict;
    cause = `${shownValue(text)} and ${shownValue(earlier.text)} on line ${earlier.line} fit no one '${key}'`;
  }
  if (declared !== undefined) throw notes.error(line, `In the column '${name}', ${cause}.`, remedy);
  notes.add('warn', line, `The column '${name}' stays text, because ${cause}.`, `${remedy} ${KEEP_TEXT}`);
}

function numbersIn(survey: ColumnSurvey, habits: Habits, notes: SeedNotes): Omit<ColumnReading, 'name'> | undefined {
  const { name, declared, local } = survey;
  const verdict = survey.numbers.verdict();
  const way =
    verdict.kind === 'settled'
      ? verdict.way
      : verdict.kind === 'ambiguous' && separatorFor(survey, verdict.cell, habits, notes);
  if (!way) {
    if (verdict.kind !== 'settled') undecided(survey, verdict, { key: 'decimal_separator', read: readNumber, notes });
    return undefined;
  }
  if (local && mayBeCodes(survey) && habits.separator !== ',') {
    const message = `The column '${name}' stays text, because ${shownValue(local.text)} may be a code.`;
    notes.add('info', local.line, message, `If its points mark thousands, ${setTo('decimal_separator', ',')}.`);
    return undefined;
  }
  if (local && way === ',' && habits.delimiter === ',' && mayBeLists(survey)) {
    const message = `The column '${name}' stays text, because ${shownValue(local.text)} may be a number or a list.`;
    notes.add('warn', local.line, message, `For a number, ${setTo('decimal_separator', ',')}. ${KEEP_TEXT}`);
    return undefined;
  }
  const range = survey.range(way);
  const convert = (field: string): string =>
    (local || way === ',' ? readNumber(field.trim(), way) : undefined) ?? field.trim();
  const type = range.type();
  if (declared !== undefined) {
    const lost = /^(float|double|real)/i.test(declared) ? range.beyondDouble() : undefined;
    if (lost) {
      const message = `In the column '${name}', ${shownValue(lost.text)} has more digits than ${declared} keeps.`;
      notes.add('warn', lost.line, message, "To keep them, leave the column out of 'column_types'.");
    }
    return { type, convert, largest: range.largest, finest: range.finest && { ...range.finest, scale: range.scale } };
  }
  if (type.kind !== 'text') {
    if (local && !survey.isSet('decimalSeparator')) {
      const message = `The column '${name}' is read as numbers: ${shownValue(local.text)} is ${convert(local.text)}.`;
      notes.add('info', local.line, message, KEEP_TEXT);
    }
    return { type, convert };
  }
  const { text = '', line = 1 } = range.prefixed ?? range.longest ?? range.finest ?? {};
  const kept = range.prefixed ? (/^\+[1-9]/.test(text) ? 'its plus' : 'its zero') : 'all its digits';
  notes.add('info', line, `The column '${name}' stays text, so that ${shownValue(text)} keeps ${kept}.`, CHOOSE_TYPE);
  return undefined;
}

/** For a column whose marks all have three digits after them, as in 1,234 or 1.234. */
function separatorFor(
  survey: ColumnSurvey,
  cell: Cell,
  habits: Habits,
  notes: SeedNotes,
): DecimalSeparator | undefined {
  const isWhole = /int/i.test(survey.declared ?? '') && habits.delimiter === ',';
  if (survey.hasCommas) return habits.separator ?? (isWhole ? '.' : undefined);
  // A point is decimal to dbt. Beside decimal commas it may not be, and semicolons are the mark of such a locale.
  if (habits.separator === ',') return undefined;
  if (habits.separator === undefined && habits.delimiter === ';') {
    const message = `In the column '${survey.name}', the point in ${shownValue(cell.text)} is read as a decimal point, as in dbt.`;
    const remedy = `If it marks thousands, ${setTo('decimal_separator', ',')}. If not, set it to ".".`;
    notes.add('warn', cell.line, message, remedy);
  }
  return '.';
}

function datesIn(survey: ColumnSurvey, habits: Habits, notes: SeedNotes): Omit<ColumnReading, 'name'> | undefined {
  const { name, declared, local, impossible } = survey;
  if (impossible) {
    const remedy = `Write it as year-month-day, or check the seed's 'date_order'.`;
    throw notes.error(
      impossible.line,
      `In the column '${name}', ${shownValue(impossible.text)} is not a date.`,
      remedy,
    );
  }
  const verdict = survey.dates.verdict();
  const way =
    verdict.kind === 'settled'
      ? verdict.way
      : verdict.kind === 'ambiguous' && verdict.ways.find((each) => each === habits.order);
  if (!way) {
    if (verdict.kind !== 'settled') undecided(survey, verdict, { key: 'date_order', read: readDate, notes });
    return undefined;
  }
  const convert = (field: string): string => {
    const text = field.trim();
    return (/^\d{4}-/.test(text) ? undefined : readDate(text, way)) ?? text;
  };
  if (local && declared === undefined && !survey.isSet('dateOrder')) {
    const message = `The column '${name}' is read as dates: ${shownValue(local.text)} is ${convert(local.text)}.`;
    notes.add('info', local.line, message, KEEP_TEXT);
  }
  return { type: { kind: survey.hasTimes ? 'timestamp' : 'date' }, convert };
}

function othersIn({ name, kinds }: ColumnSurvey, notes: SeedNotes): Omit<ColumnReading, 'name'> | undefined {
  const [most, next] = [...kinds].sort(([, a], [, b]) => b.count - a.count);
  if (!most) return { type: { kind: 'integer' }, convert: trim };
  const [kind, { first, count }] = most;
  if (!next && (kind === 'boolean' || kind === 'date' || kind === 'timestamp'))
    return { type: { kind }, convert: trim };
  if (!next && kind === 'iso') return { type: { kind: 'timestamp' }, convert: inUtc };
  if (kind === 'near') {
    const message = `The column '${name}' stays text, because ${shownValue(first.text)} is not a plain number or date.`;
    notes.add('info', first.line, message, CHOOSE_TYPE);
  } else if (next && kind !== 'text') {
    const odd = [...kinds].find(([other]) => other !== kind)?.[1].first ?? first;
    const rest = `${count.toLocaleString('en-US')} of its values are ${PLURALS[kind] ?? 'dates'} like ${shownValue(first.text)}`;
    if (count > next[1].count)
      notes.add(
        'info',
        odd.line,
        `The column '${name}' is text because of ${shownValue(odd.text)}, though ${rest}.`,
        odd.line < first.line
          ? `Mend the value, or set 'column_types'. If this line is the header, ${setTo('header_line', odd.line)}.`
          : "Mend the value, or set 'column_types' to choose the type.",
      );
  }
  return undefined;
}

/** A timestamp has no zone, and some warehouses would drop an offset without applying it. */
function inUtc(field: string): string {
  const text = field.trim();
  const moment = /[-+][\d:]+$/.test(text.slice(10)) ? parseIso(text) : undefined;
  return moment ? new DateTime('datetime', fromMicros(moment.instant())).isoformat() : text;
}
