import { fork } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import pg from 'pg';

const MAIN = new URL('../../dist/apps/gitcloud/src/main.js', import.meta.url);
const PROBE = new URL('memory-probe.js', import.meta.url);

/** Gives `work` the built app on empty storage: one process on SQLite, or two on PostgreSQL and Redis. */
export async function withServers(storage, work) {
  const cleanUps = [];
  const atEnd = (cleanUp) => cleanUps.unshift(cleanUp);
  try {
    const cwd = await mkdtemp(join(tmpdir(), 'gitcloud-soak-'));
    atEnd(() => rm(cwd, { recursive: true }));
    const environments = storage === 'sqlite' ? [{}] : Array(2).fill(await sharedStorage(atEnd));
    return await work(await Promise.all(environments.map((env) => launch(cwd, env, atEnd))));
  } finally {
    for (const cleanUp of cleanUps) await cleanUp();
  }
}

async function sharedStorage(atEnd) {
  const { TEST_POSTGRES_URL: postgresUrl, TEST_REDIS_URL: redisUrl } = process.env;
  if (!postgresUrl || !redisUrl) throw new Error('Set TEST_POSTGRES_URL and TEST_REDIS_URL');
  const name = `portcullis_test_${randomUUID().slice(0, 8)}`;
  await query(postgresUrl, `create database ${name}`);
  atEnd(() => query(postgresUrl, `drop database ${name} with (force)`));

  const env = { DATABASE_URL: new URL(`/${name}`, postgresUrl).href, REDIS_URL: redisUrl };
  atEnd(() => deleteKeys(env).catch((error) => console.error(`Keys may be left in Redis: ${error.message}`)));
  return env;
}

async function query(url, text) {
  const client = await new pg.Client(url).connect();
  return client.query(text).finally(() => client.end());
}

async function deleteKeys({ DATABASE_URL, REDIS_URL }) {
  const { rows } = await query(DATABASE_URL, 'select name from installation');
  const redis = new Redis(REDIS_URL, { retryStrategy: null });
  for await (const keys of redis.scanStream({ match: `gitcloud:${rows[0].name}:*` })) {
    if (keys.length > 0) await redis.del(keys);
  }
  await redis.quit();
}

async function launch(cwd, env, atEnd) {
  const child = fork(MAIN, {
    cwd,
    env: { PORT: '0', NODE_ENV: 'production', ...env },
    execArgv: ['--expose-gc', '--import', PROBE.href],
    stdio: ['ignore', 'pipe', 'inherit', 'ipc'],
  });
  const exit = once(child, 'exit');
  atEnd(() => child.kill('SIGKILL') && exit);

  const died = async () => Promise.reject(new Error(`GitCloud exited with ${(await exit).join(' ')}`));
  const next = async (emitter, event) => (await Promise.race([once(emitter, event), died()]))[0];
  const greeting = String(await next(child.stdout, 'data'));
  const url = /listening on (\S+)/.exec(greeting)?.[1];
  if (!url) throw new Error(greeting);
  child.stdout.pipe(process.stderr, { end: false });

  function measureMemory() {
    child.send('measure');
    return next(child, 'message');
  }
  return { url, measureMemory };
}
