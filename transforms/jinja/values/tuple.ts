import { joinText } from '../budget.js';
import { hashText } from './hash.js';
import { intOf } from './number.js';
import { equalItems, PyObject, reprItems, type Value } from './object.js';
import { orderItems } from './order.js';

export class Tuple extends PyObject {
  readonly typeName: string = 'tuple';

  constructor(readonly items: readonly Value[]) {
    super();
  }

  override getItem(key: Value): Value | undefined {
    return itemAt(this.items, key);
  }

  override iterate(): Iterable<Value> {
    return this.items;
  }

  override contents(): Iterable<Value> {
    return this.items;
  }

  override size(): number {
    return this.items.length;
  }

  override repr(): string {
    return this.reprInside([]);
  }

  override reprInside(enclosing: readonly Value[]): string {
    if (enclosing.includes(this)) return '(...)';
    return `(${reprItems(this.items, [...enclosing, this])}${this.items.length === 1 ? ',' : ''})`;
  }

  override equals(other: Value): boolean {
    return other instanceof Tuple && equalItems(this.items, other.items);
  }

  override compare(other: Value): number | undefined {
    return other instanceof Tuple ? orderItems(this.items, other.items) : undefined;
  }

  override hashKey(): string {
    return `(${joinText(this.items, hashText, ',')})`;
  }
}

/** Negative indexes count from the end. */
export function itemAt(items: string | readonly Value[], key: Value): Value | undefined {
  const index = intOf(key);
  return typeof index === 'number' ? items.at(index) : undefined;
}
