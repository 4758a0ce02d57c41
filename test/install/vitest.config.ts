import { defineConfig } from 'vitest/config';

const TEN_MINUTES = 600_000;

export default defineConfig({
  test: {
    root: import.meta.dirname,
    include: ['*.test.ts'],
    globalSetup: 'support/pack.ts',
    // Much of the time goes in waiting for the registry.
    maxWorkers: 3,
    testTimeout: TEN_MINUTES,
    hookTimeout: TEN_MINUTES,
  },
});
