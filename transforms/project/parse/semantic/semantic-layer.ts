import type { Node } from '../../manifest.js';
import type { Draft } from '../draft.js';
import { isEnabled } from '../node-index.js';
import type { Entry } from '../properties.js';
import { draftMetrics, metricOfMeasure, type DeclaredMetric } from './metrics.js';
import { draftSavedQuery } from './saved-queries.js';
import { draftModelSemantics, draftSemanticModel } from './semantic-models.js';

/** Semantic models, metrics and saved queries. They are read and put in the graph, for other tools to query. */
export function draftSemanticLayer(entries: readonly Entry[]): Draft[] {
  const drafts: Draft[] = [];
  const metrics: DeclaredMetric[] = [];
  const measures = new Map<string, Node>();
  for (const entry of entries) {
    const { section, yaml } = entry;
    if (section === 'metrics') metrics.push({ entry });
    if (section === 'saved_queries') drafts.push(draftSavedQuery(entry));
    if (section === 'semantic_models') {
      const drafted = draftSemanticModel(entry);
      drafts.push(drafted);
      for (const measure of yaml.get('measures').items()) {
        const name = measure.required('name');
        if (isEnabled(drafted.node) || !measures.has(name)) measures.set(name, drafted.node);
        if (measure.get('create_metric').flag()) metrics.push(metricOfMeasure(entry, measure, drafted.node));
      }
    }
    const drafted = section === 'models' ? draftModelSemantics(entry) : undefined;
    if (!drafted) continue;
    drafts.push(drafted);
    const home = { name: drafted.node.name, timeDimension: yaml.get('agg_time_dimension').value };
    for (const metric of yaml.get('metrics').items()) metrics.push({ entry: { ...entry, yaml: metric }, home });
  }
  return [...drafts, ...draftMetrics(metrics, measures)];
}
