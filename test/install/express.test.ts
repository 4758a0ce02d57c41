import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { expectToLoad } from './support/entry-points.js';
import { expectGuarded } from './support/guarded-app.js';
import { documentedPeers } from './support/manual.js';
import { Project } from './support/project.js';
import { strictProject } from './support/tsconfig.js';

const TOOLS = 'typescript@6 @types/node@20 @types/express@5';
const peers = documentedPeers()['nest-portcullis/express']!.join(' ');

describe.each([
  ['git URL', `NODE_ENV=production npm install "$GIT_URL" ${peers} ${TOOLS}`],
  ['tarball', `npm install --ignore-scripts "$TARBALL" ${peers} ${TOOLS}`],
])('Express without Nest, from the %s', (source, install) => {
  const project = new Project(`express from the ${source}`);

  beforeAll(async () => {
    project.write('package.json', { type: 'module' });
    project.write('tsconfig.json', strictProject());
    project.addSources('common', 'express');
    await project.run(`${install} && npx tsc`);
  });

  it('loads, with no Nest installed', async () => {
    expect(existsSync(join(project.folder, 'node_modules/@nestjs'))).toBe(false);
    await expectToLoad(project, 'nest-portcullis/express');
  });

  it('guards its routes', async () => expectGuarded(await project.serve('node dist/main.js')));

  // So what the other apps show of the tarball also holds of a git URL, which would be built anew for each of them.
  it('has the very files of the tarball, and the command', async () => {
    await project.unpackTarball();
    expect(await project.run('diff -r -x node_modules package node_modules/nest-portcullis')).toBe('');
    expect(await project.run('npx portcullis --help')).toContain('Usage: portcullis');
  });
});
