// What the decision log adds to a check, and the memory of a replay. npm run bench -- log [lines]
import { appendFileSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { replayLog } from 'nest-portcullis/tools';
import { factsOf, loadCloud } from './decisions/portcullis.js';
import { generate } from './decisions/workload.js';
import { inOwnProcess, rounded, ROUNDS, spread } from './support.js';

const SAMPLES = { 'no log': null, 'not sampled': 0, sampled: 1 };
const TIMED_MS = 1000;

/** A function that checks the whole workload once, and waits for its records. */
async function workloadWith(log) {
  const world = generate();
  const engine = await loadCloud({ log });
  await engine.facts.insert(factsOf(world));
  return async () => {
    for (const [index, { user, action, resource, expected }] of world.requests.entries()) {
      if (engine.isAllowedSync(user, action, resource) !== expected) throw new Error(`Wrong answer for ${user.id}`);
      if (index % 1000 === 0) await setImmediate();
    }
    await engine.log?.flush();
    if (engine.log?.counts.dropped) throw new Error('The log dropped records');
    return world.requests.length;
  };
}

export async function measureChecks(sample) {
  const checkAll = await workloadWith(sample === null ? undefined : { sample, write() {} });
  await checkAll();
  const start = performance.now();
  let count = 0;
  while (performance.now() - start < TIMED_MS) count += await checkAll();
  return ((performance.now() - start) * 1000) / count;
}

export async function measureReplay(file) {
  const start = performance.now();
  let lines = 0;
  for await (const { replay, flips, line } of replayLog(await loadCloud(), file)) {
    if (typeof replay?.allowed !== 'boolean' || flips) throw new Error(`Line ${line} did not replay`);
    lines++;
  }
  const seconds = rounded((performance.now() - start) / 1000);
  return { lines, seconds, 'peak MiB': rounded(process.resourceUsage().maxRSS / 1024) };
}

async function reportReplays(mostLines) {
  let text = '';
  const checkAll = await workloadWith({ write: (lines) => (text += lines) });
  const count = await checkAll();
  console.log(`${Math.round(text.length / count)} bytes a record`);

  const folder = mkdtempSync(join(tmpdir(), 'portcullis-'));
  const file = join(folder, 'decisions.jsonl');
  try {
    let written = 0;
    const rows = [mostLines / 10, mostLines].map((lines) => {
      for (; written < lines; written += count) appendFileSync(file, text);
      return inOwnProcess(import.meta.url, 'measureReplay', file);
    });
    console.table(rows);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export async function report(lines = 1_000_000) {
  const rounds = Array.from({ length: ROUNDS }, () =>
    Object.values(SAMPLES).map((sample) => inOwnProcess(import.meta.url, 'measureChecks', sample)),
  );
  console.table(Object.keys(SAMPLES).map((name, i) => ({ name, 'µs a check': spread(rounds.map((each) => each[i])) })));
  await reportReplays(Number(lines));
}
