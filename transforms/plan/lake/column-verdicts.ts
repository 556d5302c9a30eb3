import type { TerraceError } from '../../diagnostics/error.js';
import type { ExternalTable } from '../../warehouses/external-table.js';
import type { ColumnFacts } from './column-facts.js';
import type { ColumnSurvey, Reading, Sighting } from './column-survey.js';
import type { DeclaredColumn } from './declaration.js';
import { excerpt, lakeError } from './faults.js';

/** How one column of one file is read. */
export interface Verdict {
  readonly facts: ColumnFacts;
  /** Set where the warehouse cannot take the values as they stand. It gives undefined for a null. */
  readonly respell?: ((field: string) => string | undefined) | undefined;
  readonly oddity?: string | undefined;
}

interface Setting {
  readonly file: string;
  readonly table: ExternalTable;
  /** Whether the file is of a kind that is saved where a comma marks decimals. */
  readonly mayBeLocal: boolean;
}

const NOUNS: Readonly<Record<string, string>> = { date: 'a date', timestamp: 'a timestamp', instant: 'a timestamp' };

/** Picks each column's one possible reading, and throws where there are several or none. */
export function verdictsOn(columns: readonly ColumnSurvey[], setting: Setting): Verdict[] {
  // What one column proves about the file's decimal separator goes for the columns that leave it open.
  const proven = new Set(
    columns.flatMap((column) => {
      const [only, other] = possible(column, setting.table);
      return only?.setting === 'decimal_separator' && !other && column.readings.some(({ failed }) => failed)
        ? [only.choice]
        : [];
    }),
  );
  return columns.map((column) => {
    const reading = choose(column, proven, setting);
    if (reading?.rounded && column.declared)
      throw roundingError(column.name, column.declared, reading.rounded, setting.file);
    if (!reading || !(reading.respelt ?? column.hasBlanks)) return { facts: column.facts };
    const what = reading.setting === 'date_order' ? 'dates' : 'numbers';
    return {
      facts: reading.facts,
      respell: (field) => (field.trim() === '' ? undefined : (reading.read(field.trim()) ?? field)),
      oddity: reading.respelt
        ? `${what} such as ${reading.respelt.text}, read as ${reading.read(reading.respelt.text) ?? ''}`
        : 'blanks for nulls',
    };
  });
}

function possible({ readings, declared, hasComma }: ColumnSurvey, { decimalSeparator }: ExternalTable): Reading[] {
  // Without a type or a comma, 192.168.100.200 is more likely an address than a number.
  const isFarFetched = ({ choice, facts }: Reading): boolean =>
    !declared && (facts.zeroPadded !== undefined || (choice === ',' && !hasComma && decimalSeparator !== ','));
  return readings.filter((reading) => !reading.failed && !isFarFetched(reading));
}

function choose(column: ColumnSurvey, proven: ReadonlySet<string>, setting: Setting): Reading | undefined {
  const { file, table, mayBeLocal } = setting;
  const left = possible(column, table);
  const [first] = left;
  if (!first) {
    if (column.declared && column.readings.length > 0) throw misfitError(column, column.declared, setting);
    return undefined;
  }
  const given = left.find(({ choice }) => choice === table.decimalSeparator);
  if (given) return given;
  const { disputed } = column;
  if (left.length === 1 || !disputed) return first;
  if (first.setting === 'decimal_separator') {
    const shown = proven.size === 1 ? left.find(({ choice }) => proven.has(choice)) : undefined;
    const isDoubtful = proven.has(',') || (mayBeLocal && column.declared?.value.kind === 'integer');
    if (!first.respelt && !isDoubtful) return first;
    if (shown && (first.respelt ?? column.declared?.value.kind === 'integer')) return shown;
  }
  const meanings = [...new Set(left.map((reading) => reading.read(disputed.text)))].join(' or ');
  const choices = left.map(
    ({ choice }) => `${first.setting}: ${first.setting === 'date_order' ? choice : `'${choice}'`}`,
  );
  const message = `The column ${column.name} holds ${disputed.text}, which may be ${meanings}`;
  throw lakeError(file, disputed.line, message, `Say which under the source's 'options': ${choices.join(' or ')}.`);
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
  const noun = NOUNS[declared.value.kind] ?? 'a number';
  const other = readings.find((reading) => reading.read(text) !== undefined);
  if (other) {
    const message = `The column ${name} holds ${excerpt(text)}, which is not written as the values above it are`;
    return lakeError(
      file,
      line,
      message,
      `Write them all in one way. One '${other.setting}' must fit the whole column.`,
    );
  }
  const order = table.dateOrder && noun !== 'a number' ? ` with 'date_order: ${table.dateOrder}'` : '';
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
  return lakeError(file, line, `The column ${name} holds ${excerpt(text)}, which ${type} would round`, remedy);
}
