import { defineConfig } from 'vitest/config';

/** Only for a command that hangs: an install from git on a busy machine can take many minutes. */
const HALF_AN_HOUR = 1_800_000;

export default defineConfig({
  test: {
    root: import.meta.dirname,
    include: ['*.test.ts'],
    globalSetup: 'support/pack.ts',
    // It would be left in a node_modules of this folder.
    cache: false,
    // Every file at once: they often wait for the registry, and the slow install from git must not start last.
    maxWorkers: 8,
    testTimeout: HALF_AN_HOUR,
    hookTimeout: HALF_AN_HOUR,
  },
});
