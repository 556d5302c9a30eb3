import type { SourceText } from '../../diagnostics/location.js';
import type { FilterLibrary } from '../filters/filter.js';
import type { Body } from '../syntax/ast.js';
import type { Code, Jump } from './code.js';
import type { Scope } from './scope.js';

/** What stays the same throughout one template or macro definition. */
export interface Unit {
  readonly source: SourceText;
  readonly library: FilterLibrary;
  readonly mentions: ReadonlySet<string>;
  readonly rootScope: Scope;
  readonly blockNames: Set<string>;
  /** Passed in, because statements and the bodies inside them need each other. */
  readonly compileBody: (body: Body, context: Context) => Code<Jump>;
  readonly compileScoped: (body: Body, context: Context) => Code<Jump>;
}

/** Where in a template the compiler is. */
export interface Context {
  readonly unit: Unit;
  readonly scope: Scope;
  /** Directly under an `if`, where an unknown filter or test fails only if it is reached. */
  readonly conditional: boolean;
  readonly canJump: boolean;
  readonly inLoop: boolean;
  /** Inside a loop whose `if` clause may wait, so that `loop.last` may too. */
  readonly loopWaits: boolean;
  /** Whether output is escaped, or 'dynamic' when only the render knows. */
  readonly autoescape: boolean | 'dynamic';
}

export function within(context: Context, scope: Scope, canJump = context.canJump): Context {
  return { ...context, scope, conditional: false, canJump };
}

export function underCondition(context: Context): Context {
  return context.conditional ? context : { ...context, conditional: true };
}
