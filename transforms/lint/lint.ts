import type { ParsedProject } from '../compile/parse.js';
import { formatDiagnostic } from '../diagnostics/format.js';
import { positionOf, type Location } from '../diagnostics/location.js';
import { displayName, isEmpty, type Node } from '../project/manifest.js';
import type { Invocation } from '../project/templates/base-context.js';
import type { LintConfig } from './config/config.js';
import type { ConfiguredRule } from './config/rules.js';
import { Excuses } from './excuses.js';
import { placeOfNode } from './places.js';
import { inOrder, type Coverage, type ExceptedFinding, type LintFinding, type LintReport } from './report.js';
import type { Subject, Violation } from './rule.js';
import { STALE_EXCEPTION } from './rules/all.js';
import { subjectOf } from './subject.js';

const MOST_NAMED = 5;

/** Checks the `selected` nodes, less those of installed packages. */
export function lint(parsed: ParsedProject, selected: readonly Node[], config: LintConfig): LintReport {
  const { root, directory, invocation, secrets } = parsed.project;
  const subject = subjectOf(parsed, config.layers);
  const nodes = selected.filter((node) => node.packageName === root.name && !isEmpty(node));
  const excuses = new Excuses(config.exceptions, subject);
  const rules = config.rules.filter(({ severity }) => severity !== 'off');
  const findings: LintFinding[] = [];
  const excepted: ExceptedFinding[] = [];
  const coverage: Coverage[] = [];

  const finding = (rule: ConfiguredRule, { message, remedy, at }: Violation, node?: Node): LintFinding => {
    const location: Location = at ?? (node ? placeOfNode(node) : root.settings);
    const { line, column } = positionOf(location);
    return {
      rule: rule.name,
      severity: rule.severity === 'error' || invocation.fateOf(rule.name) === 'error' ? 'error' : 'warn',
      node: node?.id ?? null,
      ...{ file: location.source.path, line, column },
      ...{ message: secrets.inMessage(message), remedy: secrets.inMessage(remedy) },
    };
  };

  for (const rule of rules) {
    const isFor = scopeOf(rule, subject, invocation);
    const failing: Node[] = [];
    let total = 0;
    for (const node of nodes.filter(isFor)) {
      const violations = rule.check(node, subject);
      if (!violations) continue;
      const found = violations.map((violation) => finding(rule, violation, node));
      const reason = found.length > 0 ? excuses.reasonFor(rule.name, node) : undefined;
      if (reason !== undefined) {
        excepted.push(...found.map((each) => ({ ...each, reason })));
        continue;
      }
      total++;
      if (found.length > 0) failing.push(node);
      if (rule.measures === undefined) findings.push(...found);
    }
    if (rule.measures === undefined) continue;
    const covered = total - failing.length;
    const percent = total === 0 ? 100 : Math.floor((1000 * covered) / total) / 10;
    const measured = { rule: rule.name, covered, total, percent, minimum: rule.minimum };
    coverage.push(measured);
    if (100 * covered < rule.minimum * total) findings.push(finding(rule, shortfall(rule, measured, failing)));
  }

  const stale = rules.find(({ name }) => name === STALE_EXCEPTION);
  if (stale) findings.push(...excuses.stale(selected, rules).map((violation) => finding(stale, violation)));

  const errors = findings.filter(({ severity }) => severity === 'error').length;
  const count = (kind: Node['kind']): number => nodes.filter((node) => node.kind === kind).length;
  return {
    version: 1,
    success: errors === 0,
    preset: config.preset,
    projectDir: directory,
    summary: {
      models: count('model'),
      sources: count('source'),
      errors,
      warnings: findings.length - errors,
      excepted: excepted.length,
    },
    coverage,
    findings: inOrder(findings),
    excepted: inOrder(excepted),
  };
}

function scopeOf(
  { name, kinds, layers, written }: ConfiguredRule,
  subject: Subject,
  { log }: Invocation,
): (node: Node) => boolean {
  const ids = written.has('select') || written.has('exclude') ? subject.matching(written) : undefined;
  if (ids?.size === 0) {
    const fault = written.get('select').error(`The rule ${name} selects no node.`, "Mend its 'select', or remove it.");
    log('warn', formatDiagnostic(fault), 'NoNodesForSelectionCriteria');
  }
  return (node) =>
    kinds.includes(node.kind) &&
    (ids?.has(node.id) ?? true) &&
    (!layers || node.kind !== 'model' || layers.includes(subject.layerOf(node)?.name ?? ''));
}

function shortfall(
  { measures = '', kinds, written }: ConfiguredRule,
  coverage: Coverage,
  failing: readonly Node[],
): Violation {
  const { covered, total, percent, minimum } = coverage;
  const names = failing.map(displayName).sort();
  const more = names.length > MOST_NAMED ? ` and ${names.length - MOST_NAMED} more` : '';
  return {
    message: `${covered} of ${total} ${kinds.length === 1 ? `${kinds.join()}s` : 'nodes'} ${measures}: ${percent}%, and the minimum is ${minimum}%.`,
    remedy: `These have none: ${names.slice(0, MOST_NAMED).join(', ')}${more}.`,
    at: written.has('minimum') ? written.get('minimum') : undefined,
  };
}
