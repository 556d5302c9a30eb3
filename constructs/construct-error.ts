import type { Construct } from 'constructs';
import { formatDiagnostic, type Diagnostic } from '../transforms/diagnostics/format.js';

/** A mistake in a construct's props or project. It ends a synth, where Node would print any stack trace. */
export class ConstructError extends Error {
  override readonly name = 'TerraceError';

  constructor(construct: Construct, diagnostic: Diagnostic) {
    super(`${construct.node.path}: ${formatDiagnostic(diagnostic)}`);
    this.stack = `Error in ${this.message}`;
  }
}
