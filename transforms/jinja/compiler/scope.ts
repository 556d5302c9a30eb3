import { UNSET, type Frame, type Slot } from '../runtime/frame.js';

/** The slots of one frame. Loops and other inner scopes take theirs from the frame that they run in. */
export class Layout {
  size = 0;

  constructor(readonly level: number) {}
}

export interface Variable {
  readonly layout: Layout;
  readonly slot: number;
}

/**
 * What a variable holds when its scope is entered: a global, nothing, or the value of the variable that it hides.
 * In a block it can be a list: the first of those variables that has a value, or else a global.
 */
type Start = 'global' | 'unset' | Variable | Variable[];

/** A variable belongs to the whole scope that assigns it, so a scope is declared in full before it is compiled. */
export class Scope {
  private readonly variables = new Map<string, Variable>();
  private readonly starts: { readonly slot: number; readonly start: Start }[] = [];

  constructor(
    readonly layout: Layout,
    private readonly parent?: Scope,
    /** In a block, the scopes whose variables it sees as if they were globals, nearest first. */
    private readonly surroundings: readonly Scope[] = parent?.surroundings ?? [],
  ) {}

  /** A scope that runs in the same frame. */
  inner(): Scope {
    return new Scope(this.layout, this);
  }

  /** A scope that gets a frame of its own each time that it runs. */
  innerFunction(): Scope {
    return new Scope(new Layout(this.layout.level + 1), this);
  }

  /** The scope of a block. Unless `scoped`, it sees only the top level, or what the block around it was given. */
  block(scoped: boolean, root: Scope): Scope {
    const given = this.surroundings.length > 0 ? this.surroundings : [root];
    return new Scope(this.layout, undefined, scoped ? [this, ...given] : given);
  }

  private global(name: string): Start {
    return this.surroundings.length === 0 ? 'global' : this.surroundings.flatMap((scope) => scope.find(name) ?? []);
  }

  private find(name: string): Variable | undefined {
    return this.variables.get(name) ?? this.parent?.find(name);
  }

  /** Its value is put in the returned slot from outside, before the scope is entered. */
  declareParameter(name: string): number {
    return (this.variables.get(name) ?? this.add(name)).slot;
  }

  declareRead(name: string): Variable {
    return this.find(name) ?? this.add(name, this.global(name));
  }

  /** An assignment that may be skipped leaves a global of that name visible. */
  declareWrite(name: string, conditional: boolean): void {
    if (this.variables.has(name)) return;
    this.add(name, this.parent?.find(name) ?? (conditional ? this.global(name) : 'unset'));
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
      else frame.slots[slot] = Array.isArray(start) ? this.firstSet(start, frame) : this.read(start, frame);
    }
  }

  private read({ layout, slot }: Variable, frame: Frame): Slot {
    return frame.ancestor(this.layout.level - layout.level).slots[slot];
  }

  private firstSet(variables: readonly Variable[], frame: Frame): Slot {
    return variables.map((variable) => this.read(variable, frame)).find((held) => held !== UNSET && held !== undefined);
  }
}
