import { Callable, fail, PyObject, type Kwargs, type Task, type Value } from '../../jinja/index.js';

/** A class as a template holds it: called, it makes an instance, and its attributes are class methods and constants. */
export class PythonClass extends Callable {
  override readonly typeName = 'type';

  constructor(
    private readonly name: string,
    private readonly construct: Callable,
    private readonly members: Readonly<Record<string, Value>> = {},
    /** Any instance, to tell which methods can be called through the class, as in `date.strftime(day, '%Y')`. */
    private readonly example?: { getAttr(name: string): Value | undefined },
  ) {
    super();
  }

  call(args: readonly Value[], kwargs: Kwargs): Task<Value> {
    return this.construct.call(args, kwargs);
  }

  override getAttr(name: string): Value | undefined {
    if (Object.hasOwn(this.members, name)) return this.members[name];
    return this.example?.getAttr(name) instanceof Callable ? new UnboundMethod(name, this.name) : undefined;
  }

  override repr(): string {
    return `<class '${this.name}'>`;
  }
}

class UnboundMethod extends Callable {
  constructor(
    private readonly name: string,
    private readonly owner: string,
  ) {
    super();
  }

  call([self, ...args]: readonly Value[], kwargs: Kwargs): Task<Value> {
    const bound = self instanceof PyObject ? self.getAttr(this.name) : undefined;
    if (bound instanceof Callable) return bound.call(args, kwargs);
    return fail(`The first argument of ${this.name}() must be a ${this.owner}.`);
  }
}
