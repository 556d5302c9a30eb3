import path from 'node:path';
import { TerraceError } from '../diagnostics/error.js';
import { describeLocation, type Location, type SourceText } from '../diagnostics/location.js';
import { unsupported } from '../diagnostics/unsupported.js';
import { scanBlocks, type Block, type MacroDefinition } from '../jinja/index.js';
import { PackageFiles, readProjectFile } from './files/package-files.js';
import type { Package } from './settings/package.js';
import { SQL_TEMPLATES } from './templates/environment.js';

/** The package that holds the macros that ship with the runner. */
export const BUILT_IN = 'dbt';

/** What messages show for the folder of those macros. */
export const BUILT_IN_FOLDER = '<terrace>';

export class Macro {
  readonly name: string;
  private compiled: MacroDefinition | undefined;

  constructor(
    readonly packageName: string,
    private readonly source: SourceText,
    private readonly block: Block,
  ) {
    this.name = block.tag === 'macro' ? block.name : `test_${block.name}`;
  }

  get location(): Location {
    return { source: this.source, offset: this.block.whole.start };
  }

  get code(): string {
    return this.source.text.slice(this.block.whole.start, this.block.whole.end);
  }

  compile(): MacroDefinition {
    return (this.compiled ??= SQL_TEMPLATES.macro(this.source, this.block));
  }
}

/** By package, then by name. */
export type Macros = ReadonlyMap<string, ReadonlyMap<string, Macro>>;

/** dbt builds models through these macros. Terrace does not, so a project's own version would go unused. */
const MATERIALIZATION_MACRO =
  /^(\w+__)?(create_(table|view)_as|get_create_(table|view)_as_sql|get_(delete_insert_)?merge_sql|get_test_sql|(create|reset)_csv_table|load_csv_rows)$/;
const BUILT_IN_MATERIALIZATIONS = ['view', 'table', 'incremental', 'seed', 'test'];

export function loadMacros(root: Package, packages: readonly Package[], prefixes: readonly string[]): Macros {
  const bundled = new PackageFiles(path.join(__dirname, '..', 'macros'), BUILT_IN_FOLDER);
  const macros = new Map([[BUILT_IN, readMacros(BUILT_IN, bundled, ['core', ...prefixes], false)]]);
  for (const { name, files, paths } of packages) {
    const folders = [...paths.macro, ...paths.test.map((folder) => `${folder}/generic`)];
    const own = readMacros(name, files, folders, name === root.name);
    // A syntax error must stop the project before anything runs, even in a macro that only a run would reach.
    for (const macro of own.values()) macro.compile();
    macros.set(name, own);
  }
  return macros;
}

function readMacros(packageName: string, files: PackageFiles, folders: string[], isRoot: boolean): Map<string, Macro> {
  const macros = new Map<string, Macro>();
  for (const source of files.find(folders, '.sql').map(readProjectFile)) {
    for (const block of scanBlocks(source, ['macro', 'test', 'data_test', 'materialization'])) {
      const macro = new Macro(packageName, source, block);
      const isMaterialization = block.tag === 'materialization';
      const overrides = isMaterialization
        ? BUILT_IN_MATERIALIZATIONS.includes(block.name)
        : MATERIALIZATION_MACRO.test(macro.name);
      if (isRoot && overrides) throw unsupported(`overriding dbt's ${block.tag} '${block.name}'`, macro.location);
      if (isMaterialization) continue;
      const twin = macros.get(macro.name);
      if (twin) {
        throw new TerraceError('project', `The macro '${macro.name}' is defined twice.`, {
          location: macro.location,
          remedy: `Rename or remove one. The other is at ${describeLocation(twin.location)}.`,
        });
      }
      macros.set(macro.name, macro);
    }
  }
  return macros;
}
