import { str } from '../../jinja/index.js';
import { macrosCalledBy } from '../../project/macro-calls.js';
import type { Macro } from '../../project/macros.js';
import type { Manifest } from '../../project/manifest.js';
import type { Project } from '../../project/project.js';
import { patchPath } from './code.js';
import { DOCS } from './config.js';
import { fieldsOf, type Fields } from './fields.js';
import { searchedPath } from './node.js';

export function macroRecord(macro: Macro, project: Project, manifest: Manifest): Fields {
  const described = manifest.describedMacros.get(macro.id);
  const setting = (key: string): Fields => ({
    ...fieldsOf(described?.yaml.get(key).value),
    ...fieldsOf(described?.yaml.get('config').get(key).value),
  });
  const config = { meta: setting('meta'), docs: { ...DOCS, ...setting('docs') } };
  const listed = described?.arguments ?? [];
  const languages = /^\{%[^%]*supported_languages\s*=\s*\[([^\]]*)/.exec(macro.code)?.[1]?.match(/\w+/g);
  return {
    name: macro.name,
    resource_type: 'macro',
    package_name: macro.packageName,
    path: macro.file.packagePath,
    original_file_path: macro.file.packagePath,
    unique_id: macro.id,
    macro_sql: withTrimmedSpace(macro),
    depends_on: { macros: macrosCalledBy(macro, project).map(({ id }) => id) },
    description: described?.description ?? '',
    ...config,
    config,
    patch_path: patchPath(described),
    arguments:
      listed.length > 0 || project.flag('validate_macro_args') === false
        ? listed.map(({ name, type, description }) => ({ name, type: type === null ? null : str(type), description }))
        : macro.parameters().map((name) => ({ name, type: null, description: '' })),
    created_at: 0,
    supported_languages: /^\{%[-+]?\s*materialization/.test(macro.code) ? (languages ?? ['sql']) : null,
  };
}

/** dbt counts the space that `{%-` and `-%}` take away as part of the macro. */
function withTrimmedSpace({ code, location: { source, offset } }: Macro): string {
  const [before, after] = [source.text.slice(0, offset), source.text.slice(offset + code.length)];
  const kept = before.trimEnd();
  const isTaken = kept === '' || kept.endsWith('-%}');
  const lead = code.startsWith('{%-') && !isTaken ? before.slice(kept.length) : '';
  return lead + code + (code.endsWith('-%}') ? (/^\s*(?=\S)/.exec(after)?.[0] ?? '') : '');
}

export function docRecords({ docs }: Manifest): Fields {
  const records = [...docs].flatMap(([packageName, blocks]) =>
    [...blocks].map(([name, { text, file }]) => ({
      name,
      resource_type: 'doc',
      package_name: packageName,
      path: searchedPath(file),
      original_file_path: file.packagePath,
      unique_id: `doc.${packageName}.${name}`,
      block_contents: text,
    })),
  );
  return Object.fromEntries(records.map((record) => [record.unique_id, record]));
}
