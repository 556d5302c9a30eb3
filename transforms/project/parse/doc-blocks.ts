import { TerraceError } from '../../diagnostics/error.js';
import { didYouMean } from '../../diagnostics/suggest.js';
import { runSync, scanBlocks, str, variadicFn, type Value } from '../../jinja/index.js';
import { readProjectFile, templateExtensions, type ProjectFile } from '../files/package-files.js';
import type { Package } from '../settings/package.js';
import { globalsOf } from '../templates/base-context.js';
import { SQL_TEMPLATES } from '../templates/environment.js';

export interface DocBlock {
  readonly text: string;
  readonly file: ProjectFile;
}

/** Each `{% docs %}` block, by package and then by name. */
export type DocBlocks = ReadonlyMap<string, ReadonlyMap<string, DocBlock>>;

export function loadDocBlocks(project: { readonly root: Package; readonly packages: readonly Package[] }): DocBlocks {
  return new Map(
    project.packages.map(({ name, files, paths }) => {
      const blocks = new Map<string, DocBlock>();
      for (const file of files.find(paths.docs, ...templateExtensions('.md', project.root.settings))) {
        const source = readProjectFile(file);
        for (const block of scanBlocks(source, ['docs'])) {
          if (blocks.has(block.name)) {
            throw new TerraceError('project', `The doc block '${block.name}' is defined twice.`, {
              location: { source, offset: block.whole.start },
              remedy: 'Rename or remove one.',
            });
          }
          const text = runSync(SQL_TEMPLATES.template(source, block.body).render(globalsOf())).trim();
          blocks.set(block.name, { text, file });
        }
      }
      return [name, blocks];
    }),
  );
}

export function docFunction(docs: DocBlocks, rootPackage: string, ownPackage: string): Value {
  return variadicFn('doc', (args) => {
    const name = str(args.at(-1) ?? '');
    const packages = args.length > 1 ? [str(args[0] ?? '')] : [rootPackage, ownPackage, ...docs.keys()];
    const text = packages.map((candidate) => docs.get(candidate)?.get(name)?.text).find((found) => found !== undefined);
    if (text !== undefined) return text;
    const names = packages.flatMap((candidate) => [...(docs.get(candidate)?.keys() ?? [])]);
    throw new TerraceError('project', `There is no doc block named '${name}'.`, {
      remedy: didYouMean(name, names) ?? `Define it in a .md file: {% docs ${name} %}...{% enddocs %}.`,
    });
  });
}
