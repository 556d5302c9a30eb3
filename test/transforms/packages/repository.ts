import { execFileSync } from 'node:child_process';
import path from 'node:path';
import { scratchFolder, writeFiles, type Files } from '../../folders.js';

/** A git repository whose first commit has the tag v1. */
export function repository(files: Files, name = 'repo.git') {
  const folder = path.join(scratchFolder(), name);
  const identity = ['-c', 'user.name=Test', '-c', 'user.email=test@example.com', '-c', 'commit.gpgsign=false'];
  const git = (...args: string[]) =>
    execFileSync('git', [...identity, ...args], { cwd: folder })
      .toString()
      .trim();
  function commit(changed: Files) {
    writeFiles(folder, changed);
    git('-c', 'init.defaultBranch=main', 'init', '--quiet');
    git('add', '.');
    git('commit', '--quiet', '--message=Change');
    return git('rev-parse', 'HEAD');
  }
  const first = commit(files);
  git('tag', '--annotate', '--message=First', 'v1');
  return { folder, git, commit, first };
}
