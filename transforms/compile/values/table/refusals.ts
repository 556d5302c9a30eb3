import { unsupported } from '../../../diagnostics/unsupported.js';
import { variadicFn, type Value } from '../../../jinja/index.js';

const WITH_FILES = /^((to|from)_(csv|json)|from_fixed|(bar|column|line)_chart|scatterplot)$/;
const LACKING =
  /^(aggregate|bins|compute|(de)?normalize|from_object|having|homogenize|join|merge|pivot|print_(bars|html))$/;

/** The methods of agate that Terrace lacks. Each fails when it is called. */
export function refusal(name: string): Value | undefined {
  if (!WITH_FILES.test(name) && !LACKING.test(name)) return undefined;
  return variadicFn(name, () => {
    const remedy = WITH_FILES.test(name)
      ? 'Templates cannot reach files. Use print_csv() or print_json(), or copy the rows to a file in SQL.'
      : 'Do this in the query instead.';
    throw unsupported(`${name}() on a result table`, undefined, remedy);
  });
}
