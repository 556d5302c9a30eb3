import { fail } from '../errors.js';
import { PyObject, type Value } from './object.js';

/** Prints as nothing, is false and empty, and fails when it is used in any other way. */
export class Undefined extends PyObject {
  readonly typeName = 'Undefined';

  /** `reason` is the message to fail with, when there is more to say than the name. */
  constructor(
    readonly name: string,
    private readonly reason?: string,
  ) {
    super();
  }

  fail(): never {
    return fail(this.reason ?? `'${this.name}' is undefined.`);
  }

  override iterate(): Iterable<Value> {
    return [];
  }

  override size(): number {
    return 0;
  }

  override str(): string {
    return '';
  }

  override repr(): string {
    return 'Undefined';
  }

  override equals(other: Value): boolean {
    return other instanceof Undefined;
  }

  override compare(): never {
    return this.fail();
  }

  override hashKey(): string {
    return 'Undefined';
  }

  override operate(): never {
    return this.fail();
  }
}

/** For a value that is about to be refused: being undefined is the more useful thing to report. */
export function failIfUndefined(value: Value | undefined): void {
  if (value instanceof Undefined) value.fail();
}
