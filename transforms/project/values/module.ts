import { PyObject, type Value } from '../../jinja/index.js';

/** An object with attributes and nothing else, such as `exceptions` or a package of macros. */
export class Module extends PyObject {
  constructor(
    readonly typeName: string,
    private readonly member: (name: string) => Value | undefined,
  ) {
    super();
  }

  static of(name: string, members: Readonly<Record<string, Value>>): Module {
    return new Module(name, (member) => (Object.hasOwn(members, member) ? members[member] : undefined));
  }

  override getAttr(name: string): Value | undefined {
    return this.member(name);
  }

  override getItem(key: Value): Value | undefined {
    return typeof key === 'string' ? this.member(key) : undefined;
  }
}
