import { floorDivide } from './calendar.js';
import { offsetText } from './zone.js';

/** Intl also knows old three-letter names such as PST, which the time zone database does not. */
const SHORT_NAMES = /^(CET|EET|EST|GMT|HST|MET|MST|PRC|ROC|ROK|UCT|UTC|WET)$/i;

/** Intl's names for the times that have letters in the time zone database; the others go by their offsets. */
const ABBREVIATIONS = new Map(
  `Alaska:AKST:AKDT,Atlantic:AST:ADT,Australian Central:ACST:ACDT,Australian Eastern:AEST:AEDT,
  Australian Western:AWST:AWDT,British:GMT:BST,Central Africa:CAT:CAST,Central European:CET:CEST,Central:CST:CDT,
  Chamorro:ChST:ChST,China:CST:CDT,Coordinated Universal:UTC:UTC,Cuba:CST:CDT,East Africa:EAT:EAT,
  Eastern European:EET:EEST,Eastern Indonesia:WIT:WIT,Eastern:EST:EDT,Central Indonesia:WITA:WITA,
  Western Indonesia:WIB:WIB,Greenwich Mean:GMT:BST,Hawaii-Aleutian:HST:HDT,Hong Kong:HKT:HKST,India:IST:IST,
  Irish:IST:IST,Israel:IST:IDT,Japan:JST:JDT,Korean:KST:KDT,Mexican Pacific:MST:MDT,Moscow:MSK:MSD,Mountain:MST:MDT,
  New Zealand:NZST:NZDT,Newfoundland:NST:NDT,Pacific:PST:PDT,Pakistan:PKT:PKST,Philippine:PST:PDT,Samoa:SST:SST,
  American Samoa:SST:SST,South Africa:SAST:SAST,Taipei:CST:CDT,Taiwan:CST:CDT,West Africa:WAT:WAST,
  Western European:WET:WEST,Yukon:MST:MST`
    .split(/,\s*/)
    .map((entry) => entry.split(':'))
    .map(([name, ...letters]) => [name, letters]),
);

const QUARTER_MS = 91 * 86_400_000;

/** What Intl knows of one place's clocks. Instants are microseconds since 1970, and offsets seconds. */
export class ZoneData {
  private constructor(
    readonly name: string,
    private readonly offsets: Intl.DateTimeFormat,
  ) {}

  static find(name: string): ZoneData | undefined {
    if (!/^[a-z]/i.test(name) || (name.length === 3 && !SHORT_NAMES.test(name))) return undefined;
    try {
      const offsets = new Intl.DateTimeFormat('en-US', { timeZone: name, timeZoneName: 'longOffset' });
      const known = offsets.resolvedOptions().timeZone;
      return new ZoneData(known.toLowerCase() === name.toLowerCase() ? known : name, offsets);
    } catch (error) {
      if (error instanceof RangeError) return undefined;
      throw error;
    }
  }

  offset(instant: bigint): number {
    return this.offsetAtMs(Number(floorDivide(instant, 1000n)));
  }

  /** Intl does not say what is daylight saving, so it is taken to be an offset with a lower one before and after. */
  saving(instant: bigint): number {
    const now = Number(floorDivide(instant, 1000n));
    const lowest = (direction: number): number =>
      Math.min(...[0, 1, 2, 3].map((quarters) => this.offsetAtMs(now + direction * quarters * QUARTER_MS)));
    return this.offsetAtMs(now) - Math.max(lowest(-1), lowest(1));
  }

  abbreviation(instant: bigint): string {
    const names = new Intl.DateTimeFormat('en-US', { timeZone: this.name, timeZoneName: 'long' });
    const name = zonePart(names, Number(floorDivide(instant, 1000n)));
    const [, region, season] = /^(.*?)(?: Standard| (Daylight|Summer))? Time$/.exec(name) ?? [];
    const offset = this.offset(instant);
    const letters = region === 'Samoa' && offset > 0 ? undefined : ABBREVIATIONS.get(region)?.[season ? 1 : 0];
    return letters ?? offsetText(offset, '').replace(/(?<=^.\d\d)00$/, '');
  }

  /** To the nearest minute, as pytz has it. */
  private offsetAtMs(time: number): number {
    const text = zonePart(this.offsets, time);
    const [hours = 0, minutes = 0, seconds = 0] = text.match(/\d+/g)?.map(Number) ?? [];
    const offset = (hours * 3600 + minutes * 60 + seconds) * (/[-−]/.test(text) ? -1 : 1);
    return Math.floor((offset + 30) / 60) * 60;
  }
}

function zonePart(format: Intl.DateTimeFormat, time: number): string {
  return format.formatToParts(time).find(({ type }) => type === 'timeZoneName')?.value ?? '';
}
