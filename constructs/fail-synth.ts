import type { Construct } from 'constructs';
import { formatDiagnostic, type Diagnostic } from '../transforms/diagnostics/format.js';

/** Throws for a mistake in a construct's props or project, in a form that Node prints without a stack trace. */
export function failSynth(construct: Construct, diagnostic: Diagnostic): never {
  const error = new Error(`${construct.node.path}: ${formatDiagnostic(diagnostic)}`);
  error.stack = `Error in ${error.message}`;
  // Node quotes the line that threw, unless that line holds this marker.
  throw error; // node-do-not-add-exception-line
}
