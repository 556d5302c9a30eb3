import { str } from '../../jinja/index.js';
import { DATE_ORDERS, type DateOrder } from '../csv/dates.js';
import { DECIMAL_SEPARATORS, type DecimalSeparator } from '../csv/numbers.js';
import type { Config } from '../settings/config.js';

/** What a seed's config says of its file. What it leaves unsaid is worked out from the file. */
export interface SeedSettings {
  readonly delimiter: string | undefined;
  readonly quote: string | undefined;
  readonly headerLine: number | undefined;
  readonly decimalSeparator: DecimalSeparator | undefined;
  readonly dateOrder: DateOrder | undefined;
}

const LAST_HEADER_LINE = 1000;

export function readSeedSettings(config: Config): SeedSettings {
  const given = (key: string): string | undefined =>
    config.settings.some((setting) => setting.key === key && !setting.isDefault) ? config.text(key) : undefined;
  const choice = <T extends string>(key: string, choices: readonly T[]): T | undefined => {
    const text = given(key);
    const chosen = choices.find((each) => each === text?.toLowerCase());
    if (chosen !== undefined || text === undefined) return chosen;
    throw config.error(
      key,
      `'${key}' cannot be '${text}'.`,
      `Use ${choices.map((each) => JSON.stringify(each)).join(' or ')}.`,
    );
  };

  // In YAML's single quotes, \t is a backslash and a letter.
  const delimiter = given('delimiter')?.replace(/^\\t$/, '\t');
  if (delimiter !== undefined && !/^[^\r\n"]+$/.test(delimiter))
    throw config.error('delimiter', `${JSON.stringify(delimiter)} cannot separate columns.`, 'Use, for example, ";".');
  const line = config.get('header_line') === null ? undefined : str(config.get('header_line'));
  if (line !== undefined && (!/^[1-9]\d*$/.test(line) || Number(line) > LAST_HEADER_LINE))
    throw config.error(
      'header_line',
      `'header_line' cannot be ${line}.`,
      `Use a number from 1 to ${LAST_HEADER_LINE}.`,
    );
  return {
    delimiter,
    quote: choice('quote_character', ['"', "'", '']),
    headerLine: line === undefined ? undefined : Number(line),
    decimalSeparator: choice('decimal_separator', DECIMAL_SEPARATORS),
    dateOrder: choice('date_order', DATE_ORDERS),
  };
}

/** As YAML takes it. */
export function written(value: string | number): string {
  return /^\w+$/.test(String(value)) ? String(value) : JSON.stringify(value);
}

/** How a remedy names a setting, in the middle of a sentence. */
export function setTo(key: string, value: string | number): string {
  return `set ${key}: ${written(value)} in the seed's config`;
}
