import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import type { BackendFact, ProjectFact } from '../constructs/fact-types.js';
import { STAND_IN } from '../constructs/setting-text.js';
import { parseProject } from '../transforms/compile/parse.js';
import { secretMask, type Env } from '../transforms/diagnostics/secrets.js';
import { SessionPool } from '../transforms/warehouses/session-pool.js';
import { choose, synthesize, type StackFacts, type Workplace } from './app.js';
import { openState, tryWarehouse, urlOf } from './clouds.js';
import { attempt, type Finding } from './findings.js';
import { lockFindings } from './locks.js';
import { toolFindings } from './tools.js';

export interface Section {
  readonly title: string;
  readonly findings: readonly Finding[];
}

/** Checks what a deploy of the named environments or stacks needs. It changes nothing. */
export async function* examine(names: readonly string[], place: Workplace): AsyncGenerator<Section> {
  const outdir = mkdtempSync(path.join(tmpdir(), 'terrace-doctor-'));
  let all: readonly StackFacts[];
  try {
    all = (await synthesize(place, outdir)).stacks;
  } catch (error) {
    // A synth runs Terraform too, so a missing tool may be the cause.
    yield { title: 'Tools', findings: await toolFindings([], place) };
    throw error;
  } finally {
    rmSync(outdir, { recursive: true, force: true });
  }
  const stacks = choose(all, names);
  yield { title: 'Tools', findings: await toolFindings(stacks, place) };

  // A placeholder's bucket may be a stranger's, so nothing is asked about it.
  const refusals = stacks.flatMap((stack): Finding[] => {
    const refusal = stack.one('environment')?.refusal;
    return refusal ? [{ status: 'fail', subject: stack.name, remedy: `${refusal}.` }] : [];
  });
  if (refusals.length > 0) yield { title: 'Placeholders', findings: refusals };
  const ready = stacks.filter((stack) => !stack.one('environment')?.refusal);

  const byBucket = new Map<string, [string, BackendFact][]>();
  for (const stack of ready) {
    const backend = stack.one('backend');
    if (backend)
      byBucket.set(urlOf(backend.state), [...(byBucket.get(urlOf(backend.state)) ?? []), [stack.name, backend]]);
  }
  for (const [url, backends] of byBucket)
    yield { title: `State in ${url}`, findings: await stateFindings(backends, place.env) };

  for (const stack of ready) {
    const findings = await warehouseFindings(stack, place.env);
    if (findings.length > 0) yield { title: `Warehouse of ${stack.name}`, findings };
  }
}

async function stateFindings(backends: readonly [string, BackendFact][], env: Env): Promise<Finding[]> {
  const state = backends[0]?.[1].state;
  if (!state) return [];
  const opening = openState(state, env);
  const credentials = await attempt('credentials', async () => (await opening).checkCredentials());
  if (credentials.status !== 'ok') return [credentials];
  const live = await opening;
  const findings = await live.findings();
  // The first is about the bucket itself.
  if (findings[0]?.status !== 'ok') return [credentials, ...findings];
  const ofStacks = backends.map(async ([stack, { key }]) => {
    const checksum = await attempt(`checksum of ${stack}`, () => live.checkChecksum?.(key));
    return [...(await lockFindings(live, stack, key)), ...(checksum.status === 'ok' ? [] : [checksum])];
  });
  return [credentials, ...findings, ...(await Promise.all(ofStacks)).flat()];
}

async function warehouseFindings(stack: StackFacts, env: Env): Promise<Finding[]> {
  const findings: Finding[] = [];
  const deploy = `If it is not deployed yet, run: npx cdktf deploy ${stack.name}`;
  for (const fact of [...stack.all('bigquery'), ...stack.all('redshift')]) {
    findings.push(await attempt('connection', () => tryWarehouse(fact, env), deploy));
  }
  for (const fact of stack.all('project')) findings.push(await projectFinding(fact, env));
  return findings;
}

async function projectFinding({ options }: ProjectFact, env: Env): Promise<Finding> {
  const finding = await attempt(
    'runner',
    async () => {
      const { target, secrets } = parseProject(
        { ...options, env: { ...env, ...options.env } },
        { name: 'debug', log: () => undefined },
      ).project;
      const { warehouse } = target;
      if (options.connection?.includes(STAND_IN)) return undefined;
      const pool = new SessionPool(warehouse, 'read');
      try {
        await pool.use(async (session) => (await session()).query('select 1')).finally(() => pool.close());
      } catch (error) {
        throw secrets.conceal(error);
      }
      return secrets.inMessage(`it connects to the ${warehouse.type} database ${warehouse.database}`);
    },
    "Check the project's target.",
  );
  if (finding.detail !== undefined) return { ...finding, detail: secretMask(env)(finding.detail) };
  return { ...finding, status: 'warn', detail: 'Its connection is not known until the apply, so it was not tried.' };
}
