import { scanBlocks, type Block } from '../../jinja/index.js';
import type { SourceText } from '../../diagnostics/location.js';
import { readProjectFile, type ProjectFile } from '../files/package-files.js';
import type { YamlNode } from '../files/yaml-node.js';
import type { SqlCode } from '../manifest.js';
import { SQL_TEMPLATES } from '../templates/environment.js';
import { embeddedTemplate } from '../templates/yaml-templates.js';

export function codeOfFile(file: ProjectFile): SqlCode {
  const source = readProjectFile(file);
  if (file.extension !== '.py' && file.extension !== '.js') return codeOfText(source);
  const at = { source, offset: 0 };
  const language = file.extension === '.py' ? 'python' : 'javascript';
  return { kind: 'sql', at, text: source.text, language, template: embeddedTemplate(callsInPython(source.text), at) };
}

export function codeOfText(source: SourceText, block?: Block): SqlCode {
  return {
    kind: 'sql',
    at: { source, offset: block?.whole.start ?? 0 },
    text: source.text.slice(block?.body.start, block?.body.end),
    language: 'sql',
    template: SQL_TEMPLATES.template(withoutDefinitions(source), block?.body),
  };
}

/** dbt allows these blocks in any template, where they print nothing. They are blanked, so that the rest keeps its place. */
function withoutDefinitions(source: SourceText): SourceText {
  if (!/\{%[-+]?\s*(test|docs|materialization)\b/.test(source.text)) return source;
  const text = scanBlocks(source, ['test', 'docs', 'materialization']).reduce(
    (left, { whole: { start, end } }) =>
      left.slice(0, start) + left.slice(start, end).replace(/[^\n]/g, ' ') + left.slice(end),
    source.text,
  );
  return { ...source, text };
}

/** The query of a snapshot that a property file defines. */
export function codeOfRelation(at: YamlNode): SqlCode {
  const text = `select * from {{ ${at.text() ?? ''} }}`;
  return { kind: 'sql', at, text, language: 'sql', template: embeddedTemplate(text, at) };
}

const PYTHON_TOKEN =
  /#.*|"""[^]*?"""|'''[^]*?'''|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|\bdbt\.(?:ref|source|config)\(|[^]/g;

/** dbt allows only literals in these calls, and a Python literal reads the same in a template. */
function callsInPython(code: string): string {
  let calls = '';
  let depth = 0;
  for (const [token] of code.matchAll(PYTHON_TOKEN)) {
    if (token.startsWith('#') || (depth === 0 && !token.startsWith('dbt.'))) continue;
    calls +=
      depth === 0
        ? `{{ ${token.slice('dbt.'.length)}`
        : token.replace(/^(["'])\1\1([^]*)\1\1\1$/, (_, _q, text) => JSON.stringify(text));
    depth += token === ')' ? -1 : Number(token.endsWith('('));
    if (depth === 0) calls += ' }}';
  }
  return calls;
}
