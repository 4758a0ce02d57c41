// npm run soak -- [--seconds 180] [--seed 1] [--storage sqlite|postgres]
import { setTimeout } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { withServers } from './servers.js';
import { Traffic } from './traffic.js';
import { buildWorld, checkIssueCounts } from './world.js';

/** How many verified tokens a process remembers. It is the one cache that this traffic would be slow to fill. */
const CACHED_TOKENS = 10_000;
const SAMPLES = 10;
const MIB = 2 ** 20;
/** Over the second half of the run. The first is for translating the policy and compiling hot code. */
const MOST_HEAP_GROWTH = MIB;

function readOptions() {
  const text = (value) => ({ type: 'string', default: value });
  const { values } = parseArgs({ options: { seconds: text('180'), seed: text('1'), storage: text('sqlite') } });
  if (!/^[1-9]\d*$/.test(values.seconds)) throw new Error('--seconds must be a positive integer');
  if (!['sqlite', 'postgres'].includes(values.storage)) throw new Error('--storage must be sqlite or postgres');
  return { ...values, seconds: Number(values.seconds) };
}

async function fillTokenCaches({ visitors, organizations }, servers) {
  const people = [...visitors, ...organizations.map(({ owner }) => owner)];
  let tokens = 0;
  async function mint(person) {
    while (tokens++ < CACHED_TOKENS) {
      await person.refresh();
      for (const { url } of servers) await person.must('GET /auth/me', undefined, { url });
    }
  }
  await Promise.all(people.map(mint));
}

async function sampleMemory(servers, seconds, signal) {
  const samples = [];
  while (samples.length < SAMPLES) {
    await setTimeout((seconds * 1000) / SAMPLES, undefined, { signal });
    samples.push(await Promise.all(servers.map((server) => server.measureMemory())));
  }
  return servers.map((_, server) => samples.map((sample) => sample[server]));
}

/** The least of the last three, since one sample of a busy process can be a MiB too high. */
const floorOf = (samples) => Math.min(...samples.slice(-3).map(({ heapUsed }) => heapUsed));

function checkMemory(samplesOfEach) {
  const inMiB = (samples, field) => samples.map((sample) => (sample[field] / MIB).toFixed(1)).join(' ');
  for (const samples of samplesOfEach) {
    console.log(`Heap, MiB: ${inMiB(samples, 'heapUsed')}\nResident, MiB: ${inMiB(samples, 'rss')}`);
  }
  for (const samples of samplesOfEach) {
    const growth = floorOf(samples) - floorOf(samples.slice(0, SAMPLES / 2));
    if (growth > MOST_HEAP_GROWTH) throw new Error(`A heap grew by ${(growth / MIB).toFixed(1)} MiB`);
  }
}

try {
  const { seconds, seed, storage } = readOptions();
  console.log(`${seconds} seconds on ${storage} with the seed ${seed}, once the token caches are full`);
  await withServers(storage, async (servers) => {
    const urls = servers.map(({ url }) => url);
    const world = await buildWorld(urls, seed);
    await fillTokenCaches(world, servers);

    const traffic = new Traffic(world, seed);
    let memory;
    await traffic.run(async (signal) => (memory = await sampleMemory(servers, seconds, signal)));
    await checkIssueCounts(world);
    console.log(traffic.counts);
    checkMemory(memory);
  });
  console.log('No wrong answer, and the heap is flat');
} catch (error) {
  console.error(error.message, error.cause ?? '');
  process.exitCode = 1;
}
