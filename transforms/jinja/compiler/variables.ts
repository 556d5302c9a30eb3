import { failSyntax } from '../errors.js';
import { UNSET, type Frame } from '../runtime/frame.js';
import { BUILT_IN_GLOBALS, Namespace } from '../runtime/globals.js';
import type { Target } from '../syntax/ast.js';
import { failType } from '../values/arguments.js';
import { unpack } from '../values/iteration.js';
import type { Value } from '../values/object.js';
import { Undefined } from '../values/undefined.js';
import type { Context } from './context.js';

export type Assign = (value: Value, frame: Frame) => undefined;

function lookUpGlobal(name: string, frame: Frame): Value | typeof UNSET {
  const value = frame.render.globals.lookup(name);
  return value === undefined ? (BUILT_IN_GLOBALS.get(name) ?? UNSET) : value;
}

export function compileRead(name: string, at: number, { scope }: Context): (frame: Frame) => Value {
  const { layout, slot } = scope.declareRead(name);
  const distance = scope.layout.level - layout.level;
  return (frame) => {
    const { slots } = distance === 0 ? frame : frame.ancestor(distance);
    let value = slots[slot];
    if (value === undefined) {
      frame.at = at;
      value = slots[slot] = lookUpGlobal(name, frame);
    }
    return value === UNSET ? new Undefined(name) : value;
  };
}

export function compileAssign(target: Target, context: Context): Assign {
  const { at } = target;
  if (target.kind === 'tuple') {
    const parts = target.items.map((item) => compileAssign(item, context));
    return (value, frame) => {
      frame.at = at;
      for (const [index, item] of unpack(value, parts.length).entries()) parts[index]?.(item, frame);
    };
  }
  const { name } = target;
  if (target.kind === 'member') {
    const read = compileRead(name, at, context);
    return (value, frame) => {
      const owner = read(frame);
      frame.at = at;
      if (owner instanceof Namespace) owner.attributes.set(target.attribute, value);
      else failType(`To have an attribute set, '${name}'`, 'a namespace()', owner);
    };
  }
  const slot = context.scope.declareParameter(name);
  return (value, frame) => {
    frame.slots[slot] = value;
  };
}

/** Like `compileAssign`, for `set` and `for`, which must leave the `loop` variable alone. */
export function compileGuardedAssign(target: Target, context: Context): Assign {
  const check = (node: Target): void => {
    if (node.kind === 'tuple') node.items.forEach(check);
    else if (node.kind === 'name' && node.name === 'loop') {
      failSyntax(context.unit.source, node.at, "Cannot assign to 'loop' inside a loop.");
    }
  };
  if (context.inLoop) check(target);
  return compileAssign(target, context);
}
