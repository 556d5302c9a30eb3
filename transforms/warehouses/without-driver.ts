import { TerraceError } from '../diagnostics/error.js';
import type { Dialect } from './dialect.js';
import { dottedName, QUOTE_ALL } from './names.js';
import type { Warehouse } from './warehouse.js';

type Naming = Pick<Dialect, 'macroPrefixes' | 'configAliases' | 'incrementalStrategies' | 'quote' | 'identity'>;

const STATEMENTS = [
  ...(['seedType', 'temporary', 'filtered', 'within', 'limit', 'repeatedKeys', 'createSchema', 'dropSchema'] as const),
  ...([
    'createAs',
    'createTemporaryAs',
    'createEmpty',
    'keyTarget',
    'createIndex',
    'comment',
    'drop',
    'rename',
  ] as const),
  ...(['addColumn', 'dropColumn', 'retypeColumn', 'insert', 'truncate', 'deleteMatching', 'deletePartitions'] as const),
  ...(['copying', 'merge', 'startHistory', 'compareHistory', 'extendHistory', 'literal'] as const),
];

/** Enough of a warehouse to read a project for it, as a stack must. Whatever would run there is refused. */
export function withoutDriver(title: string, naming: Naming): Pick<Warehouse, 'dialect' | 'lacksDriver' | 'connect'> {
  const lacksDriver = new TerraceError('usage', `Terrace has no driver for ${title}, so it cannot run models there.`, {
    remedy: "Run them with dbt. In a stack, set 'buildModels: false' to deploy the warehouse without them.",
  });
  const refuse = (): never => {
    throw lacksDriver;
  };
  const dialect: Dialect = {
    ...naming,
    quoting: QUOTE_ALL,
    relation: (name) => dottedName(name, naming.quote),
    translateType: (type) => type,
    get staging(): never {
      return refuse();
    },
    ...(Object.fromEntries(STATEMENTS.map((name) => [name, refuse])) as Record<
      (typeof STATEMENTS)[number],
      () => never
    >),
  };
  return { dialect, lacksDriver, connect: () => Promise.reject(lacksDriver) };
}
