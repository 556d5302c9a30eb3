import { fail } from '../errors.js';
import type { Task } from '../task.js';
import { failKeyword, failTooMany, type Kwargs } from '../values/arguments.js';
import { Callable } from '../values/callable.js';
import { Dict } from '../values/dict.js';
import type { Value } from '../values/object.js';
import { Tuple } from '../values/tuple.js';
import { Undefined } from '../values/undefined.js';
import { Frame, UNSET, type Render } from './frame.js';

/** A compiled macro. Its parameters have the first slots of its frame. */
export interface MacroCode {
  readonly name: string;
  /** The body of a call block. */
  readonly anonymous: boolean;
  readonly parameters: readonly string[];
  readonly frameSize: number;
  /** A macro accepts each of these only if its body reads it. */
  readonly callerSlot: number | undefined;
  readonly kwargsSlot: number | undefined;
  readonly varargsSlot: number | undefined;
  readonly run: (frame: Frame) => Task<Value>;
}

export class Macro extends Callable {
  override readonly typeName = 'Macro';
  override readonly macroName: string;

  /** Without an `enclosing` frame, the macro serves many renders and each call gets its own copy of `render`. */
  constructor(
    private readonly code: MacroCode,
    private readonly render: Render,
    private readonly enclosing?: Frame,
  ) {
    super();
    this.macroName = code.name;
  }

  call(args: readonly Value[], kwargs: Kwargs): Task<Value> {
    const { code, render, enclosing } = this;
    const { name, parameters, varargsSlot, callerSlot, kwargsSlot } = code;
    const frame = new Frame(enclosing ? render : { ...render }, enclosing, code.frameSize);
    const { slots } = frame;
    for (let index = 0; index < parameters.length; index++) slots[index] = index < args.length ? args[index] : UNSET;

    if (varargsSlot !== undefined) slots[varargsSlot] = new Tuple(args.slice(parameters.length));
    else if (args.length > parameters.length) failTooMany(name, parameters.length, args.length);

    if (callerSlot !== undefined) {
      slots[callerSlot] = kwargs.get('caller') ?? new Undefined('caller', `${name}() was not called by a call block.`);
    }
    const extra = kwargsSlot === undefined ? undefined : (slots[kwargsSlot] = new Dict());
    for (const [keyword, value] of kwargs) {
      const index = parameters.indexOf(keyword, args.length);
      if (index >= 0) slots[index] = value;
      else if (keyword === 'caller' && callerSlot !== undefined) continue;
      else if (extra) extra.set(keyword, value);
      else if (keyword === 'caller') fail(`${name}() cannot be used in a call block, because it never uses caller().`);
      else failKeyword(name, keyword, parameters);
    }
    return render.gauge.measure(code.run(frame));
  }

  override getAttr(name: string): Value | undefined {
    const { code } = this;
    if (name === 'name') return code.anonymous ? null : code.name;
    if (name === 'arguments') return new Tuple(code.parameters);
    if (name === 'catch_kwargs') return code.kwargsSlot !== undefined;
    if (name === 'catch_varargs') return code.varargsSlot !== undefined;
    if (name === 'explicit_caller') return code.parameters.includes('caller');
    return name === 'caller' ? code.callerSlot !== undefined || code.parameters.includes(name) : undefined;
  }

  override repr(): string {
    return this.code.anonymous ? '<Macro anonymous>' : `<Macro '${this.code.name}'>`;
  }
}
