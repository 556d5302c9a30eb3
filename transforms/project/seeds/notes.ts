import { formatDiagnostic } from '../../diagnostics/format.js';
import { lineError } from '../../diagnostics/line-error.js';
import type { TerraceError } from '../../diagnostics/error.js';

/** What the user should know about how a file was read. A warning is for what may not be as they meant it. */
export class SeedNotes {
  readonly all: { readonly level: 'info' | 'warn'; readonly text: string }[] = [];

  constructor(readonly shownPath: string) {}

  add(level: 'info' | 'warn', line: number, message: string, remedy = ''): void {
    this.all.push({ level, text: formatDiagnostic(this.error(line, message, remedy)) });
  }

  error(line: number, message: string, remedy: string): TerraceError {
    return lineError(this.shownPath, line, message, remedy);
  }
}
