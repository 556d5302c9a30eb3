import { isAscii, isUtf8 } from 'node:buffer';
import type { TerraceError } from '../../diagnostics/error.js';
import { lineError } from '../../diagnostics/line-error.js';

export type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be' | 'windows-1252';

/** Bytes 0x80 to 0x9f. Node 20's own decoder reads them as Latin-1's control characters. */
const WINDOWS_1252 = '€\0‚ƒ„…†‡ˆ‰Š‹Œ\0Ž\0\0‘’“”•–—˜™š›œ\0žŸ';
/** Accents, punctuation or a word of another script in UTF-8. Windows-1252 text has these bytes only by rare chance. */
const SURELY_UTF8 = /[\xc2\xc3][\x80-\xbf]|\xe2[\x80-\x84][\x80-\xbf]|(?:[\xc2-\xf4][\x80-\xbf]{1,3}){2}/;
/** Bytes that Windows-1252 lacks, or more accents in a row than any of its languages has. */
const NOT_WESTERN = /[\x81\x8d\x8f\x90\x9d]|(?:([\x80-\x9f\xa1-\xff])(?!\1)){4}/;
const OTHER_FORMATS: readonly (readonly [start: string, name: string])[] = [
  ['PK\x03\x04', 'a workbook or a zip archive'],
  ['\xd0\xcf\x11\xe0', 'an Excel or Word document'],
  ['\x1f\x8b', 'compressed with gzip'],
  ['PAR1\x15', 'a Parquet file'],
  ['\xff\xfe\0\0', 'in UTF-32'],
  ['\0\0\xfe\xff', 'in UTF-32'],
];
const SAVE_AGAIN = 'Save the file as text in UTF-8.';

/** Works out a file's encoding from all of its bytes, since the first accent may be on the last line. */
export class EncodingSurvey {
  private stated: Encoding | undefined;
  private wide: InstanceType<typeof TextDecoder> | undefined;
  private hasBegun = false;
  private held: Buffer = Buffer.alloc(0);
  private line = 1;
  /** The first line that is not UTF-8, the first that surely is, and the first that is not Windows-1252. */
  private notUtf8: number | undefined;
  private surelyUtf8: number | undefined;
  private notWestern: number | undefined;

  constructor(private readonly shownPath: string) {}

  /** The first chunk must hold the file's first hundred bytes, if it has that many. */
  add(chunk: Buffer): void {
    if (!this.hasBegun) this.begin(chunk);
    if (this.wide) {
      this.checkWide(chunk);
      return;
    }
    const bytes = this.held.length > 0 ? Buffer.concat([this.held, chunk]) : chunk;
    const end = wholeEnd(bytes);
    this.held = Buffer.from(bytes.subarray(end));
    this.check(bytes.subarray(0, end));
  }

  result(): Encoding {
    if (this.wide) this.checkWide(undefined);
    else this.check(this.held);
    if (this.notUtf8 === undefined) return this.stated ?? 'utf-8';
    if (this.stated !== undefined || this.surelyUtf8 !== undefined) {
      const proof = this.stated ? 'its byte-order mark' : `line ${this.surelyUtf8 ?? 1}`;
      const message = `The file mixes encodings: ${proof} is UTF-8, and this line is not.`;
      throw this.error(this.notUtf8, message, `Type this line's accents and signs again. ${SAVE_AGAIN}`);
    }
    if (this.notWestern === undefined) return 'windows-1252';
    throw this.error(this.notWestern, 'The file is not in UTF-8, UTF-16 or Windows-1252.');
  }

  private begin(head: Buffer): void {
    this.hasBegun = true;
    const start = head.toString('latin1', 0, 100);
    const other = OTHER_FORMATS.find(([mark]) => start.startsWith(mark));
    if (other) throw this.error(1, `The file is ${other[1]}.`);
    if (start.startsWith('version https://git-lfs.'))
      throw this.error(1, 'The file is a Git LFS pointer, and not what that points to.', 'Run: git lfs pull');
    if (start.startsWith('\xef\xbb\xbf')) this.stated = 'utf-8';
    // Without a mark, UTF-16 shows in the zero byte that each Latin letter has.
    else if (/^(\xff\xfe|([^\0]\0){2})/.test(start)) this.stated = 'utf-16le';
    else if (/^(\xfe\xff|(\0[^\0]){2})/.test(start)) this.stated = 'utf-16be';
    if (this.stated?.startsWith('utf-16')) this.wide = new TextDecoder(this.stated, { fatal: true });
  }

  private check(bytes: Buffer): void {
    const text = bytes.toString('latin1');
    this.refuseNul(text);
    if (!isAscii(bytes)) {
      if (this.notUtf8 === undefined && !isUtf8(bytes))
        this.notUtf8 = this.line + text.split(/\r\n?|\n/).findIndex((line) => !isUtf8(Buffer.from(line, 'latin1')));
      this.surelyUtf8 ??= this.lineOf(text, text.search(SURELY_UTF8));
      this.notWestern ??= this.lineOf(text, text.search(NOT_WESTERN));
    }
    this.line += countLineEnds(text);
  }

  private checkWide(chunk: Buffer | undefined): void {
    let text: string;
    try {
      text = this.wide?.decode(chunk, { stream: chunk !== undefined }) ?? '';
    } catch {
      throw this.error(this.line, 'The file starts as UTF-16, but is cut off or damaged at or after this line.');
    }
    this.refuseNul(text);
    this.line += countLineEnds(text);
  }

  private refuseNul(text: string): void {
    const line = this.lineOf(text, text.indexOf('\0'));
    if (line !== undefined)
      throw this.error(line, 'This line has a NUL character, which no text has.', `Remove it. ${SAVE_AGAIN}`);
  }

  private lineOf(text: string, offset: number): number | undefined {
    return offset < 0 ? undefined : this.line + countLineEnds(text.slice(0, offset));
  }

  private error(line: number, message: string, remedy = SAVE_AGAIN): TerraceError {
    return lineError(this.shownPath, line, message, remedy);
  }
}

/** Where a chunk can be cut without parting a UTF-8 character, or a CR from its LF. */
function wholeEnd(bytes: Buffer): number {
  for (let end = bytes.length - 1; end >= Math.max(0, bytes.length - 4); end--) {
    const byte = bytes[end] ?? 0;
    if (byte >= 0xc0 || byte === 0x0d) return end;
    if (byte < 0x80) break;
  }
  return bytes.length;
}

/** LF, CRLF and CR count one each. */
export function countLineEnds(text: string): number {
  let count = 0;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count++;
  for (let at = text.indexOf('\r'); at >= 0; at = text.indexOf('\r', at + 1)) if (text[at + 1] !== '\n') count++;
  return count;
}

/** Turns a surveyed file's chunks, in order, into text without its byte-order mark. */
export function decoderFor(encoding: Encoding): (chunk: Buffer) => string {
  if (encoding === 'windows-1252') {
    return (chunk) =>
      chunk.toString('latin1').replace(/[\x80-\x9f]/g, (mark) => WINDOWS_1252.charAt(mark.charCodeAt(0) - 0x80));
  }
  const decoder = new TextDecoder(encoding);
  return (chunk) => decoder.decode(chunk, { stream: true });
}

export function decodeWhole(bytes: Buffer, shownPath: string): string {
  const survey = new EncodingSurvey(shownPath);
  survey.add(bytes);
  const encoding = survey.result();
  return encoding === 'utf-8' ? bytes.toString().replace(/^\ufeff/, '') : decoderFor(encoding)(bytes);
}
