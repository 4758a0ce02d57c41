import { beforeAll, describe, it } from 'vitest';
import { manifest } from './support/checkout.js';
import { expectGuarded } from './support/guarded-app.js';
import { Project } from './support/project.js';
import { DECORATORS, strictProject } from './support/tsconfig.js';

/** The first version that one alternative of a peer's range takes: `4.18.0` for the first of `^4.18 || ^5`. */
function oldest(peer: string, alternative = 0): string {
  const numbers = manifest.peerDependencies[peer].split('||')[alternative].match(/\d+/g);
  return [...numbers, 0, 0].slice(0, 3).join('.');
}

const nest = (alternative: number) =>
  `@nestjs/common@${oldest('@nestjs/common', alternative)} ` +
  `@nestjs/{core,platform-express}@${oldest('@nestjs/core', alternative)} ` +
  `reflect-metadata@${oldest('reflect-metadata')} rxjs@${oldest('rxjs')}`;

describe('the oldest versions that the peer ranges take', () => {
  // One compiler, the oldest that the manual names for `nodenext`, serves the apps in the folders below it.
  beforeAll(async () => {
    const parent = new Project('oldest');
    parent.write('package.json', {});
    await parent.run('npm install typescript@5.8 @types/node@20');
  });

  it.each([
    { name: 'Nest 11', app: 'nest', type: 'commonjs', packages: nest(0) },
    { name: 'Nest 12', app: 'nest', type: 'module', packages: nest(1) },
    { name: 'Express 4', app: 'express', type: 'module', packages: `express@${oldest('express')} @types/express@4` },
  ])('guard an app on $name', async ({ name, app, type, packages }) => {
    const project = new Project(`oldest/${name}`);
    project.write('package.json', { type });
    project.write('tsconfig.json', strictProject({ ...DECORATORS, skipLibCheck: true }));
    project.addSources('common', app);
    await project.run(`npm install --save-exact "$TARBALL" ${packages} && ../node_modules/.bin/tsc`);
    await expectGuarded(await project.serve('node dist/main.js'));
  });
});
