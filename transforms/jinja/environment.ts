import type { SourceText } from '../diagnostics/location.js';
import { andThen, type Code } from './compiler/code.js';
import type { Context } from './compiler/context.js';
import { compileExpression } from './compiler/expressions.js';
import { compileMacro } from './compiler/macros.js';
import { Layout, Scope } from './compiler/scope.js';
import { compileBody, compileScoped } from './compiler/statements.js';
import { locate } from './errors.js';
import { Library } from './filters/library.js';
import { DepthGauge } from './runtime/depth.js';
import { Frame, type Globals, type Render } from './runtime/frame.js';
import { Macro } from './runtime/macro.js';
import type { Span } from './syntax/ast.js';
import type { Block } from './syntax/blocks.js';
import { Cursor } from './syntax/cursor.js';
import { parseExpression } from './syntax/expressions.js';
import { tokenizeExpression, tokenizeTemplate } from './syntax/lexer.js';
import { parseMacroBlock, parseTemplate } from './syntax/statements.js';
import type { Task } from './task.js';
import type { Callable } from './values/callable.js';
import type { Value } from './values/object.js';

export interface Mentions {
  /** Every variable name, attribute name and string literal in the code. */
  readonly mentions: ReadonlySet<string>;
}

export interface Template extends Mentions {
  render(globals: Globals): Task<string>;
  /** Each top-level output (a run of text or the value of a `{{ }}`), unconverted. */
  renderValues(globals: Globals): Task<Value[]>;
}

export interface Expression {
  evaluate(globals: Globals): Task<Value>;
}

export interface MacroDefinition extends Mentions {
  readonly name: string;
  readonly parameters: readonly string[];
  /** The macro with its free names looked up in `globals`, its own name too. */
  bind(globals: Globals): Callable;
}

export interface EnvironmentOptions {
  /** Filters to add to the built-in ones. */
  readonly filters?: Readonly<Record<string, (value: Value) => Value>>;
}

/** Compiles templates. What it returns holds no state of a render, and can be used by many at once. */
export class Environment {
  private readonly library: Library;
  private readonly gauge = new DepthGauge();

  constructor(options: EnvironmentOptions = {}) {
    this.library = new Library(options.filters ?? {});
  }

  template(source: SourceText, span: Span = { start: 0, end: source.text.length }): Template {
    return this.compile(new Cursor(source, tokenizeTemplate(source, span)), (cursor, context) => {
      const body = compileScoped(parseTemplate(cursor), context);
      const text = andThen(body, (_, frame) => frame.text);
      const values = andThen(body, (_, frame) => frame.values ?? []);
      return {
        mentions: cursor.mentions,
        render: (globals) => this.run(text, context, globals),
        renderValues: (globals) => this.run(values, context, globals, []),
      };
    });
  }

  expression(source: SourceText): Expression {
    return this.compile(new Cursor(source, tokenizeExpression(source)), (cursor, context) => {
      const node = parseExpression(cursor);
      if (cursor.current.kind !== 'end') cursor.unexpected('the end of the expression');
      const code = compileExpression(node, context);
      return { evaluate: (globals) => this.run(code, context, globals) };
    });
  }

  /** Checks a block's grammar, and gives the names of its parameters. A fault such as an unknown filter is left for `macro` to find. */
  parameters(source: SourceText, block: Block): string[] {
    const { parameters } = this.compile(new Cursor(source, tokenizeTemplate(source, block.whole)), parseMacroBlock);
    return parameters.map(({ name }) => name);
  }

  /** Compiles a scanned block as a macro, whatever its tag. */
  macro(source: SourceText, block: Block): MacroDefinition {
    return this.compile(new Cursor(source, tokenizeTemplate(source, block.whole)), (cursor, context) => {
      const code = compileMacro(parseMacroBlock(cursor), context);
      return {
        name: code.name,
        parameters: code.parameters,
        mentions: cursor.mentions,
        bind: (globals) => new Macro(code, this.startRender(source, globals)),
      };
    });
  }

  private compile<T>(cursor: Cursor, build: (cursor: Cursor, context: Context) => T): T {
    const { source, mentions, current } = cursor;
    const scope = new Scope(new Layout(0));
    const blockNames = new Set<string>();
    const unit = { source, library: this.library, mentions, rootScope: scope, blockNames, compileBody, compileScoped };
    const flags = { conditional: false, canJump: false, inLoop: false, loopWaits: false, autoescape: false };
    try {
      return build(cursor, { unit, scope, ...flags });
    } catch (error) {
      throw locate(error, source, current.at);
    }
  }

  private startRender(source: SourceText, globals: Globals): Render {
    return { source, globals, gauge: this.gauge, autoescape: false };
  }

  private *run<T>(code: Code<T>, { unit, scope }: Context, globals: Globals, values?: Value[]): Task<T> {
    const frame = new Frame(this.startRender(unit.source, globals), undefined, scope.layout.size);
    frame.values = values;
    try {
      return code.waits ? yield* this.gauge.measure(code.run(frame)) : code.run(frame);
    } catch (error) {
      throw locate(error, unit.source, frame.at);
    }
  }
}
