import { Dict, type Value } from '../../../jinja/index.js';
import type { YamlNode } from '../../files/yaml-node.js';
import { settingsIn } from '../../settings/config.js';
import { dictOf } from '../../values/conversion.js';
import { draft, type Draft } from '../draft.js';
import type { Entry } from '../properties.js';
import { choice, descriptionOf, filterIn } from './values.js';

export function draftSavedQuery(entry: Entry): Draft {
  const { yaml } = entry;
  const query = yaml.get('query_params');
  const metrics = query.get('metrics').texts();
  const outline = {
    kind: 'saved_query',
    names: [yaml.required('name')],
    weaker: settingsIn(yaml.get('config')),
  } as const;
  return draft(entry, outline, (shared) => {
    const exported = (item: YamlNode): Value => {
      const [name, own] = [item.required('name'), item.get('config')];
      const setting = (key: string): Value => own.get(key).value ?? shared.config.get(key);
      const config = dictOf({
        export_as: choice(own.get('export_as').withValue(setting('export_as')), ['table', 'view']),
        schema_name: own.get('schema_name').value ?? setting('schema') ?? shared.relation.schema,
        alias: own.get('alias').value ?? name,
        database: setting('database') ?? shared.relation.database,
      });
      return dictOf({ name, config, unrendered_config: own.value ?? new Dict() });
    };
    return {
      ...shared,
      at: yaml,
      tags: yaml.get('tags').texts(),
      references: metrics.map((name) => ({ kind: 'metric', name, packageName: undefined })),
      fields: dictOf({
        query_params: dictOf({
          metrics,
          group_by: query.get('group_by').texts(),
          where: filterIn(query.get('where')),
          order_by: query.get('order_by').texts(),
          limit: query.get('limit').value,
        }),
        exports: yaml.get('exports').items().map(exported),
        description: descriptionOf(yaml, entry),
        label: yaml.get('label').value,
        metadata: null,
      }),
    };
  });
}
