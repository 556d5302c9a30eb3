import { didYouMean } from '../../diagnostics/suggest.js';
import type { Value } from '../values/object.js';
import { filter, type Filter, type FilterLibrary } from './filter.js';
import { NUMBER_FILTERS } from './numbers.js';
import { ORDERING_FILTERS } from './ordering.js';
import { SELECTION_FILTERS } from './selection.js';
import { SEQUENCE_FILTERS } from './sequences.js';
import { TESTS } from './tests.js';
import { TEXT_FILTERS } from './text.js';
import { WEB_FILTERS } from './web.js';

/** The built-in filters and tests, and the filters that a host adds. */
export class Library implements FilterLibrary {
  private readonly tables: Readonly<Record<'filter' | 'test', ReadonlyMap<string, Filter>>>;

  constructor(extra: Readonly<Record<string, (value: Value) => Value>>) {
    const groups = [NUMBER_FILTERS, ORDERING_FILTERS, SELECTION_FILTERS, SEQUENCE_FILTERS, TEXT_FILTERS, WEB_FILTERS];
    const filters = new Map(groups.flatMap((group) => Object.entries(group)));
    for (const [name, body] of Object.entries(extra)) filters.set(name, filter([], body));
    this.tables = { filter: filters, test: new Map(Object.entries(TESTS)) };
  }

  find(kind: 'filter' | 'test', name: string): Filter | undefined {
    return this.tables[kind].get(name);
  }

  unknown(kind: 'filter' | 'test', name: string): [string, string | undefined] {
    return [`Unknown ${kind} '${name}'.`, didYouMean(name, this.tables[kind].keys())];
  }
}
