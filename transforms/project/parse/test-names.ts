import { createHash } from 'node:crypto';
import { Dict, repr, str, type Value } from '../../jinja/index.js';
import type { GenericTest } from '../manifest.js';
import { dictOf } from '../values/conversion.js';

const md5 = (text: string): string => createHash('md5').update(text).digest('hex');

const byKey = <T>([a]: readonly [string, T], [b]: readonly [string, T]): number => (a < b ? -1 : 1);

/** dbt's name for a generic test, and the shorter one that it uses where 64 characters are too many. */
export function testNames(test: GenericTest): { name: string; alias: string } {
  const words = [...test.arguments]
    .filter(([key]) => key !== 'model')
    .sort(byKey)
    .flatMap(([, value]) => (value instanceof Dict ? [...value.values()] : Array.isArray(value) ? value : [value]))
    .map((value) => str(value).replace(/\W+/g, '_'));
  const { subject } = test;
  const parts =
    subject.kind === 'source'
      ? ['source', test.name, subject.sourceName, subject.name]
      : [test.name, subject.name, subject.version !== undefined && `v${str(subject.version)}`];
  const stem = [test.namespace, ...parts].filter(Boolean).join('_');
  const name = `${stem}_${words.join('__')}`;
  return { name, alias: name.length < 64 ? name : `${stem.slice(0, 30)}_${md5(name)}` };
}

/** The last part of dbt's unique id for a generic test, which tells apart two tests with one name. */
export function testHash(test: GenericTest, name: string): string {
  const metadata = dictOf({ kwargs: new Dict(test.arguments), name: test.name, namespace: test.namespace ?? null });
  return md5(name + repr(asSortedText(metadata))).slice(-10);
}

function asSortedText(value: Value): Value {
  if (Array.isArray(value)) return value.map(asSortedText);
  if (!(value instanceof Dict)) return str(value);
  return new Dict([...value.entries()].map(([key, item]) => [str(key), asSortedText(item)] as const).sort(byKey));
}
