// Answers every fetch in this process, so that nothing leaves it: a release whose hash is right, signed by a stranger.
import { createHash } from 'node:crypto';
import { createRequire } from 'node:module';
import path from 'node:path';

const archive = 'not Terraform';
let hashes = '';

globalThis.fetch = async (url) => {
  if (url.endsWith('.zip')) {
    hashes = `${createHash('sha256').update(archive).digest('hex')}  ${path.basename(url)}\n`;
    return new Response(archive);
  }
  if (!url.endsWith('.sig')) return new Response(hashes);
  const openpgp = createRequire(path.resolve('scripts/terraform/package.json'))('openpgp');
  const { privateKey } = await openpgp.generateKey({ userIDs: [{ name: 'test' }], format: 'object' });
  const message = await openpgp.createMessage({ binary: Buffer.from(hashes) });
  return new Response(await openpgp.sign({ message, signingKeys: privateKey, detached: true, format: 'binary' }));
};
