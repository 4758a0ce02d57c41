import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { expect, it } from 'vitest';

const PROGRAM = `
  import * as polar from './public.js';
  import { Oso } from './oso/public.js';

  const { PolicyEngine } = polar;
  const [ana, doc] = [{ type: 'User', id: 'ana' }, { type: 'Doc', id: '1' }];
  const source = 'actor User {} resource Doc {} allow(u: User, "read", d: Doc) if reads(u, d);';
  const nameOf = (promise) => promise.then(() => 'nothing', (error) => error.name);

  async function main() {
    const engine = await PolicyEngine.load({ source });
    const broken = await PolicyEngine.load({ source, facts: { find: () => Promise.reject(new Error('down')) } });
    const facts = [['reads', ana, doc]];
    const names = await Promise.all([
      PolicyEngine.load({}),
      PolicyEngine.load({ source: 'allow(' }),
      engine.isAllowed(ana, 1, doc),
      engine.authorize(ana, 'read', doc),
      engine.authorize(ana, 'edit', doc, { facts }),
      broken.isAllowed(ana, 'read', doc),
      new Oso().loadStr('?= 1 = 2;'),
    ].map(nameOf));
    const renamed = Object.keys(polar).filter((key) => key.endsWith('Error') && polar[key].name !== key);
    console.log(JSON.stringify({ names, renamed, allowed: (await engine.explain(ana, 'read', doc, { facts })).allowed }));
  }
  main();`;

it('answers, and names its errors, from one minified file', async () => {
  const { outputFiles } = await build({
    stdin: { contents: PROGRAM, resolveDir: fileURLToPath(new URL('.', import.meta.url)) },
    bundle: true,
    minify: true,
    platform: 'node',
    write: false,
  });
  expect(JSON.parse(execFileSync(process.execPath, { input: outputFiles[0].text, encoding: 'utf8' }))).toEqual({
    names: [
      'ConfigurationError',
      'PolicyError',
      'RequestError',
      'NotFoundError',
      'ForbiddenError',
      'StoreUnavailableError',
      'InlineQueryFailedError',
    ],
    renamed: [],
    allowed: true,
  });
});
