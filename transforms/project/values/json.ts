import { messageOf, TerraceError } from '../../diagnostics/error.js';
import { Dict, Float, type Value } from '../../jinja/index.js';
import { integer } from './integer.js';

const STRING_OR_NUMBER = /"(?:[^"\\]|\\.)*"|-?\d[\d.eE+-]*|NaN|-?Infinity/g;

/** Python's `json.loads`: `1.0` stays a float, long integers keep their digits and keys keep their order. */
export function parseJson(text: string): Value {
  try {
    JSON.parse(text.replace(STRING_OR_NUMBER, (token) => (/^(NaN|-?Infinity)$/.test(token) ? 'null' : token)));
  } catch (error) {
    throw new TerraceError('template', `This is not valid JSON: ${messageOf(error)}`);
  }
  // JSON.parse would lose all three, so strings and numbers go through it as text with a letter for their type.
  const tagged = text.replace(STRING_OR_NUMBER, (token) => (token[0] === '"' ? `"s${token.slice(1)}` : `"n${token}"`));
  return untag(JSON.parse(tagged));
}

function untag(json: unknown): Value {
  if (typeof json === 'string') {
    const text = json.slice(1);
    if (json[0] === 's') return text;
    return /[.eEIN]/.test(text) ? new Float(Number(text)) : integer(BigInt(text));
  }
  if (Array.isArray(json)) return json.map(untag);
  if (typeof json !== 'object' || json === null) return json as boolean | null;
  return new Dict(Object.entries(json).map(([key, value]) => [untag(key), untag(value)]));
}
