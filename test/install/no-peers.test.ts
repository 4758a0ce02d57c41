import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import request from 'supertest';
import { beforeAll, describe, expect, it } from 'vitest';
import { CHECKOUT, ENTRY_POINTS, manifest } from './support/checkout.js';
import { addImports, expectToLoad } from './support/entry-points.js';
import { documentedPeers } from './support/manual.js';
import { Project } from './support/project.js';
import { strictProject } from './support/tsconfig.js';

const project = new Project('no-peers');
const selfSufficient = ENTRY_POINTS.filter((name) => documentedPeers()[name]?.length === 0);

beforeAll(async () => {
  project.write('package.json', { type: 'module' });
  await project.run('npm install "$TARBALL" typescript@6 @types/node@20');
});

describe('the package alone', () => {
  it('brings no peer with it', () => {
    const installed = readdirSync(join(project.folder, 'node_modules'));
    expect(installed).toContain('nest-portcullis');
    expect(Object.keys(manifest.peerDependencies).filter((peer) => installed.includes(peer.split('/')[0]!))).toEqual(
      [],
    );
  });

  it.each(selfSufficient)('loads %s', (entryPoint) => expectToLoad(project, entryPoint));
});

describe('an app on /polar', () => {
  beforeAll(async () => {
    project.addSources('polar');
    addImports(project, selfSufficient);
    project.write('tsconfig.json', strictProject());
    await project.run('npx tsc');
  });

  async function expectDecisions(address: string) {
    const app = request(address);
    await app.get('/repos/anvil/read').set('user', 'ben').expect(200);
    await app.get('/repos/anvil/delete').set('user', 'ben').expect(403);
    await app.get('/repos/anvil/read').set('user', 'ana').expect(404);
    await app.get('/repos/anvil/read').expect(401);
    await app.get('/notes/ben/delete').set('user', 'ben').expect(200);
    await app.get('/notes/ben/delete').set('user', 'ana').expect(403);
  }

  it('decides requests', async () => expectDecisions(await project.serve('node dist/main.js')));

  it.each([
    { format: 'esm', file: 'app.mjs', minify: false },
    { format: 'esm', file: 'app.min.mjs', minify: true },
    { format: 'cjs', file: 'app.cjs', minify: false },
    { format: 'cjs', file: 'app.min.cjs', minify: true },
  ] as const)('decides them as $file, far from any node_modules', async ({ format, file, minify }) => {
    const elsewhere = new Project(file);
    const { warnings } = await build({
      absWorkingDir: project.folder,
      entryPoints: ['src/main.ts'],
      outfile: join(elsewhere.folder, file),
      platform: 'node',
      bundle: true,
      format,
      minify,
    });
    expect(warnings).toEqual([]);
    await expectDecisions(await elsewhere.serve(`node ${file}`));
  });
});

describe('npx portcullis', () => {
  const POLICY = 'actor User {} resource Doc { roles = ["owner"]; permissions = ["read"]; "read" if "owner"; }';
  const testThat = (user: string) => `test "reading" {
    setup { has_role(User{"ana"}, "owner", Doc{"1"}); }
    assert allow(User{"${user}"}, "read", Doc{"1"});
  }`;

  beforeAll(() => project.write('app.polar', POLICY));

  it('checks a policy', async () => {
    await project.run('npx portcullis check app.polar');
    project.write('misspelt.polar', POLICY.replace('if "owner"', 'if "ownr"'));
    await expect(project.run('npx portcullis check misspelt.polar')).rejects.toMatchObject({
      exitCode: 1,
      message: expect.stringMatching(/misspelt\.polar:1:\d+.*ownr/),
    });
  });

  it('tests a policy', async () => {
    project.write('true.polar', testThat('ana'));
    project.write('false.polar', testThat('ben'));
    expect(await project.run('npx portcullis test app.polar true.polar')).toContain('1 passed');
    await expect(project.run('npx portcullis test app.polar false.polar')).rejects.toMatchObject({
      exitCode: 1,
      message: expect.stringContaining('1 failed'),
    });
  });

  it('serves every file of the decision browser', async () => {
    project.write('decisions.jsonl', '');
    const ui = request(await project.serve('npx portcullis ui decisions.jsonl app.polar'));
    await ui.get('/').expect(200, /<title>Portcullis/);
    const sources = readdirSync(join(CHECKOUT, 'packages/cli/src/ui/page'), { recursive: true, encoding: 'utf8' });
    const assets = sources.filter((path) => /^[^.]+\.\w+$/.test(path)).map((path) => path.replace(/\.ts$/, '.js'));
    expect(assets).toEqual(expect.arrayContaining(['main.js', 'icon.svg', 'styles/base.css']));
    for (const path of assets) expect([path, (await ui.get(`/${path}`)).status]).toEqual([path, 200]);
  });
});
