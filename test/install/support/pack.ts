import { cpSync, existsSync, mkdirSync, mkdtempSync, realpathSync, symlinkSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { TestProject } from 'vitest/node';
import { CHECKOUT, manifest } from './checkout.js';
import { Shell } from './shell.js';

declare module 'vitest' {
  interface ProvidedContext {
    /** A temporary folder that holds all that the tests make. */
    workspace: string;
    /** A git repository whose one commit is the working tree. */
    repository: string;
    tarball: string;
  }
}

/** Packs a copy of the working tree, since `prepare` would wipe the checkout's own `dist`. */
export default async function pack({ provide }: TestProject) {
  const workspace = realpathSync(mkdtempSync(join(tmpdir(), 'portcullis-install-')));
  const removeWorkspace = () => rm(workspace, { recursive: true, force: true });
  const repository = join(workspace, 'repository');
  try {
    await copyWorkingTree(repository);
    const shell = new Shell(repository, { TMPDIR: workspace });
    await shell.run(`
      git init --quiet
      git add --all
      git -c user.name=test -c user.email=test@example.com -c commit.gpgSign=false commit --quiet --no-verify -m test`);
    symlinkSync(join(CHECKOUT, 'node_modules'), join(repository, 'node_modules'));
    await shell.run('npm pack --pack-destination ..');
  } catch (error) {
    await removeWorkspace();
    throw error;
  }
  provide('workspace', workspace);
  provide('repository', repository);
  provide('tarball', join(workspace, `${manifest.name}-${manifest.version}.tgz`));
  return removeWorkspace;
}

async function copyWorkingTree(target: string) {
  const listed = await new Shell(CHECKOUT, {}).run(
    'git ls-files -z --cached --others --exclude-standard --exclude node_modules',
  );
  mkdirSync(target);
  for (const path of listed.split('\0').filter(Boolean)) {
    // A deleted file is listed until its removal is staged.
    if (existsSync(join(CHECKOUT, path))) cpSync(join(CHECKOUT, path), join(target, path));
  }
}
