import { existsSync, readdirSync, realpathSync, statSync } from 'node:fs';
import path from 'node:path';
import ignore from 'ignore';
import type { SourceText } from '../../diagnostics/location.js';
import { findSettingsFile, type SettingsFile } from './settings-file.js';
import { readSourceText } from './text-file.js';
import type { YamlNode } from './yaml-node.js';

export interface ProjectFile {
  readonly absolutePath: string;
  /** From the root project's folder, as messages show it. */
  readonly shownPath: string;
  /** From the package's folder: `models/staging/orders.sql`. */
  readonly packagePath: string;
  /** The folders below the one that was searched: `['staging']`. */
  readonly folders: readonly string[];
  /** The file's name without its extension. */
  readonly stem: string;
  /** In lower case, with its dot: `.sql`, or `.sql.j2`. */
  readonly extension: string;
}

export function readProjectFile(file: ProjectFile): SourceText {
  return readSourceText(file.absolutePath, file.shownPath);
}

/** `extension` and, where the root project's settings allow it, the same with Jinja's after it. */
export function templateExtensions(extension: string, settings: YamlNode): string[] {
  const more = settings.get('flags').get('allow_jinja_file_extensions').flag() ? ['.j2', '.jinja', '.jinja2'] : [];
  return ['', ...more].map((suffix) => extension + suffix);
}

/** The files of one dbt package, less what its `.dbtignore` hides. */
export class PackageFiles {
  private readonly ignored: ignore.Ignore | undefined;
  private readonly listings = new Map<string, readonly ProjectFile[]>();

  constructor(
    readonly directory: string,
    private readonly shownDirectory: string,
  ) {
    const rules = this.read('.dbtignore');
    this.ignored = rules && ignore({ allowRelativePaths: true }).add(rules.text);
  }

  describe(packagePath: string, folders: readonly string[] = []): ProjectFile {
    const [, stem = '', ext = ''] = FILE_NAME.exec(path.basename(packagePath)) ?? [];
    const absolutePath = path.resolve(this.directory, packagePath);
    const shownPath = path.posix.join(this.shownDirectory, packagePath);
    return { absolutePath, shownPath, packagePath, folders, stem, extension: ext.toLowerCase() };
  }

  /** A file's text, if the file is there. */
  read(packagePath: string): SourceText | undefined {
    const file = this.describe(packagePath);
    return statSync(file.absolutePath, { throwIfNoEntry: false })?.isFile() ? readProjectFile(file) : undefined;
  }

  readSettings(name: SettingsFile): SourceText | undefined {
    const file = findSettingsFile(this.directory, name);
    return file === undefined ? undefined : this.read(file);
  }

  /** In a fixed order, each file once even when the folders overlap. */
  find(searchPaths: readonly string[], ...extensions: string[]): ProjectFile[] {
    const found = new Map<string, ProjectFile>();
    for (const file of searchPaths.flatMap((searchPath) => this.listing(searchPath))) {
      if (extensions.includes(file.extension) && !found.has(file.absolutePath)) found.set(file.absolutePath, file);
    }
    return [...found.values()];
  }

  private listing(searchPath: string): readonly ProjectFile[] {
    let files = this.listings.get(searchPath);
    if (!files) {
      const top = path.resolve(this.directory, searchPath);
      files = existsSync(top) ? [...this.walk(top, searchPath.replaceAll('\\', '/'), [], [])] : [];
      this.listings.set(searchPath, files);
    }
    return files;
  }

  private *walk(directory: string, searchPath: string, folders: string[], visited: string[]): Generator<ProjectFile> {
    const real = realpathSync(directory);
    if (visited.includes(real)) return;
    const entries = readdirSync(directory, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
    for (const entry of entries) {
      const absolutePath = path.join(directory, entry.name);
      const target = entry.isSymbolicLink() ? statSync(absolutePath, { throwIfNoEntry: false }) : entry;
      if (target?.isDirectory()) {
        yield* this.walk(absolutePath, searchPath, [...folders, entry.name], [...visited, real]);
      } else if (target?.isFile() && !EDITOR_LEFTOVER.test(entry.name)) {
        const packagePath = path.posix.join(searchPath, ...folders, entry.name);
        if (!this.ignored?.ignores(packagePath)) yield this.describe(packagePath, folders);
      }
    }
  }
}

const EDITOR_LEFTOVER = /^[.#~]/;
const FILE_NAME = /^(.+?)(\.[^.]*(?:\.j2|\.jinja2?)?)?$/s;
