import { unsupported } from '../../diagnostics/unsupported.js';
import { fn, PyObject, str, type Value } from '../../jinja/index.js';

interface Fields {
  readonly year: number;
  readonly month: number;
  readonly day: number;
  readonly hour: number;
  readonly minute: number;
  readonly second: number;
  readonly microsecond: number;
}

const ISO = /^(\d{4})-(\d\d)-(\d\d)(?:[Tt ](\d\d):(\d\d):(\d\d)(?:\.(\d+))? ?(Z|[-+]\d\d(?::?\d\d)?)?)?$/;
const DAY_MS = 86_400_000;

const pad = (value: number, width = 2): string => String(value).padStart(width, '0');

/** Python's `date` and `datetime`, as YAML files, query results and `run_started_at` hold them. */
export class DateTime extends PyObject {
  private constructor(
    readonly typeName: 'date' | 'datetime',
    private readonly fields: Fields,
    /** Like `+02:00`; empty for a time with no zone. */
    readonly zone: string,
  ) {
    super();
  }

  /** Reads ISO 8601. A day or time that does not exist gives undefined. */
  static parse(text: string): DateTime | undefined {
    const match: (string | undefined)[] | null = ISO.exec(text);
    if (!match) return undefined;
    const [year = 0, month = 0, day = 0, hour = 0, minute = 0, second = 0] = match.slice(1, 7).map((n) => +(n ?? 0));
    const microsecond = Number((match[7] ?? '').padEnd(6, '0').slice(0, 6));
    const offset = match[8]?.replace('Z', '+00').replace(':', '').padEnd(5, '0');
    const parsed = new DateTime(
      match[4] === undefined ? 'date' : 'datetime',
      { year, month, day, hour, minute, second, microsecond },
      offset ? `${offset.slice(0, 3)}:${offset.slice(3)}` : '',
    );
    const exists = parsed.midnight().getUTCMonth() === month - 1 && hour < 24 && minute < 60 && second < 60;
    return exists && year > 0 ? parsed : undefined;
  }

  isoformat(separator = 'T'): string {
    const date = this.strftime('%Y-%m-%d');
    if (this.typeName === 'date') return date;
    return date + separator + this.strftime(this.fields.microsecond ? '%H:%M:%S.%f' : '%H:%M:%S') + this.zone;
  }

  override str(): string {
    return this.isoformat(' ');
  }

  override repr(): string {
    const { year, month, day, hour, minute, second, microsecond } = this.fields;
    const seconds = microsecond ? [second, microsecond] : second ? [second] : [];
    const time = this.typeName === 'date' ? [] : [hour, minute, ...seconds];
    const zone = this.zone === '+00:00' ? 'datetime.timezone.utc' : `<${this.zone}>`;
    return `datetime.${this.typeName}(${[year, month, day, ...time].join(', ')}${this.zone && `, tzinfo=${zone}`})`;
  }

  override getAttr(name: string): Value | undefined {
    const ofDate = ['year', 'month', 'day'].includes(name);
    if (Object.hasOwn(this.fields, name) && (ofDate || this.typeName === 'datetime')) {
      return this.fields[name as keyof Fields];
    }
    switch (name) {
      case 'strftime':
        return fn(name, ['format'], (format) => this.strftime(str(format ?? '')));
      case 'isoformat':
        return fn(name, ['sep?'], (separator) => this.isoformat(str(separator ?? 'T')));
      case 'date':
        return fn(name, [], () => DateTime.parse(this.strftime('%Y-%m-%d')) ?? null);
      case 'weekday':
        return fn(name, [], () => (this.midnight().getUTCDay() + 6) % 7);
      default:
        return undefined;
    }
  }

  override equals(other: Value): boolean {
    return this.compare(other) === 0;
  }

  override compare(other: Value): number | undefined {
    if (!(other instanceof DateTime) || other.typeName !== this.typeName || !other.zone !== !this.zone)
      return undefined;
    return Math.sign(this.epochMs() - other.epochMs() || this.fields.microsecond - other.fields.microsecond);
  }

  override hashKey(): string {
    return `${this.typeName}:${this.epochMs()}:${this.fields.microsecond}`;
  }

  private midnight(): Date {
    const date = new Date(0);
    date.setUTCFullYear(this.fields.year, this.fields.month - 1, this.fields.day);
    return date;
  }

  private epochMs(): number {
    return Date.parse(this.strftime('%Y-%m-%dT%H:%M:%S') + (this.zone || 'Z'));
  }

  private strftime(format: string): string {
    return format.replace(/%(-?)(.)/gs, (directive, unpadded: string, code: string) => {
      const text = this.directive(code);
      if (text === undefined) throw unsupported(`the strftime directive ${directive}`);
      return unpadded ? text.replace(/^0+(?=\d)/, '') : text;
    });
  }

  private directive(code: string): string | undefined {
    const { year, month, day, hour, minute, second, microsecond } = this.fields;
    const named = (options: Intl.DateTimeFormatOptions): string =>
      this.midnight().toLocaleString('en-US', { ...options, timeZone: 'UTC' });
    const directives: Record<string, () => string> = {
      Y: () => pad(year, 4),
      y: () => pad(year % 100),
      m: () => pad(month),
      d: () => pad(day),
      H: () => pad(hour),
      I: () => pad(hour % 12 || 12),
      M: () => pad(minute),
      S: () => pad(second),
      f: () => pad(microsecond, 6),
      p: () => (hour < 12 ? 'AM' : 'PM'),
      j: () => pad((this.midnight().getTime() - Date.parse(`${pad(year, 4)}-01-01`)) / DAY_MS + 1, 3),
      w: () => String(this.midnight().getUTCDay()),
      a: () => named({ weekday: 'short' }),
      A: () => named({ weekday: 'long' }),
      b: () => named({ month: 'short' }),
      B: () => named({ month: 'long' }),
      z: () => this.zone.replace(':', ''),
      Z: () => this.zone && `UTC${this.zone.replace('+00:00', '')}`,
      F: () => this.strftime('%Y-%m-%d'),
      T: () => this.strftime('%H:%M:%S'),
      '%': () => '%',
    };
    return directives[code]?.();
  }
}
