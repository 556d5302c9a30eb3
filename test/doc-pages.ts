import { readFileSync } from 'node:fs';
import path from 'node:path';
import { ROOT } from './folders.js';

/** A page's fenced blocks, in order. */
export function codeBlocks(page: string) {
  const text = readFileSync(path.join(ROOT, page), 'utf8');
  return [...text.matchAll(/^```(\w*) ?(.*)\n([^]*?)^```/gm)].map(([, language, file, code]) => ({
    language,
    file: file!,
    code: code!,
  }));
}
