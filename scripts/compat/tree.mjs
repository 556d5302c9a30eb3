import * as fs from 'node:fs';
import path from 'node:path';

const NEVER_COPIED = ['.git', 'node_modules', '.venv', '__pycache__', 'partial_parse.msgpack'];

/**
 * @param {string} folder
 * @param {string} file
 * @returns {boolean}
 */
export function holds(folder, file) {
  return path.relative(folder, file).split(path.sep)[0] !== '..';
}

/**
 * Copies some entries of a folder. A link among them stays a link, to the copy; any other link becomes what it points
 * to, so that nothing can be written through it.
 * @param {string} from
 * @param {string} to
 * @param {{ entries?: string[], except?: string[] }} [options] absolute paths
 */
export function copyTree(from, to, { entries = [from], except = [] } = {}) {
  /** @type {(source: string, copy: string) => void} */
  const visit = (source, copy) => {
    if (NEVER_COPIED.includes(path.basename(source)) || except.includes(source) || !fs.existsSync(source)) return;
    const real = fs.realpathSync(source);
    fs.mkdirSync(path.dirname(copy), { recursive: true });
    if (fs.lstatSync(source).isSymbolicLink()) {
      if (!entries.some((entry) => holds(entry, real))) {
        if (holds(real, source)) throw new Error(`${source} links to a folder above it. List that under 'include'.`);
        return visit(real, copy);
      }
      fs.rmSync(copy, { force: true });
      fs.symlinkSync(path.relative(path.dirname(copy), path.join(to, path.relative(from, real))) || '.', copy);
    } else if (fs.statSync(source).isDirectory()) {
      fs.mkdirSync(copy, { recursive: true });
      for (const name of fs.readdirSync(source)) visit(path.join(source, name), path.join(copy, name));
    } else {
      fs.copyFileSync(source, copy, fs.constants.COPYFILE_FICLONE);
    }
  };
  for (const entry of entries) visit(entry, path.join(to, path.relative(from, entry)));
}

/**
 * @param {import('node:crypto').Hash} hash
 * @param {string} folder
 */
export function hashTree(hash, folder) {
  for (const name of fs.readdirSync(folder).sort()) {
    const file = path.join(folder, name);
    const entry = fs.lstatSync(file);
    hash.update(`${name}\0`);
    if (entry.isDirectory()) hashTree(hash, file);
    else hash.update(entry.isSymbolicLink() ? fs.readlinkSync(file) : fs.readFileSync(file));
    hash.update('\0');
  }
}
