import path from 'node:path';
import picomatch from 'picomatch';
import { didYouMean } from '../diagnostics/suggest.js';
import { Dict, str, type Value } from '../jinja/index.js';
import type { Node } from '../project/manifest.js';
import { asList } from '../project/settings/config.js';
import { invalid, type Criterion } from './selector-syntax.js';

export type Matcher = (node: Node) => boolean;
type Method = (criterion: Criterion, rootPackage: string) => Matcher;

/** A shell-style pattern over names, in which dots and slashes are ordinary characters. */
function wildcard(pattern: string): (text: string) => boolean {
  if (!/[*?[]/.test(pattern)) return (text) => text === pattern;
  const matches = picomatch(pattern, {
    bash: true,
    dot: true,
    nobrace: true,
    noextglob: true,
    nonegate: true,
    posix: true,
  });
  return (text) => matches(text);
}

/** A name, or the start of an fqn with or without its package. */
function fqn({ value }: Criterion): Matcher {
  const wanted = value.split('.');
  const firstWild = wanted.findIndex((part) => /[*?[\]]/.test(part));
  const fixed = firstWild < 0 ? wanted : wanted.slice(0, firstWild);
  const rest = wildcard(wanted.slice(fixed.length).join('.'));
  const isName = wildcard(value);
  const matches = (parts: readonly string[]): boolean =>
    parts.length >= wanted.length &&
    fixed.every((part, index) => part === parts[index]) &&
    (firstWild < 0 || rest(parts.slice(fixed.length).join('.')));
  return (node) => {
    if (node.kind === 'source') return false;
    const parts = node.fqn.flatMap((part) => part.split('.'));
    return node.name === value || isName(node.name) || matches(parts) || matches(parts.slice(1));
  };
}

function source({ text, value }: Criterion): Matcher {
  const parts = value.split('.');
  if (parts.length > 3)
    throw invalid(text, 'it has too many parts', 'Write source, source.table or package.source.table.');
  const patterns = (parts.length === 3 ? parts : ['*', ...parts]).map(wildcard);
  return (node) =>
    node.kind === 'source' &&
    [node.packageName, node.sourceName, node.name].every((name, i) => patterns[i]?.(name) ?? true);
}

function filePath({ value }: Criterion, rootPackage: string): Matcher {
  const pattern = path.posix.normalize(value.replaceAll('\\', '/')).replace(/\/$/, '');
  const options = { dot: true, nonegate: true };
  const is = picomatch(pattern || '/', options);
  const isUnder = picomatch(path.posix.join(pattern, '**'), options);
  return ({ packageName, file, properties }) =>
    packageName === rootPackage &&
    (is(file.packagePath) || isUnder(file.packagePath) || is(properties?.file.packagePath ?? ''));
}

function config({ text, methodArguments: [key, ...inner], value }: Criterion): Matcher {
  if (key === undefined) throw invalid(text, 'it names no config', 'Write, for example, config.materialized:table.');
  const matches = (found: Value): boolean =>
    typeof found === 'boolean' || key === 'severity'
      ? str(found).toLowerCase() === value.toLowerCase()
      : found === value;
  return (node) => {
    const found = inner.reduce(
      (holder, name) => (holder instanceof Dict ? (holder.get(name) ?? null) : null),
      node.config.get(key),
    );
    return asList(found).some(matches);
  };
}

function choice({ text, value }: Criterion, choices: readonly string[]): string {
  if (choices.includes(value)) return value;
  throw invalid(text, `'${value}' is unknown`, didYouMean(value, choices) ?? `Use one of ${choices.join(', ')}.`);
}

/** A selector that names what no project here can hold is valid, and matches nothing. */
const RESOURCE_TYPES = ['model', 'seed', 'test', 'source', 'snapshot', 'unit_test'];

function named(names: (node: Node) => readonly string[]): Method {
  return ({ value }) => {
    const matches = wildcard(value);
    return (node) => names(node).some(matches);
  };
}

const METHODS: Readonly<Record<string, Method>> = {
  fqn,
  source,
  path: filePath,
  config,
  tag: named((node) => node.tags),
  file: named(({ file }) => [path.posix.basename(file.packagePath), file.stem]),
  test_name: named((node) => (node.kind === 'test' && node.code.kind === 'generic' ? [node.code.name] : [])),
  package: (criterion, root) =>
    named((node) => (node.packageName === root ? [root, 'this'] : [node.packageName]))(criterion, root),
  resource_type: (criterion) => {
    const kind = choice(criterion, RESOURCE_TYPES);
    return (node) => node.kind === kind;
  },
  test_type: (criterion) => {
    const type = choice(criterion, ['generic', 'singular', 'data', 'unit']);
    return (node) => node.kind === 'test' && ['data', node.code.kind === 'sql' ? 'singular' : 'generic'].includes(type);
  },
};

export function matcherFor(criterion: Criterion, rootPackage: string): Matcher {
  const method = Object.hasOwn(METHODS, criterion.method) ? METHODS[criterion.method] : undefined;
  if (method) return method(criterion, rootPackage);
  const names = Object.keys(METHODS);
  const remedy = didYouMean(criterion.method, names) ?? `Use one of ${names.join(', ')}.`;
  throw invalid(criterion.text, `Terrace has no method '${criterion.method}'`, remedy);
}
