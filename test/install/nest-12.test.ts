import { beforeAll, describe, it } from 'vitest';
import { expectToLoad } from './support/entry-points.js';
import { expectGuarded } from './support/guarded-app.js';
import { documentedPeers } from './support/manual.js';
import { Project } from './support/project.js';
import { DECORATORS, strictProject } from './support/tsconfig.js';

describe('Nest 12 as ESM', () => {
  const project = new Project('nest-12');
  const peers = documentedPeers()['nest-portcullis']!.map((name) => name.replace(/^@nestjs\/.*/, '$&@12'));

  beforeAll(async () => {
    project.write('package.json', { type: 'module' });
    project.write('tsconfig.json', strictProject(DECORATORS));
    project.addSources('common', 'nest');
    await project.run(`npm install "$TARBALL" ${peers.join(' ')} typescript@6 @types/node@20 && npx tsc`);
  });

  it('loads with only the documented peers', () => expectToLoad(project, 'nest-portcullis'));

  it('guards its routes', async () => {
    await project.run('npm install @nestjs/platform-express@12');
    await expectGuarded(await project.serve('node dist/main.js'));
  });
});
