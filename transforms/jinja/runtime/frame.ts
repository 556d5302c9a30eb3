import type { SourceText } from '../../diagnostics/location.js';
import { checkText } from '../budget.js';
import { str, type Value } from '../values/object.js';
import { stored } from '../values/storage.js';
import type { DepthGauge } from './depth.js';

export interface Globals {
  /** Asked lazily, before the engine's own globals. */
  lookup(name: string): Value | undefined;
  /** When true, an attribute, item or call of an undefined value is undefined again instead of an error. */
  readonly permissive?: boolean;
}

/** What every frame of one render shares. */
export interface Render {
  readonly source: SourceText;
  readonly globals: Globals;
  readonly gauge: DepthGauge;
  autoescape: boolean;
}

/** A variable that is assigned later. It hides a global of its name until then. */
export const UNSET = Symbol('unset');

/** JavaScript's undefined marks a global that has not been looked up yet. */
export type Slot = Value | typeof UNSET | undefined;

/** One run of a template, macro or recursive loop. */
export class Frame {
  readonly slots: Slot[];
  /** The offset of what is being evaluated. One handler per frame reads it, so no expression needs its own. */
  at = 0;
  text = '';
  /** When set, output is collected here unconverted, instead of in `text`. */
  values: Value[] | undefined;

  constructor(
    readonly render: Render,
    readonly parent: Frame | undefined,
    size: number,
  ) {
    this.slots = new Array<Slot>(size);
  }

  write(value: Value): void {
    if (this.values) this.values.push(stored(value));
    else checkText((this.text += str(value)).length);
  }

  ancestor(distance: number): Frame {
    return distance === 0 || !this.parent ? this : this.parent.ancestor(distance - 1);
  }
}
