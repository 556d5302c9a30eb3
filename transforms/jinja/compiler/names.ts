import type { Application, Arguments, Body, Expr, MacroSyntax, Statement, Target } from '../syntax/ast.js';
import type { Scope } from './scope.js';

type Use = 'read' | 'write' | 'maybe-write' | 'parameter';

export function argumentExpressions({ positional, keywords, spread, keywordSpread }: Arguments): readonly Expr[] {
  if (keywords.length === 0 && !spread && !keywordSpread) return positional;
  return [...positional, ...(spread ? [spread] : []), ...keywords.map(({ value }) => value)].concat(
    keywordSpread ?? [],
  );
}

/** Reports each use of a variable in source order. `deep` also goes into the scopes that statements open. */
class NameWalker {
  constructor(
    private readonly report: (name: string, use: Use) => void,
    private readonly deep: boolean,
  ) {}

  expression(node: Expr | undefined): void {
    if (!node) return;
    if (node.kind === 'name') this.report(node.name, 'read');
    else for (const child of childrenOf(node)) this.expression(child);
  }

  filters(filters: readonly Application[]): void {
    for (const { args } of filters) for (const argument of argumentExpressions(args)) this.expression(argument);
  }

  target(node: Target, use: Use): void {
    if (node.kind === 'tuple') for (const item of node.items) this.target(item, use);
    else this.report(node.name, node.kind === 'member' ? 'read' : use);
  }

  body(body: Body, write: Use = 'write'): void {
    for (const statement of body) {
      if (statement.kind === 'text') continue;
      this.statement(statement, write);
      if (this.deep) this.inside(statement);
    }
  }

  /** The part of a statement that runs in the scope around it. */
  private statement(node: Statement, write: Use): void {
    if (node.kind === 'output' || node.kind === 'do' || node.kind === 'set') this.expression(node.value);
    if (node.kind === 'set' || node.kind === 'capture') this.target(node.target, write);
    else if (node.kind === 'for') this.expression(node.items);
    else if (node.kind === 'macro') this.report(node.macro.name, write);
    else if (node.kind === 'call') this.expression(node.call);
    else if (node.kind === 'filter') this.filters(node.filters);
    else if (node.kind === 'with') for (const { value } of node.bindings) this.expression(value);
    else if (node.kind === 'if') {
      for (const { test, body } of node.branches) {
        this.expression(test);
        this.body(body, 'maybe-write');
      }
      this.body(node.otherwise, 'maybe-write');
    }
  }

  private inside(node: Statement): void {
    if (node.kind === 'macro') this.macro(node.macro);
    else if (node.kind === 'call') this.macro(node.caller);
    else if (node.kind === 'capture') this.filters(node.filters);
    else if (node.kind === 'autoescape') this.expression(node.enabled);
    else if (node.kind === 'with') for (const { target } of node.bindings) this.target(target, 'parameter');
    else if (node.kind === 'for') {
      this.target(node.target, 'write');
      this.expression(node.test);
      this.body(node.otherwise);
    }
    if ('body' in node && (node.kind !== 'block' || node.scoped)) this.body(node.body);
  }

  private macro({ parameters, body }: MacroSyntax): void {
    for (const { name } of parameters) this.report(name, 'parameter');
    for (const { fallback } of parameters) this.expression(fallback);
    this.body(body);
  }
}

function childrenOf(node: Exclude<Expr, { kind: 'name' }>): readonly (Expr | undefined)[] {
  switch (node.kind) {
    case 'constant':
      return [];
    case 'list':
    case 'tuple':
    case 'concat':
    case 'dict':
      return node.items;
    case 'item':
      return [node.subject, node.key];
    case 'slice':
      return [node.subject, ...node.bounds];
    case 'arithmetic':
    case 'and':
    case 'or':
      return [node.left, node.right];
    case 'compare':
      return [node.left, ...node.comparisons.map(({ right }) => right)];
    case 'conditional':
      return [node.test, node.then, node.otherwise];
    case 'filter':
    case 'test':
      return [node.subject, ...argumentExpressions(node.application.args)];
    case 'call':
      return [node.callee, ...argumentExpressions(node.args)];
    default:
      return [node.subject];
  }
}

/** Declares in `scope` the variables of whatever the returned walker is shown. */
export function declarer(scope: Scope): NameWalker {
  return new NameWalker((name, use) => {
    if (use === 'read') scope.declareRead(name);
    else if (use === 'parameter') scope.declareParameter(name);
    else scope.declareWrite(name, use === 'maybe-write');
  }, false);
}

/** Whether the first use of `name`, at any depth, reads it. That is how a macro asks for `caller` or `kwargs`. */
export function readsFirst(body: Body, name: string): boolean {
  const uses: Use[] = [];
  new NameWalker((found, use) => found === name && uses.push(use), true).body(body);
  return uses[0] === 'read';
}
