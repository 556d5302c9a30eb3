import { repr, str } from '../../jinja/index.js';
import { macrosCalledIn } from '../../project/macro-calls.js';
import type { Macro } from '../../project/macros.js';
import type { Node } from '../../project/manifest.js';
import type { Project } from '../../project/project.js';
import { allHooksOf } from '../../project/settings/hooks.js';
import { bracketed, isCallOf, isSymbol, tokensOf, type Token } from '../../project/templates/calls.js';
import { hasTemplate } from '../../project/templates/yaml-templates.js';
import type { Json } from '../../project/values/conversion.js';
import { sha256 } from '../records/checksums.js';
import { at, mapping, text } from './json.js';

/** Of the keys that dbt's schema allows on a node, this is one that may hold anything and that dbt leaves unwritten. */
const HOLDER = 'unrendered_config_call_dict';
const KEY = 'terrace_vars';

interface Reads {
  readonly vars: readonly string[];
  readonly macros: readonly Macro[];
}

/** dbt does not see that a changed var changes a node's SQL. Terrace's manifests record the vars that each reads. */
export class VarUse {
  private readonly ofMacros = new Map<Macro, Reads>();

  constructor(private readonly project: Project) {}

  /** What to add to a node's record. It holds digests, not values. */
  record(node: Node): Record<string, Json> {
    const digests = this.digests(node);
    return Object.keys(digests).length > 0 ? { [HOLDER]: { [KEY]: digests } } : {};
  }

  hasChanged(node: Node, old: Json): boolean {
    const recorded = mapping(at(old, HOLDER, KEY));
    if (Object.keys(recorded).length === 0) return this.isMissingFrom(text(at(old, 'compiled_code')), node);
    return Object.entries(this.digests(node)).some(([name, digest]) => (recorded[name] ?? digest) !== digest);
  }

  /** Of what the node's code and hooks read on any branch, by themselves or through macros. */
  private digests(node: Node): Record<string, string> {
    if (!('code' in node)) return {};
    const { code, packageName } = node;
    if (code.kind === 'sql' && code.language !== 'sql') return {};
    const own =
      code.kind === 'sql'
        ? [code.text]
        : testTemplates(code.name, code.namespace, [...code.arguments.values()].map(str));
    const templates = [...own, ...allHooksOf(node.config).map(({ sql }) => sql)];
    const reads = new Set(templates.map((template) => this.read(template, packageName)));
    for (const { macros } of reads) {
      for (const macro of macros) {
        const found = this.ofMacros.get(macro) ?? this.read(macro.code, macro.packageName);
        this.ofMacros.set(macro, found);
        reads.add(found);
      }
    }
    const values = this.project.vars.get(packageName);
    const digest = (name: string): string => {
      const value = values?.get(name);
      return value === undefined ? 'unset' : sha256(this.project.invocation.mask(repr(value))).slice(0, 16);
    };
    return Object.fromEntries([...reads].flatMap(({ vars }) => vars).map((name) => [name, digest(name)]));
  }

  private read(template: string, packageName: string): Reads {
    const tokens = lenientTokens(template);
    // What a var does to a config is compared as a config.
    const inConfig = new Set(tokens.flatMap((_, i) => (isCallOf('config', tokens, i) ? bracketed(tokens, i + 1) : [])));
    const rest = tokens.filter((token) => !inConfig.has(token));
    const vars = rest.flatMap((_, i) =>
      isCallOf('var', rest, i) && rest[i + 2]?.kind === 'string' ? (rest[i + 2]?.text ?? []) : [],
    );
    return { vars, macros: macrosCalledIn(rest, packageName, this.project) };
  }

  /** dbt's manifest tells only of a var that the code writes out as it is, outside every block. */
  private isMissingFrom(compiled: string, node: Node): boolean {
    if (compiled === '' || !('code' in node) || node.code.kind !== 'sql' || node.code.language !== 'sql') return false;
    const tokens = tokensOf(node.code.text);
    let depth = 0;
    return tokens.some((token, i) => {
      if (isSymbol(tokens[i - 1], '{%')) {
        const isCapture = token.text === 'set' && !isSymbol(tokens[i + 2], '=') && !isSymbol(tokens[i + 2], '.');
        depth += token.text.startsWith('end') ? -1 : Number(isCapture || BLOCKS.includes(token.text));
      }
      if (depth !== 0 || !isSymbol(tokens[i - 1], '{{') || !isCallOf('var', tokens, i)) return false;
      const given = bracketed(tokens, i + 1);
      const value = this.project.vars.get(node.packageName)?.get(given[0]?.text ?? '');
      if (value === undefined || hasTemplate(str(value)) || !isSymbol(tokens[i + given.length + 3], '}}')) return false;
      const [before, after] = [tokens[i - 2], tokens[i + given.length + 4]].map((each) =>
        each?.kind === 'text' ? each.text : '',
      );
      // With its neighbours, so that a 7 is not found in any other number.
      const written =
        (/\S* ?$/.exec(before?.slice(-20) ?? '')?.[0] ?? '') + str(value) + (/^ ?[^\s;]?/.exec(after ?? '')?.[0] ?? '');
      return !compiled.includes(this.project.invocation.mask(written).trim());
    });
  }
}

const BLOCKS = ['if', 'for', 'macro', 'call', 'filter', 'with', 'block', 'autoescape'];

function testTemplates(name: string, namespace: string | undefined, args: readonly string[]): string[] {
  const call = `{{ ${namespace ? `${namespace}.` : ''}test_${name}() }}`;
  return [call, ...args.map((each) => (/^\s*var\s*\(/.test(each) ? `{{ ${each} }}` : each))];
}

/** A test's argument need not be a valid template once it is printed. */
function lenientTokens(template: string): Token[] {
  try {
    return hasTemplate(template) ? tokensOf(template) : [];
  } catch {
    return [];
  }
}
