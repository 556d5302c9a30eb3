import { isUtf8 } from 'node:buffer';
import { decoderFor, EncodingSurvey, type Encoding } from '../../project/files/encoding.js';
import { bytesOf, type LakeFile } from './bytes.js';

const HEAD_BYTES = 64 * 1024;
const ENCODING_NAMES: Readonly<Record<Encoding, string>> = {
  'utf-8': 'UTF-8',
  'utf-16le': 'UTF-16',
  'utf-16be': 'UTF-16',
  'windows-1252': 'Windows-1252',
};

export async function encodingOf(file: LakeFile): Promise<Encoding> {
  const survey = new EncodingSurvey(file.path);
  for await (const chunk of bytesOf(file)) survey.add(chunk);
  return survey.result();
}

export async function* textOf(file: LakeFile, encoding: Encoding): AsyncGenerator<string> {
  const decode = decoderFor(encoding);
  for await (const chunk of bytesOf(file)) yield decode(chunk);
}

/** The start of a file's text. The rest is read only if the start is not UTF-8. */
export async function headOf(file: LakeFile): Promise<{ text: string; isWhole: boolean }> {
  let bytes = Buffer.alloc(0);
  for await (const chunk of bytesOf(file)) if ((bytes = Buffer.concat([bytes, chunk])).length >= HEAD_BYTES) break;
  const isWhole = bytes.length < HEAD_BYTES;
  const lines = isWhole ? bytes : bytes.subarray(0, Math.max(bytes.lastIndexOf('\n'), bytes.lastIndexOf('\r')) + 1);
  const encoding = isUtf8(lines) && !bytes.includes(0) ? 'utf-8' : await encodingOf(file);
  return { text: decoderFor(encoding)(bytes), isWhole };
}

/** What the warehouse would trip over before it came to any row. It goes by a file's name, and reads only UTF-8. */
export function storageOddities({ path, isGzip }: LakeFile, encoding: Encoding): string[] {
  return [
    ...(isGzip && !path.endsWith('.gz') ? ['gzip without the name .gz'] : []),
    ...(encoding === 'utf-8' ? [] : [ENCODING_NAMES[encoding]]),
  ];
}
