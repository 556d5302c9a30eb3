/** Each rule's alternatives. `«name»` inside one stands for another rule. */
export type Grammar = Readonly<Record<string, readonly string[]>>;

const REFERENCE = /«(\w+)»/g;

/** Texts drawn from a grammar. Past `depth`, a rule takes its first alternative, which must not recurse. */
export function generate(grammar: Grammar, start: string, seed: number, count: number, depth: number): string[] {
  let state = Math.imul(seed, 0x9e3779b1) | 1;
  const below = (limit: number) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 8) % limit;
  };
  const expand = (rule: string, level: number): string => {
    const choices = grammar[rule]!;
    const isLeaf = !choices.some((choice) => choice.includes('«'));
    const choice = choices[level > depth && !isLeaf ? 0 : below(choices.length)]!;
    return choice.replace(REFERENCE, (_, inner: string) => expand(inner, level + 1));
  };
  return Array.from({ length: count }, () => expand(start, 0));
}

/** Alternatives separated by ` ¦ ` or by line breaks. */
export function oneOf(text: TemplateStringsArray): string[] {
  return text.raw[0]!.trim().split(/ ¦ |\n\s*/);
}
