import { FAILSAFE_SCHEMA, Type } from 'js-yaml';
import { Float, type Value } from '../../jinja/index.js';
import { DateTime } from '../values/date-time.js';
import { integer } from '../values/integer.js';

export const MERGE_TAG = 'tag:yaml.org,2002:merge';

const FLOAT =
  /^(([-+]?\d[\d_]*\.[\d_]*|\.\d[\d_]*)([eE][-+]\d+)?|[-+]?\d[\d_]*(:[0-5]?\d)+\.[\d_]*|[-+]?\.(inf|Inf|INF)|\.(nan|NaN|NAN))$/;
const TIMESTAMP =
  /^(\d{4})-(\d\d?)-(\d\d?)(?:[Tt]|[ \t]+)(\d\d?)(:\d\d:\d\d)(?:\.(\d*))?(?:[ \t]*(?:(Z)|([-+])(\d\d?)(:\d\d)?))?$/;

function scalar(tag: string, pattern: RegExp, construct: (text: string) => Value): Type {
  return new Type(`tag:yaml.org,2002:${tag}`, {
    kind: 'scalar',
    resolve: (text: unknown) => (text === null || typeof text === 'string') && pattern.test(text ?? ''),
    construct: (text: string | null) => construct(text ?? ''),
  });
}

function signed(text: string): { negative: boolean; digits: string } {
  return { negative: text.startsWith('-'), digits: text.replace(/^[-+]|_/g, '') };
}

function readInteger(text: string): Value {
  const { negative, digits } = signed(text);
  const size = digits.includes(':')
    ? digits.split(':').reduce((total, part) => total * 60n + BigInt(part), 0n)
    : BigInt(digits.replace(/^0(?=\d)/, '0o'));
  return integer(negative ? -size : size);
}

function readFloat(text: string): Value {
  const { negative, digits } = signed(text.toLowerCase());
  const size = digits === '.inf' ? Infinity : digits.split(':').reduce((total, part) => total * 60 + Number(part), 0);
  return new Float(negative ? -size : size);
}

/** A day or time that does not exist stays text. */
function readTimestamp(text: string): Value {
  const found: (string | undefined)[] | null = TIMESTAMP.exec(text);
  if (!found) return DateTime.parse(text) ?? text;
  const [, year = '', month, day, hour, rest = '', fraction = '', utc = '', sign, hours, minutes = ''] = found;
  const two = (digits = ''): string => digits.padStart(2, '0');
  const zone = sign ? sign + two(hours) + minutes : utc;
  return DateTime.parse(`${year}-${two(month)}-${two(day)}T${two(hour)}${rest}.${fraction || '0'}${zone}`) ?? text;
}

/** YAML 1.1's scalars as dbt reads them: `yes` is true, `010` is 8, and `1e3` and `y` are text. */
export const DBT_SCHEMA = FAILSAFE_SCHEMA.extend({
  implicit: [
    scalar('null', /^(~|null|Null|NULL|)$/, () => null),
    scalar('bool', /^([Yy]es|YES|[Nn]o|NO|[Tt]rue|TRUE|[Ff]alse|FALSE|[Oo]n|ON|[Oo]ff|OFF)$/, (text) =>
      /^(y|t|on)/i.test(text),
    ),
    scalar('int', /^[-+]?(0b_*[01][01_]*|0x_*[\da-fA-F][\da-fA-F_]*|0[0-7_]*|[1-9][\d_]*(:[0-5]?\d)*)$/, readInteger),
    scalar('float', FLOAT, readFloat),
    scalar('timestamp', new RegExp(`^\\d{4}-\\d\\d-\\d\\d$|${TIMESTAMP.source}`), readTimestamp),
    scalar('merge', /^<<$/, (text) => text),
  ],
  // Under its tag, a float may take forms that are otherwise ints or text.
  explicit: [scalar('float', new RegExp(`${FLOAT.source}|^[-+]?\\d[\\d_]*(\\.\\d*)?([eE][-+]?\\d+)?$`), readFloat)],
});
