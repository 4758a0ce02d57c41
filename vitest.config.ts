import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { defaultExclude, defineConfig } from 'vitest/config';
import type { Reporter } from 'vitest/node';

const manifest = JSON.parse(readFileSync(new URL('package.json', import.meta.url), 'utf8')) as {
  name: string;
  exports: Record<string, string | { default: string }>;
};

// Tests import the package by its public names, and get the sources behind them.
const alias = Object.entries(manifest.exports).flatMap(([subpath, target]) =>
  typeof target === 'string'
    ? []
    : {
        find: new RegExp(`^${manifest.name}${subpath.slice(1)}$`),
        replacement: fileURLToPath(new URL(target.default.replace(/dist\/(.*)\.js$/, '$1.ts'), import.meta.url)),
      },
);

/** Where the servers and the browser are required, a skipped test is a failure. */
const refuseSkips: Reporter = {
  onTestCaseResult(test) {
    if (test.result().state !== 'skipped') return;
    console.error(`Skipped, though REQUIRE_SERVERS is set: ${test.fullName}`);
    process.exitCode = 1;
  },
};

export default defineConfig({
  resolve: { alias },
  test: {
    include: ['{packages,apps,test}/**/*.test.ts'],
    // Slow, and in need of the registry: `npm run test:install` runs these.
    exclude: [...defaultExclude, 'test/install/**'],
    setupFiles: ['reflect-metadata'],
    reporters: ['default', ...(process.env.REQUIRE_SERVERS ? [refuseSkips] : [])],
    // Many suites wait on a server, so even two cores have room for two.
    maxWorkers: Math.max(2, availableParallelism() - 1),
    testTimeout: 60_000,
    hookTimeout: 60_000,
  },
});
