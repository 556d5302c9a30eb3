import { existsSync, realpathSync } from 'node:fs';
import path from 'node:path';
import { App, Manifest, TerraformStack } from 'cdktf';
import type { Construct } from 'constructs';

/** Terrace's own folder, whether it is a checkout or installed in an app. */
export const PACKAGE_ROOT = path.dirname(require.resolve('cdktf-terrace/package.json'));

/** `..` climbs out of where a link leads, so a relative path holds only between real ones. */
function real(file: string): string {
  const absolute = path.resolve(file);
  return existsSync(absolute)
    ? realpathSync(absolute)
    : path.join(real(path.dirname(absolute)), path.basename(absolute));
}

/** The way from a folder to a file. Synthesized files hold only such paths, so that they work in any checkout. */
export function relativePath(from: string, to: string): string {
  return path.relative(real(from), real(to)).split(path.sep).join('/') || '.';
}

/** The way to a file from the folder in which Terraform runs this construct's stack. */
export function pathFromStack(construct: Construct, file: string): string {
  const folder = path.join(App.of(construct).outdir, Manifest.stacksFolder, TerraformStack.of(construct).node.id);
  return relativePath(folder, file);
}
