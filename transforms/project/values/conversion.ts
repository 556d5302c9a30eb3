import { Dict, Float, PyObject, spend, str, Tuple, type Value } from '../../jinja/index.js';
import { integer } from './integer.js';

export type Json = null | boolean | number | string | readonly Json[] | { readonly [key: string]: Json };

export function dictOf(fields: Readonly<Record<string, Value>>): Dict {
  return new Dict(Object.entries(fields));
}

export function fromJson(json: Json): Value {
  if (typeof json === 'number') return Number.isInteger(json) ? integer(BigInt(json)) : new Float(json);
  if (typeof json !== 'object' || json === null) return json;
  if (Array.isArray(json)) return json.map(fromJson);
  return new Dict(Object.entries(json).map(([key, value]) => [key, fromJson(value)]));
}

/** Plain data for code that knows nothing of templates. What JSON cannot hold exactly becomes text. */
export function toJson(value: Value): Json {
  spend(2);
  if (value instanceof Float) return value.value;
  if (value instanceof Tuple) return value.items.map(toJson);
  if (Array.isArray(value)) return value.map(toJson);
  if (value instanceof Dict) return Object.fromEntries([...value.entries()].map(([k, v]) => [str(k), toJson(v)]));
  return value instanceof PyObject || typeof value === 'bigint' ? str(value) : value;
}

/** Templates can change lists and dicts, so they get their own copy of what the manifest holds. */
export function deepCopy(value: Value): Value {
  spend(1);
  if (Array.isArray(value)) return value.map(deepCopy);
  if (value instanceof Dict) return new Dict([...value.entries()].map(([key, item]) => [key, deepCopy(item)]));
  return value;
}
