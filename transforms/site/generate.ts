import { TerraceError } from '../diagnostics/error.js';
import { withProject, type CommandOptions } from '../run/command.js';
import { writeWhole } from '../run/artifacts/artifact.js';
import { writeCatalog } from '../run/artifacts/catalog.js';
import { chosen, compileAll } from '../run/preview.js';
import { describeSite } from './describe-site.js';
import { earlierCode } from './earlier-code.js';
import { pageOf, PAGE_FILE } from './html.js';
import { ledgerResults } from './ledger-results.js';
import { mermaidOf } from './mermaid.js';
import { storedResults } from './stored-results.js';

const NOT_COMPILED =
  'No page was written. To get one all the same, leave out what does not compile with --exclude, or give --no-compile.';

export interface DocsOptions extends CommandOptions {
  /** @default false */
  readonly emptyCatalog?: boolean | undefined;
  /**
   * Writes the page as static_index.html too, for scripts that were written for dbt.
   * @default false
   */
  readonly static?: boolean | undefined;
  /**
   * Where the page will be hosted, for the links that readers copy.
   * @default - the address in the reader's browser, without its query
   */
  readonly url?: string | undefined;
}

export interface GeneratedDocs {
  /** The path of index.html. */
  readonly page: string;
  /** How many the catalog has. */
  readonly relations: number;
}

/** Writes the manifest, the catalog and the documentation site. */
export async function generateDocs(options: DocsOptions): Promise<GeneratedDocs> {
  const { url } = options;
  if (url !== undefined) checkUrl(url);
  return withProject(options, 'generate', (parsed, pool, texts) =>
    pool.use(async (session) => {
      const { project } = parsed;
      // Before compiling, which writes over run_results.json.
      const last = storedResults(project);
      const choice = chosen(parsed, options);
      if (options.compile !== false) {
        await compileAll(parsed, session, options, choice, texts).catch((error: unknown) => {
          project.invocation.log('info', NOT_COMPILED);
          throw error;
        });
      }
      const listed = options.emptyCatalog ? [] : choice.nodes;
      const catalog = await writeCatalog(project, listed, session);
      const compiled = options.compile === false ? earlierCode(parsed) : texts;
      const applied = catalog.size === 0 ? new Map() : await ledgerResults(parsed, compiled, await session());
      const asked = new Set(listed.map(({ id }) => id));
      const { site, code } = describeSite({ ...parsed, catalog, asked, compiled, last, applied });
      const html = pageOf(project, { ...site, url }, code);
      const page = writeWhole(project, PAGE_FILE, html);
      if (options.static) writeWhole(project, `static_${PAGE_FILE}`, html);
      writeWhole(project, 'entities.mmd', project.secrets.inData(mermaidOf(site.nodes, site.relationships)));
      return { page, relations: catalog.size };
    }),
  );
}

function checkUrl(url: string): void {
  if (/^https?:\/\/[^\s/?#@]+(\/[^\s?#]*)?$/.test(url)) return;
  // It is not repeated, since what is wrong with it may be a credential.
  throw new TerraceError('usage', "--url must be an http or https address with no sign-in, '?' or '#'.", {
    remedy: 'Give the one at which readers open the page, such as https://docs.example.com/.',
  });
}
