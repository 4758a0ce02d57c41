// A short soak. It is too short to say anything of memory: run.js does that.
import { setTimeout } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { hasServer, REDIS_URL } from '../support/databases.js';
import { withServers } from './servers.js';
import { Traffic } from './traffic.js';
import { buildWorld, checkIssueCounts } from './world.js';

const SEED = 1;

async function soak(servers) {
  const urls = servers.map(({ url }) => url);
  const world = await buildWorld(urls, SEED);
  const traffic = new Traffic(world, SEED);
  const { counts } = traffic;
  await traffic.run(async (signal) => {
    while (counts.requests < 1000 || counts.changes < 80) await setTimeout(50, undefined, { signal });
  });
  await checkIssueCounts(world);

  expect(Object.keys(counts.statuses)).toEqual(['200', '201', '401', '403', '404']);
  expect(counts.withOneRightStatus).toBeGreaterThan(counts.requests * 0.8);
}

describe('while roles change, every answer is one that the model permits', { timeout: 180_000 }, () => {
  it('from one process on SQLite', () => withServers('sqlite', soak));

  it.skipIf(!hasServer('postgres') || !REDIS_URL)('from two on PostgreSQL and Redis', () =>
    withServers('postgres', soak),
  );
});
