import { beforeAll, describe, expect, it } from 'vitest';
import { ENTRY_POINTS } from './support/checkout.js';
import { addImports } from './support/entry-points.js';
import { expectGuarded } from './support/guarded-app.js';
import { codeBlocks, readPage, section } from './support/manual.js';
import { Project } from './support/project.js';
import { DECORATORS, strictProject } from './support/tsconfig.js';

const PACKAGES = [
  '@nestjs/{common,core,platform-express,swagger,testing}@11 reflect-metadata rxjs',
  'typescript@5 jest@30 ts-jest@29 supertest@7 @types/{express@5,jest@30,node@24,supertest@7}',
].join(' ');

// The settings of `nest new` for Nest 11, as far as they bear on how a package is found, compiled and loaded.
const NEST_NEW = { ...DECORATORS, module: 'nodenext', esModuleInterop: true, removeComments: true, baseUrl: './' };
const NEST_NEW_JEST = {
  rootDir: 'src',
  moduleFileExtensions: ['js', 'json', 'ts'],
  transform: { '^.+\\.(t|j)s$': 'ts-jest' },
};

describe('Nest 11 as CommonJS', () => {
  const project = new Project('nest-11');

  beforeAll(async () => {
    const [jestSetup] = codeBlocks(section(readPage('testing.md'), 'Jest'));
    project.write('package.json', { jest: { ...NEST_NEW_JEST, ...JSON.parse(`{ ${jestSetup!.code} }`) } });
    project.write('tsconfig.json', strictProject(NEST_NEW));
    project.addSources('common', 'nest', 'swagger', 'jest');
    // CommonJS projects import their own files without an extension, and Jest finds them only so.
    for (const [path, text] of Object.entries(project.filesIn('src'))) {
      project.write(`src/${path}`, text.replaceAll(".js';", "';"));
    }
    addImports(project, ENTRY_POINTS);
    await project.run(`npm install "$TARBALL" ${PACKAGES} && npx tsc`);
  });

  it('guards its routes', async () => {
    expect(project.filesIn('dist')['app.module.js']).toContain('require("nest-portcullis")');
    await expectGuarded(await project.serve('node dist/main.js'));
  });

  it('does so under `module: commonjs`, whose resolution ignores `exports`', async () => {
    await project.run('npx tsc --module commonjs --moduleResolution node10 --outDir old');
    await expectGuarded(await project.serve('node old/main.js'));
  });

  it('adds to the documents of the Swagger that the app requires', async () => {
    const { paths } = JSON.parse(await project.run('node dist/print-document.js'));
    expect(paths['/admin'].get.security).toEqual([{ bearer: [] }]);
    expect(paths['/health'].get.security).toBeUndefined();
  });

  it('passes its Jest tests, set up as the manual says', async () => {
    const report = JSON.parse(await project.run('npx jest --runInBand --no-watchman --testTimeout 120000 --json'));
    expect(report).toMatchObject({ success: true, numPassedTests: 4 });
  });
});
