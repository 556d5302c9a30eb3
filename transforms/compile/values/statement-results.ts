import { fn, PyObject, str, toList, Tuple, type Dict, type Value } from '../../jinja/index.js';
import type { Members } from '../../project/templates/base-context.js';
import { dictOf } from '../../project/values/conversion.js';

/** What the warehouse said of a statement. */
export class Response extends PyObject {
  readonly typeName = 'AdapterResponse';
  readonly fields: Dict;

  constructor(
    private readonly message: Value = 'OK',
    code: Value = null,
    rows: Value = null,
  ) {
    super();
    this.fields = dictOf({ _message: message, code, rows_affected: rows, query_id: null });
  }

  override getAttr(name: string): Value | undefined {
    return name === 'to_dict' ? fn(name, ['omit_none?'], () => this.fields) : this.fields.get(name);
  }

  override str(): string {
    return str(this.message);
  }
}

/** `store_result` and its kin, over one node's results. */
export function resultFunctions(results: Map<string, Dict>): Members {
  const store = (name: Value, response: Value, table: Value): string => {
    const data = table === null ? [] : toList(table).map((row) => new Tuple(toList(row)));
    results.set(str(name), dictOf({ response, data, table }));
    return '';
  };
  return {
    store_result: fn('store_result', ['name', 'response', 'agate_table?'], (name = '', response = null, table = null) =>
      store(name, response, table),
    ),
    store_raw_result: fn(
      'store_raw_result',
      ['name', 'message?', 'code?', 'rows_affected?', 'agate_table?'],
      (name = '', message = null, code = null, rows = null, table = null) =>
        store(name, new Response(message, code, rows), table),
    ),
    load_result: fn('load_result', ['name'], (name = '') => results.get(str(name)) ?? null),
  };
}
