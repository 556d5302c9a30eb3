import type { TerraceError } from '../../diagnostics/error.js';
import type { ExternalTable } from '../../warehouses/external-table.js';
import type { ColumnFacts } from './column-facts.js';
import type { ColumnSurvey, Reading, Sighting } from './column-survey.js';
import type { Declaration, DeclaredColumn } from './declaration.js';
import { escapesDouble } from './digits.js';
import { excerpt, lakeError } from './faults.js';

/** How one column of one file is read. */
export interface Verdict {
  /** Its name in lower case. */
  readonly column: string;
  readonly facts: ColumnFacts;
  /** Set where the warehouse cannot take the values as they stand. It gives undefined for a null. */
  readonly respell?: ((field: string) => string | undefined) | undefined;
  readonly oddity?: string | undefined;
  /** The choice of a local form, where the values allow no other. */
  readonly proves?: string | undefined;
  /** Whether what other files prove could change it. */
  readonly isOpen: boolean;
  /** To be thrown, unless they do. */
  readonly doubt?: TerraceError | undefined;
  /** To be said, unless another file's column `showsPoint`. */
  readonly warning?: TerraceError | undefined;
  readonly showsPoint?: boolean;
}

interface Setting extends Pick<Declaration, 'table' | 'shown'> {
  readonly file: string;
  /** Whether the file is of a kind that is saved where a comma marks decimals. */
  readonly mayBeLocal: boolean;
  readonly hasSemicolons?: boolean;
}

const NOUNS: Readonly<Record<string, string>> = {
  boolean: 'true or false',
  time: 'a time',
  date: 'a date',
  timestamp: 'a timestamp',
  instant: 'a timestamp',
};

/** Picks each column's one possible reading, and throws where there is none. */
export function verdictsOn(columns: readonly ColumnSurvey[], setting: Setting): Verdict[] {
  // What one column proves about the file's decimal separator goes for the columns that leave it open.
  const proven = new Set(
    columns.flatMap((column) => {
      const [only, other] = possible(column, setting.table);
      const excludesOne = column.readings.some((each) => each.setting === 'decimal_separator' && each.failed);
      return only?.setting === 'decimal_separator' && !other && excludesOne ? [only.choice] : [];
    }),
  );
  return columns.map((column) => ({
    ...verdictOn(column, proven, setting),
    warning: pointWarning(column, proven, setting),
    showsPoint: column.showsPoint(),
  }));
}

/** Semicolons and decimal commas are the marks of a locale in which 1.234 is a whole number. */
function pointWarning(survey: ColumnSurvey, proven: ReadonlySet<string>, setting: Setting): TerraceError | undefined {
  const { name, disputed, readings, hasComma } = survey;
  const isLocal = (setting.hasSemicolons ?? false) || proven.has(',');
  if (!disputed || !isLocal || hasComma || proven.has('.') || setting.table.decimalSeparator) return undefined;
  const isEither = readings.filter((each) => each.setting === 'decimal_separator' && !each.failed).length > 1;
  const isWhole = survey.declared?.value.kind === 'integer';
  if (!isEither || isWhole || !disputed.text.includes('.')) return undefined;
  const message = `The column ${name} holds ${disputed.text}, whose point is read as a decimal point`;
  const remedy =
    "If it marks thousands, set decimal_separator: ',' under the source's 'options'. If not, set it to '.'.";
  return lakeError(setting.file, disputed.line, message, remedy);
}

function verdictOn(survey: ColumnSurvey, proven: ReadonlySet<string>, setting: Setting): Verdict {
  const { name, declared, disputed, facts } = survey;
  const column = name.toLowerCase();
  const left = setting.shown?.get(column) === 'text' ? [] : possible(survey, setting.table);
  const [first] = left;
  if (!first && declared && survey.readings.length > 0) throw misfitError(survey, declared, setting);
  if (!first) return { column, facts, isOpen: false };

  const isDisputed = left.length > 1 && disputed !== undefined;
  const reading = isDisputed ? choose(survey, left, proven, setting) : first;
  if (!reading)
    return {
      column,
      facts: first.facts,
      isOpen: true,
      doubt: disputed && doubtError(name, left, disputed, setting.file),
    };
  const { rounded, respelt, choice, read } = reading;
  if (rounded && declared) throw roundingError(name, declared, rounded, setting.file);
  // A clean file was not parsed, so whether it has a value such as 1.234 is not known.
  const isOpen = setting.mayBeLocal && left.length > 1 && reading.setting === 'decimal_separator';
  if (!respelt && !survey.hasBlanks) return { column, facts, isOpen };
  return {
    column,
    facts: reading.facts,
    isOpen,
    proves: respelt && left.length === 1 ? choice : undefined,
    respell: (field) => (field.trim() === '' ? undefined : (read(field.trim()) ?? field)),
    oddity: respelt ? respelling(name, respelt, reading) : 'blanks for nulls, or spaces around a value',
  };
}

function respelling(name: string, { text }: Sighting, reading: Reading): string {
  const value = reading.read(text) ?? '';
  return `${text} in ${name} as ${value}, ${value.startsWith(text) ? 'in UTC' : `by ${settingText(reading)}`}`;
}

function possible({ readings, declared, hasComma }: ColumnSurvey, { decimalSeparator }: ExternalTable): Reading[] {
  // Without a type or a comma, 192.168.100.200 is more likely an address than a number.
  const isFarFetched = ({ choice, facts }: Reading): boolean =>
    !declared && (facts.zeroPadded !== undefined || (choice === ',' && !hasComma && decimalSeparator !== ','));
  return readings.filter((reading) => !reading.failed && !isFarFetched(reading));
}

/** Among readings that give different values. */
function choose(
  { name, declared }: ColumnSurvey,
  left: readonly Reading[],
  proven: ReadonlySet<string>,
  { table, shown, mayBeLocal }: Setting,
): Reading | undefined {
  const picked = (wanted: string | undefined): Reading | undefined => left.find(({ choice }) => choice === wanted);
  const [point, elsewhere] = [picked('.'), picked(shown?.get(name.toLowerCase()))];
  if (!point) return elsewhere;
  if (table.decimalSeparator) return picked(table.decimalSeparator);
  const evidence = proven.size > 0 ? picked(proven.size === 1 ? [...proven][0] : undefined) : elsewhere;
  if (point.respelt || (mayBeLocal && declared?.value.kind === 'integer')) return evidence;
  // 1.234 is what it seems, unless there are decimal commas around it.
  return proven.has(',') || (mayBeLocal && evidence?.choice === ',') ? undefined : point;
}

function settingText({ setting, choice }: Reading): string {
  return `${setting ?? ''}: ${setting === 'date_order' ? choice : `'${choice}'`}`;
}

function doubtError(name: string, readings: readonly Reading[], { text, line }: Sighting, file: string): TerraceError {
  const meanings = [...new Set(readings.map(({ read }) => read(text)))].join(' or ');
  const remedy = `Say which under the source's 'options', with ${readings.map(settingText).join(' or ')}.`;
  return lakeError(file, line, `The column ${name} holds ${text}, which may be ${meanings}`, remedy);
}

export function nounFor({ value, type }: DeclaredColumn): string {
  return NOUNS[value.kind] ?? (value.kind === 'other' ? `a ${type}` : 'a number');
}

function misfitError(
  { name, readings }: ColumnSurvey,
  declared: DeclaredColumn,
  { file, table }: Setting,
): TerraceError {
  // The reading that came furthest was the likeliest.
  const [{ text, line } = { text: '', line: 1 }] = readings
    .flatMap(({ failed }) => failed ?? [])
    .sort((a, b) => b.line - a.line);
  const noun = nounFor(declared);
  const other = readings.find((reading) => reading.read(text) !== undefined);
  if (other) {
    const message = `The column ${name} holds ${excerpt(text)}, which is not written as the values above it are`;
    return lakeError(
      file,
      line,
      message,
      `Write them all in one way. One '${other.setting ?? ''}' must fit the whole column.`,
    );
  }
  const order =
    table.dateOrder && readings[0]?.setting === 'date_order' ? ` with 'date_order: ${table.dateOrder}'` : '';
  const hint = table.format !== 'csv' ? '' : " For a header set 'skip_leading_rows', and for a null 'null_marker'.";
  const remedy = `Mend the value, or give the column another 'data_type' than ${declared.type}.${hint}`;
  return lakeError(file, line, `The column ${name} holds ${excerpt(text)}, which is not ${noun}${order}`, remedy);
}

export function roundingError(
  name: string,
  { type }: DeclaredColumn,
  { text, line }: Sighting,
  file: string,
): TerraceError {
  const grouped = /^[-+]?\d{1,3}[.,]\d{3}$/.test(text) ? " If it marks thousands, set 'decimal_separator'." : '';
  const remedy = `Give the column a 'data_type' that holds every digit, or string.${grouped}`;
  return lakeError(
    file,
    line,
    `The column ${name} holds ${excerpt(text)}, which ${type} ${escapesDouble(text) ? 'cannot hold' : 'would round'}`,
    remedy,
  );
}
