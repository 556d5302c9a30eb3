import { UNSET, type Frame } from '../runtime/frame.js';

/** The slots of one frame. Loops and other inner scopes take theirs from the frame that they run in. */
export class Layout {
  size = 0;

  constructor(readonly level: number) {}
}

export interface Variable {
  readonly layout: Layout;
  readonly slot: number;
}

/** What a variable holds when its scope is entered: a global, nothing, or the value of the variable that it hides. */
type Start = 'global' | 'unset' | Variable;

/** A variable belongs to the whole scope that assigns it, so a scope is declared in full before it is compiled. */
export class Scope {
  private readonly variables = new Map<string, Variable>();
  private readonly starts: { readonly slot: number; readonly start: Start }[] = [];

  constructor(
    readonly layout: Layout,
    private readonly parent?: Scope,
  ) {}

  /** A scope that runs in the same frame. */
  inner(): Scope {
    return new Scope(this.layout, this);
  }

  /** A scope that gets a frame of its own each time that it runs. */
  innerFunction(): Scope {
    return new Scope(new Layout(this.layout.level + 1), this);
  }

  private find(name: string): Variable | undefined {
    return this.variables.get(name) ?? this.parent?.find(name);
  }

  /** Its value is put in the returned slot from outside, before the scope is entered. */
  declareParameter(name: string): number {
    return (this.variables.get(name) ?? this.add(name)).slot;
  }

  declareRead(name: string): Variable {
    return this.find(name) ?? this.add(name, 'global');
  }

  /** An assignment that may be skipped leaves a global of that name visible. */
  declareWrite(name: string, conditional: boolean): void {
    if (this.variables.has(name)) return;
    this.add(name, this.parent?.find(name) ?? (conditional ? 'global' : 'unset'));
  }

  private add(name: string, start?: Start): Variable {
    const variable = { layout: this.layout, slot: this.layout.size++ };
    this.variables.set(name, variable);
    if (start) this.starts.push({ slot: variable.slot, start });
    return variable;
  }

  enter(frame: Frame): void {
    for (const { slot, start } of this.starts) {
      if (typeof start === 'string') frame.slots[slot] = start === 'unset' ? UNSET : undefined;
      else frame.slots[slot] = frame.ancestor(this.layout.level - start.layout.level).slots[start.slot];
    }
  }
}
