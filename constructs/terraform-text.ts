/** How CDKTF marks, inside a string, a value that only Terraform will know. */
const TOKEN = /(\$\{TfToken\[[^\]]*\]\})/;

/** Rewrites a string's own text and the tokens in it, each in its own way. */
export function mapFragments(
  text: string,
  literal: (text: string) => string,
  token: (text: string) => string = (marked) => marked,
): string {
  return text
    .split(TOKEN)
    .map((fragment, index) => (index % 2 === 0 ? literal(fragment) : token(fragment)))
    .join('');
}

/** Terraform reads every string as a template. This keeps `${` and `%{` as text, and leaves tokens to be filled in. */
export function terraformText(text: string): string {
  // A sign at the very end would join the `${` of a token that follows it, and escape it.
  return mapFragments(text, (literal) => literal.replace(/\$+(?=\{|$)|%+(?=\{)/g, (signs) => `\${"${signs}"}`));
}
