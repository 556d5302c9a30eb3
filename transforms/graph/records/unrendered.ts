import type { Value } from '../../jinja/index.js';
import { Cursor } from '../../jinja/syntax/cursor.js';
import { parseExpression } from '../../jinja/syntax/expressions.js';
import { isSettingsFile } from '../../project/files/settings-file.js';
import { YamlNode } from '../../project/files/yaml-node.js';
import type { Node } from '../../project/manifest.js';
import { isHookKey, type Setting } from '../../project/settings/config.js';
import { isCallOf, tokensOf } from '../../project/templates/calls.js';
import { freshnessRecord } from './config.js';
import { unevaluated } from './expression-text.js';
import type { Field, Fields } from './fields.js';

export function isFromProjectFile({ at }: Setting): boolean {
  return isSettingsFile(at.source.path, 'dbt_project');
}

/**
 * Each config as it was last written, templates and all, so that it is the same for every target.
 * As in dbt, only a node with a file of its own keeps the templates of its property file.
 */
export function unrenderedConfig(node: Node): Fields {
  const record: Record<string, Field> = {};
  const hasFile = node.kind === 'seed' || ('code' in node && node.code.kind === 'sql');
  // What a generic test's macro sets is recorded only if its declaration sets nothing.
  const called = new Set(hasFile || declaredSettings(node).length > 0 ? node.called : []);
  const keep = (found: Setting): void => {
    const { key, value, at, isDefault } = found;
    if (isDefault || called.has(found)) return;
    if ((node.kind === 'semantic_model' || node.kind === 'saved_query') && isFromProjectFile(found)) return;
    if (!(at instanceof YamlNode)) record[key] = value;
    else if (isFromProjectFile(found) || hasFile)
      record[isHookKey(key) ? at.name.replace(/^\+\s*/, '') : key] = at.parsed;
    else if (node.kind !== 'exposure' || node.at.get('config').has(key)) record[key] = value;
  };
  node.config.settings.forEach(keep);
  for (const key of ['docs', 'access', 'group']) {
    if (node.properties?.yaml.get(key).present) record[key] = node.properties.yaml.get(key).value;
  }
  Object.assign(record, callArguments(node));
  // The root project overrides the calls in a package.
  if (node.file.shownPath !== node.file.packagePath)
    node.config.settings
      .filter((setting) => isFromProjectFile(setting) && !setting.at.source.path.includes('/'))
      .forEach(keep);
  if (node.kind !== 'source') return record;
  const { freshness, ...loaded } = freshnessRecord(node);
  if ('freshness' in record || node.at.has('freshness') || node.source.has('freshness')) record.freshness = freshness;
  return { ...record, ...loaded, meta: node.config.mapping('meta'), tags: [...node.tags].sort() };
}

/** What a generic test's own entry sets. */
export function declaredSettings({ config, called = [], file }: Node): Setting[] {
  return config.settings.filter((each) => each.at.source.path === file.shownPath && !called.includes(each));
}

/** The named arguments of the first `config()` call, unevaluated. Where it has none, what the calls did set. */
export function callArguments(node: Node): Record<string, Value> {
  if (!node.called || !('code' in node) || node.code.kind !== 'sql') return {};
  const { text, language } = node.code;
  const tokens = language === 'sql' && text.includes('config') ? tokensOf(text) : [];
  const start = tokens.findIndex((_, index) => isCallOf('config', tokens, index));
  const call =
    start < 0 ? undefined : parseExpression(new Cursor({ path: node.file.shownPath, text }, tokens.slice(start)));
  const keywords = call?.kind === 'call' ? call.args.keywords : [];
  return Object.fromEntries(
    keywords.length > 0
      ? keywords.map(({ name, value }) => [name, unevaluated(value)])
      : node.called.map(({ key, value }) => [key, value]),
  );
}
