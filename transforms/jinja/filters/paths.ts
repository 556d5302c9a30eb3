import { spend, spendOnText } from '../budget.js';
import { getItem } from '../runtime/access.js';
import { isAbsent, type Optional } from '../values/arguments.js';
import { like } from '../values/markup.js';
import { narrow } from '../values/number.js';
import { textOf, type Value } from '../values/object.js';
import { Undefined } from '../values/undefined.js';
import { flag, type Site } from './filter.js';

export type Getter = (item: Value) => Value;

/** Follows an `attribute` argument such as 'config.tags.0'. Without one, it gives the item itself. */
export function pathGetter({ render }: Site, attribute: Optional, fallback?: Optional): Getter {
  if (isAbsent(attribute)) return (item) => item;
  const names = textOf(attribute)?.split('.');
  const steps: Value[] = names?.map((name) => (/^\d+$/.test(name) ? narrow(BigInt(name)) : name)) ?? [attribute];
  return (item) => {
    spend(steps.length);
    let value = item;
    for (const step of steps) {
      value = getItem(value, step, render.globals.permissive);
      if (value instanceof Undefined && !isAbsent(fallback)) value = fallback;
    }
    return value;
  };
}

/** The key to compare an item by. Strings ignore case unless asked not to. */
export function comparisonKey(getter: Getter, caseSensitive: Optional): Getter {
  if (flag(caseSensitive)) return getter;
  return (item) => {
    const key = getter(item);
    const text = textOf(key);
    spendOnText(text?.length ?? 0);
    return text === undefined ? key : like(key, text.toLowerCase());
  };
}
