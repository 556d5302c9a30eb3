import { isUtf8 } from 'node:buffer';
import { bytesOf, type LakeFile } from './bytes.js';

/** DuckDB's own limit on a CSV row. */
const LONGEST_ROW = 2_000_000;
const ROWS_AT_ONCE = 100;
const BYTE_ORDER_MARK = '\xef\xbb\xbf';

/** Patterns over bytes, each byte a character. */
export interface RowShape {
  /** All that comes before the first row. */
  readonly start: string;
  /** With its line end. It must match a row in one way only, or a row that fails would take exponential time. */
  readonly row: string;
  readonly lineEnd: string;
  readonly allowsMark: boolean;
}

/** The pattern for a text's bytes in UTF-8. */
export function exactly(text: string): string {
  return Buffer.from(text)
    .toString('latin1')
    .replace(/\W/g, (byte) => `\\x${byte.charCodeAt(0).toString(16).padStart(2, '0')}`);
}

/**
 * Whether a file is UTF-8 and all its rows have this shape. One compiled pattern passes over them without making a value
 * of any, which takes a fraction of the time that the warehouse needs to read them.
 */
export async function hasShape(file: LakeFile, shape: RowShape): Promise<boolean> {
  try {
    return await scan(file, shape);
  } catch (error) {
    // Thousands of columns make a pattern that is too large, and the careful reading decides.
    if (error instanceof SyntaxError || error instanceof RangeError) return false;
    throw error;
  }
}

async function scan(file: LakeFile, { start, row, lineEnd, allowsMark }: RowShape): Promise<boolean> {
  const rows = new RegExp(`(?:${row}){1,${ROWS_AT_ONCE}}`, 'y');
  let opening: RegExp | undefined = new RegExp(`^${allowsMark ? `(?:${BYTE_ORDER_MARK})?` : ''}${start}`);
  const pass = (bytes: Buffer): Buffer | undefined => {
    const text = bytes.toString('latin1');
    let end = opening ? opening.exec(text)?.[0].length : 0;
    if (end === undefined) return bytes;
    opening = undefined;
    for (rows.lastIndex = end; rows.test(text);) end = rows.lastIndex;
    const passed = bytes.subarray(0, end);
    return isUtf8(passed) && !passed.includes(0) ? bytes.subarray(end) : undefined;
  };
  let left: Buffer | undefined = Buffer.alloc(0);
  for await (const chunk of bytesOf(file)) {
    left = pass(left.length > 0 ? Buffer.concat([left, chunk]) : chunk);
    if (!left || left.length > LONGEST_ROW) return false;
  }
  return left.length === 0 || pass(Buffer.concat([left, Buffer.from(lineEnd)]))?.length === 0;
}
