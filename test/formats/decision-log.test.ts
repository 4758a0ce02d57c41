import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { PolicyEngine } from 'nest-portcullis/polar';
import { decisionAsTest, readDecisionLog, replayDecision, replayLog } from 'nest-portcullis/tools';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { folderWith, portcullis } from '../cli/support.js';
import { collect } from '../support/polar.js';

const [LOG, POLICY] = ['jsonl', 'polar'].map((end) =>
  fileURLToPath(new URL(`v1/decision-log.${end}`, import.meta.url)),
);
const source = readFileSync(POLICY, 'utf8');
const records = async () => (await collect(readDecisionLog(LOG))).map(({ record }) => record);
const replayed = async (text) => collect(replayLog(await PolicyEngine.load({ source: text }), LOG));
const linesWhere = (entries, test) => entries.filter(test).map(({ line }) => line);
const jsonLines = (text) =>
  text
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));

const user = (id) => ({ type: 'User', id });
const anvil = { type: 'Repo', id: 'anvil' };

/** For each line: what it is there for, some of its fields, and its replay's answer or the reason that it has none. */
const LINES = [
  ['a role on the parent', { actor: user('bo'), action: 'read', resource: anvil }, true],
  ['a denial', { action: 'delete', allowed: false }, false],
  ['a fact that is absent', { actor: user('ana'), action: 'delete' }, true],
  ['a context fact', { context: [['is_locked', anvil]] }, false],
  ['a boolean in a fact', { resource: { id: 'docs' } }, true],
  ['a lease that had a minute left', { action: 'borrow' }, true],
  ['a lease that had ended', { action: 'borrow' }, false],
  ['equal 64-bit integers', { action: 'open' }, true],
  ['64-bit integers that round alike', { action: 'open' }, false],
  ['text that needs escapes', { actor: user('é😀 "\\\n\u2028\ud800') }, true],
  ['a string and an integer', { actor: 'cron', resource: -7 }, true],
  ['the least integer', { resource: { type: 'Integer', id: '-9223372036854775808' } }, true],
  ['a boolean as the actor', { actor: true, resource: 'nightly' }, true],
  ['an error', { allowed: false, error: 'not_comparable' }, 'no_snapshot'],
  ['a late mismatch', { legacy: false, request: expect.any(String), snapshot: { late: true } }, true],
  ['facts that changed', { incomplete: 'changed', legacy: false }, 'changed'],
  ['too many facts', { incomplete: 'oversized' }, 'missing_facts'],
  ['a lookup that failed', { incomplete: 'unfinished' }, true],
  ['a redaction', { incomplete: 'redacted' }, 'redacted'],
  ['an object and nil', { dialect: 'library', actor: user('7'), resource: { type: 'nil', id: '' } }, 'no_snapshot'],
  ['a float', { dialect: 'library', resource: 1.5 }, 'no_snapshot'],
  ['a shadowed check', { shadow: true, legacy: false, rule: expect.stringContaining('hasPermission') }, false],
  ['the verdict of a rule', { kind: 'rule', caller: 'bo', allowed: false, legacy: true }, 'no_snapshot'],
];

describe('a decision log of format 1', () => {
  it('is read whole', async () => {
    expect(await records()).toMatchObject(LINES.map(([, fields]) => ({ v: 1, ...fields })));
  });

  it.each(['2001-01-01', '2101-01-01'])('replays with the same answers on %s', async (today) => {
    vi.setSystemTime(today);
    onTestFinished(() => void vi.useRealTimers());
    const entries = await replayed(source);
    expect(entries.map(({ replay }, i) => [LINES[i][0], replay.allowed ?? replay.reason])).toEqual(
      LINES.map(([purpose, , answer]) => [purpose, answer]),
    );
    expect(linesWhere(entries, ({ flips }) => flips)).toEqual([]);
    expect(linesWhere(entries, ({ disagrees }) => disagrees)).toEqual([15, 23]);
  });

  it('answers for a changed policy, and says where it cannot', async () => {
    const members = await replayed(source.replace('"delete" if "admin"', '"delete" if "member" on "org"'));
    expect(linesWhere(members, ({ flips }) => flips)).toEqual([2, 3, 18, 22]);
    const banned = await replayed(source.replace('is_locked(resource)', 'is_banned(actor)'));
    expect(banned[1].replay).toEqual({ decided: true, allowed: false });
    expect(banned[2].replay).toMatchObject({ decided: false, missing: ['is_banned(User{"ana"})'] });
  });

  it('gives tests that pass', async () => {
    const engine = await PolicyEngine.load({ source });
    const tests = (await records()).slice(0, 13).map((record) => decisionAsTest(engine, record));
    const results = await (await PolicyEngine.load({ source: source + tests.join('') })).runTests();
    expect(results.map(({ failures }) => failures)).toEqual(Array(13).fill([]));
  });

  it('is replayed by the command', async () => {
    const { code, stdout } = await portcullis(['replay', LOG, POLICY, '--json']);
    const findings = jsonLines(stdout);
    expect(findings.pop()).toMatchObject({
      summary: { checks: 22, rules: 1, flips: 0, disagreements: 2, undecided: 6, unreadable: 0 },
    });
    expect([code, findings.map(({ line }) => line)]).toEqual([1, [14, 15, 16, 17, 19, 20, 21, 23]]);
  });

  it('may gain fields', async () => {
    const [record] = await records();
    const engine = await PolicyEngine.load({ source });
    const path = folderWith({ log: `${JSON.stringify({ ...record, region: 'north' })}\n` });
    expect(await collect(replayLog(engine, path('log')))).toMatchObject([{ replay: { allowed: true } }]);
  });
});

describe('a record of a later format', () => {
  it('is refused by the reader and the command, and the other lines still count', async () => {
    const [record] = await records();
    const log = folderWith({
      log: [{ ...record, v: 1000 }, record].map((each) => `${JSON.stringify(each)}\n`).join(''),
    })('log');
    expect(await collect(readDecisionLog(log))).toMatchObject([{ problem: { code: 'newer_format' } }, { record }]);
    expect(await portcullis(['replay', log, POLICY])).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('format 1000'),
    });
  });

  it.each([replayDecision, decisionAsTest])(
    'is refused by $name, as is anything else that is no record',
    async (use) => {
      const [[record], engine] = [await records(), await PolicyEngine.load({ source })];
      const refusal = (text) =>
        expect.objectContaining({ code: 'not_replayable', message: expect.stringContaining(text) });
      expect(() => use(engine, { ...record, v: 1000 })).toThrow(refusal('format 1000'));
      expect(() => use(engine, { ...record, time: 'yesterday' })).toThrow(refusal('`time`'));
      expect(() => use(engine, JSON.stringify(record))).toThrow(refusal('not an object'));
    },
  );
});
