import { CONTROLS } from '../../../jinja/index.js';
import { octal } from './characters.js';
import { Scanner } from './scanner.js';
import type { Translation } from './translation.js';

/** Text, and the numbers of the groups that go between. */
export type Replacement = readonly (string | number)[];

function escape(scanner: Scanner, { names, closed }: Translation): string | number {
  const [digits] = scanner.take(/0[0-7]{0,2}|[0-7]{3}/y) ?? [];
  if (digits) return octal(scanner, digits);
  const [, number, name = number] = scanner.take(/(\d\d?)|g<([^>]*)>/y) ?? [];
  if (name !== undefined) {
    const group = /^\d+$/.test(name) ? Number(name) : names.get(name);
    return group !== undefined && group <= closed.size ? group : scanner.invalid(`the pattern has no group ${name}`);
  }
  const character = scanner.character();
  if (character === '\\') return character;
  return (
    CONTROLS[character] ??
    (/[a-z]/i.test(character) ? scanner.invalid(`\\${character} means nothing`) : `\\${character}`)
  );
}

/** Reads what `sub` puts in, where `\1` and `\g<name>` stand for groups. */
export function readReplacement(text: string, translation: Translation): Replacement {
  const scanner = new Scanner(text, 'replacement');
  const parts: (string | number)[] = [];
  while (!scanner.done) parts.push(scanner.take(/\\/y) ? escape(scanner, translation) : scanner.character());
  return parts;
}
