import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { CHECKOUT, manifest } from './support/checkout.js';
import { Project } from './support/project.js';

/** The suites of `test/e2e` that lean most on how Nest works inside. Where 11 differs, they ask `ON_NEST_11`. */
const SUITES = [
  'transports/',
  'routes/',
  'method-security-routes',
  'method-security-classes',
  'method-security-instrumented',
  'authentication-guard',
];

const NEST_11 = [
  '@nestjs/{common,core,microservices,swagger,testing,websockets}@11',
  '@nestjs/platform-{express,fastify,socket.io,ws}@11',
  '@nestjs/{apollo,graphql}@13 @nestjs/cache-manager@3',
].join(' ');

/** What else they need, in the versions that the checkout asks for. */
const OTHERS = [
  '@apollo/server',
  '@as-integrations/express5',
  '@as-integrations/fastify',
  '@grpc/grpc-js',
  '@grpc/proto-loader',
  'cache-manager',
  'class-transformer',
  'graphql',
  'graphql-ws',
  'http-message-signatures',
  'reflect-metadata',
  'rxjs',
  'socket.io-client',
  'structured-headers',
  'vitest',
  'ws',
];

const VITEST_CONFIG = {
  test: {
    dir: 'test/e2e',
    setupFiles: ['reflect-metadata'],
    maxWorkers: 2,
    testTimeout: 60_000,
    hookTimeout: 60_000,
  },
};

it('passes the end-to-end suites on Nest 11', async () => {
  const project = new Project('nest-11-suites');
  const devDependencies = Object.fromEntries(OTHERS.map((name) => [name, manifest.devDependencies[name]]));
  project.write('package.json', { type: 'module', devDependencies });
  project.write('vitest.config.js', `export default ${JSON.stringify(VITEST_CONFIG)};`);
  for (const path of ['tsconfig.json', 'test/e2e']) {
    cpSync(join(CHECKOUT, path), join(project.folder, path), { recursive: true });
  }
  await project.run(`npm install "$TARBALL" ${NEST_11}`);

  await project.run(
    `npx vitest run --reporter default --reporter json --outputFile report/run.json ${SUITES.join(' ')}`,
  );

  const { numPassedTests, numTotalTests, testResults } = JSON.parse(project.filesIn('report')['run.json']!);
  const files: string[] = testResults.map(({ name }: { name: string }) => name);
  expect(SUITES.filter((suite) => !files.some((file) => file.includes(suite)))).toEqual([]);
  expect(numPassedTests).toBe(numTotalTests);
});
