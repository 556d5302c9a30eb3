import { createServer, type IncomingMessage, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { gzipSync } from 'node:zlib';
import { Header } from 'tar';
import { onTestFinished } from 'vitest';

export interface Member {
  path: string;
  text?: string;
  type?: Header['type'];
  linkpath?: string;
}

/** Written header by header, as a tar program would not write some of them. */
export function archive(members: Member[]) {
  const blocks = members.flatMap(({ text = '', type = 'File', ...member }) => {
    const body = Buffer.from(text);
    const header = new Header({ ...member, type, size: body.length, mode: 0o755, mtime: new Date(0) });
    header.encode();
    return [header.block!, body, Buffer.alloc(-body.length & 511)];
  });
  return gzipSync(Buffer.concat([...blocks, Buffer.alloc(1024)]));
}

export const packageArchive = (top: string, files: Record<string, string>) =>
  archive([
    { path: `${top}/`, type: 'Directory' },
    ...Object.entries(files).map(([name, text]) => ({ path: `${top}/${name}`, text })),
  ]);

export async function serve(listener: RequestListener) {
  const server = createServer(listener);
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

type Versions = Record<string, { packages?: object[]; require_dbt_version?: string | string[] }>;

/** A package hub on loopback. Each package has one model, named after it, that selects its version. */
export async function startHub(packages: Record<string, Versions> = {}) {
  const routes = new Map<string, Buffer | string | RequestListener>();
  const requests: IncomingMessage[] = [];
  const url = await serve((request, response) => {
    requests.push(request);
    const route = routes.get(new URL(request.url!, url).pathname);
    if (typeof route === 'function') route(request, response);
    else response.writeHead(route === undefined ? 404 : 200).end(route);
  });
  const ids = new Set<string>();
  function publish(id: string, versions: Versions, more = {}) {
    const [namespace, name] = id.split('/');
    const entries = Object.entries(versions).map(([version, details]) => {
      const files = { 'dbt_project.yml': `name: ${name}`, [`models/${name}.sql`]: `select '${version}' as version` };
      routes.set(`/${id}/${version}`, packageArchive(`${name}-${version}`, files));
      const downloads = { tarball: `${url}/${id}/${version}`, format: 'tgz' };
      return [version, { id: `${id}/${version}`, name, version, packages: [], downloads, ...details }];
    });
    const latest = Object.keys(versions).at(-1);
    const listing = { name, namespace, latest, versions: Object.fromEntries(entries), ...more };
    routes.set(`/api/v1/${id}.json`, JSON.stringify(listing));
    routes.set('/api/v1/index.json', JSON.stringify([...ids.add(id)]));
  }
  for (const [id, versions] of Object.entries(packages)) publish(id, versions);
  // Git may open local repositories only.
  const env = {
    DBT_PACKAGE_HUB_URL: `${url}/`,
    GIT_ALLOW_PROTOCOL: 'file',
    NO_PROXY: '127.0.0.1',
    PATH: process.env.PATH!,
  };
  return { url, env, routes, requests, publish };
}
