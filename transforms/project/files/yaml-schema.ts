import { FAILSAFE_SCHEMA, Type } from 'js-yaml';
import { Float, type Value } from '../../jinja/index.js';
import { DateTime } from '../values/date-time.js';
import { integer } from '../values/integer.js';

function scalar(tag: string, pattern: RegExp, construct: (text: string) => Value): Type {
  return new Type(`tag:yaml.org,2002:${tag}`, {
    kind: 'scalar',
    resolve: (text: string | null) => pattern.test(text ?? ''),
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

/** YAML 1.1's scalars as dbt reads them: `yes` is true, `010` is 8, and `1e3` and `y` are text. */
export const DBT_SCHEMA = FAILSAFE_SCHEMA.extend({
  implicit: [
    scalar('null', /^(~|null|Null|NULL|)$/, () => null),
    scalar('bool', /^([Yy]es|YES|[Nn]o|NO|[Tt]rue|TRUE|[Ff]alse|FALSE|[Oo]n|ON|[Oo]ff|OFF)$/, (text) =>
      /^(y|t|on)/i.test(text),
    ),
    scalar('int', /^[-+]?(0b_*[01][01_]*|0x_*[\da-fA-F][\da-fA-F_]*|0[0-7_]*|[1-9][\d_]*(:[0-5]?\d)*)$/, readInteger),
    scalar(
      'float',
      /^(([-+]?\d[\d_]*\.[\d_]*|\.\d[\d_]*)([eE][-+]\d+)?|[-+]?\d[\d_]*(:[0-5]?\d)+\.[\d_]*|[-+]?\.(inf|Inf|INF)|\.(nan|NaN|NAN))$/,
      readFloat,
    ),
    scalar(
      'timestamp',
      /^\d{4}-\d\d-\d\d([Tt ]\d\d:\d\d:\d\d(\.\d+)? ?(Z|[-+]\d\d(:\d\d)?)?)?$/,
      (text) => DateTime.parse(text) ?? text,
    ),
    scalar('merge', /^<<$/, (text) => text),
  ],
});
