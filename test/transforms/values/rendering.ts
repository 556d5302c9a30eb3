import { TerraceError } from '../../../transforms/diagnostics/error.js';
import type { Value } from '../../../transforms/jinja/index.js';
import { PURE_FUNCTIONS } from '../../../transforms/project/templates/pure-functions.js';
import { modulesValue } from '../../../transforms/project/values/modules/modules.js';
import { render } from '../jinja/rendering.js';

const modules = modulesValue(new Date());

/** A template that prints an expression, with short names for what `modules` holds. */
export function printing(expression: string) {
  const names = ['date', 'datetime', 'time', 'timedelta', 'pytz', 're', 'itertools'];
  const used = names.filter((name) => new RegExp(`\\b${name}\\b`).test(expression));
  const settings = used.map(
    (name) => `{% set ${name} = modules.${names.indexOf(name) < 4 ? 'datetime.' : ''}${name} %}`,
  );
  return settings.join('') + (expression.startsWith('{%') ? expression : `{{ ${expression} }}`);
}

export function evaluate(expression: string, values: Record<string, Value> = {}) {
  return render(printing(expression), { ...PURE_FUNCTIONS, modules, ...values });
}

/** The output, null for a template's mistake, or undefined for what Terrace says that it does not support. */
export function outcome(expression: string, values: Record<string, Value> = {}) {
  try {
    return evaluate(expression, values);
  } catch (error) {
    if (!(error instanceof TerraceError && error.location)) throw new Error(expression, { cause: error });
    return error.message.includes('does not support') ? undefined : null;
  }
}
