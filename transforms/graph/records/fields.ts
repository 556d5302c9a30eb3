import { Dict, str, type Value } from '../../jinja/index.js';
import { deepCopy, toJson, type Json } from '../../project/values/conversion.js';

/** A record of dbt's manifest. What a user wrote stays a `Value` inside it, and undefined stands for None. */
export interface Fields {
  readonly [key: string]: Field;
}
export type Field = Value | undefined | Fields | readonly Field[];

export type JsonRecord = Readonly<Record<string, Json | undefined>>;

const isList = (field: Field): field is readonly Field[] => Array.isArray(field);
const isRecord = (field: Field): field is Fields =>
  typeof field === 'object' && field !== null && Object.getPrototypeOf(field) === Object.prototype;

/** Nothing for what is not a mapping. */
export function fieldsOf(value: Value | undefined): Record<string, Value> {
  return value instanceof Dict ? Object.fromEntries([...value.entries()].map(([key, item]) => [str(key), item])) : {};
}

/** A copy that templates may change. */
export function asDict(fields: Fields, keepsNone = true): Dict {
  const convert = (field: Field): Value =>
    isList(field) ? field.map(convert) : isRecord(field) ? asDict(field, keepsNone) : deepCopy(field ?? null);
  const dict = new Dict();
  for (const key in fields) {
    const value = convert(fields[key]);
    if (keepsNone || value !== null) dict.set(key, value);
  }
  return dict;
}

export function asJson(fields: Fields): Record<string, Json> {
  const json: Record<string, Json> = {};
  for (const key in fields) json[key] = fieldAsJson(fields[key]);
  return json;
}

function fieldAsJson(field: Field): Json {
  if (typeof field === 'string') return field;
  return isList(field) ? field.map(fieldAsJson) : isRecord(field) ? asJson(field) : toJson(field ?? null);
}
