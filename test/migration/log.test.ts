import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { ParityHandle } from 'nest-portcullis/polar';
import { replayDecision } from 'nest-portcullis/tools';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { folderWith } from '../cli/support.js';
import { ana, anvil, bo, load, logged, POLICY, repo } from './support.js';

describe('the decision log', () => {
  it('records the question, the result, the time and the context, after the check has returned', async () => {
    const write = vi.fn();
    const { engine } = await logged({ log: { write } });
    expect(engine.isAllowedSync(ana, 'read', anvil, { facts: [['is_locked', anvil]] })).toBe(true);
    expect(write).not.toHaveBeenCalled();
    await engine.close();
    expect(JSON.parse(write.mock.calls[0][0])).toMatchObject({
      v: 1,
      kind: 'check',
      actor: ana,
      action: 'read',
      resource: anvil,
      allowed: true,
      time: expect.stringMatching(/^\d{4}-.*Z$/),
      context: [['is_locked', anvil]],
    });
  });

  it('logs its share', async () => {
    const { engine, written } = await logged({ log: { sample: 0.25 } });
    const draws = [0.1, 0.25, 0.9];
    const random = vi.spyOn(Math, 'random').mockImplementation(() => draws.shift());
    for (const id of ['a', 'b', 'c']) engine.isAllowedSync(ana, 'read', repo(id));
    random.mockRestore();
    expect((await written()).map(({ resource }) => resource.id)).toEqual(['a']);
  });

  it('drops and counts what a slow disk has no room for', async () => {
    let finish;
    const disk = new Promise((resolve) => (finish = resolve));
    const { engine, errors } = await logged({ log: { buffer: 3, write: () => disk } });
    for (let i = 0; i < 10; i++) expect(await engine.isAllowed(ana, 'read', anvil)).toBe(true);
    finish();
    await engine.log.flush();
    expect(engine.log.counts).toEqual({ written: 3, dropped: 7, failed: 0 });
    expect(errors.map(({ code }) => code)).toEqual(['log_dropped']);
  });

  it('survives a failing disk, and closes on one that never answers', async () => {
    const write = vi
      .fn()
      .mockRejectedValueOnce(new Error('ENOSPC'))
      .mockReturnValue(new Promise(() => {}));
    const errors = [];
    const engine = await load(POLICY, { log: { write }, onError: (error) => errors.push(error.message) });
    expect(await engine.isAllowed(ana, 'read', anvil)).toBe(false);
    await engine.log.flush();
    expect(engine.log.counts.failed).toBe(1);
    await engine.isAllowed(ana, 'read', anvil);
    vi.useFakeTimers({ toFake: ['setTimeout'] });
    onTestFinished(() => void vi.useRealTimers());
    await Promise.all([engine.close(), vi.advanceTimersByTimeAsync(5000)]);
    expect(errors).toEqual([expect.stringContaining('ENOSPC'), expect.stringContaining('1 unwritten')]);
  });

  it.each([
    [
      'throws',
      (record) => {
        throw new Error(record.actor.id);
      },
    ],
    ['rejects', (record) => Promise.reject(new Error(record.actor.id))],
    ['returns nothing', () => undefined],
    ['returns half a record', ({ actor }) => ({ actor })],
  ])('writes nothing, and shows nothing, if the hook %s', async (_, redact) => {
    const { engine, written, errors } = await logged({ log: { redact } });
    expect(await engine.isAllowed(ana, 'read', anvil)).toBe(true);
    expect(await written()).toEqual([]);
    expect(errors).toMatchObject([{ code: 'log_failed', message: expect.not.stringMatching(/\bana\b/) }]);
    expect(errors[0].cause).toBeUndefined();
  });

  it('marks what the hook changed, and only that', async () => {
    const redact = (record) => {
      if (record.action === 'delete') record.snapshot.facts.length = 0;
      return record.actor.id === 'bo' ? null : record;
    };
    const { engine, written } = await logged({ log: { redact } });
    for (const [who, action] of [
      [ana, 'read'],
      [ana, 'delete'],
      [bo, 'read'],
    ])
      await engine.isAllowed(who, action, anvil);
    expect((await written()).map((record) => replayDecision(engine, record))).toMatchObject([
      { decided: true, allowed: true },
      { decided: false, reason: 'redacted' },
    ]);
  });

  it('appends to a private file, past a torn line', async () => {
    const file = folderWith()('log.jsonl');
    const engine = await load(POLICY, { log: { file } });
    expect(statSync(file).mode & 0o077).toBe(0);
    writeFileSync(file, '{"v":1,"to');
    await engine.isAllowed(ana, 'read', anvil);
    await engine.close();
    expect(JSON.parse(readFileSync(file, 'utf8').split('\n')[1]).actor).toEqual(ana);
  });

  it('logs an error as its code, and a library object as its registered class and id', async () => {
    class UserRow {
      id = 7;
      password = 'hunter2';
    }
    const source = 'allow(u: User, "read", _) if u.id = 7; allow(u: User, "fail", _) if u.nothing();';
    const { engine, written } = await logged({ source, dialect: 'library', classes: { User: UserRow } });
    await engine.isAllowed(new (class extends UserRow {})(), 'read', null);
    await expect(engine.isAllowed(new UserRow(), 'fail', 'x')).rejects.toThrow();
    const records = await written();
    expect(records).toMatchObject([
      { actor: { type: 'User', id: '7' }, allowed: true },
      { allowed: false, error: expect.any(String) },
    ]);
    expect(JSON.stringify(records)).not.toContain('hunter2');
    expect(replayDecision(engine, records[0])).toMatchObject({ reason: 'no_snapshot' });
  });

  it.each([
    [{}, /either `file` or `write`/],
    [{ file: 'x', sample: '0.5' }, /from 0 to 1/],
    [{ file: 'x', snapshotTimeout: 250 }, /a bare number is seconds/],
    [{ file: 'x', sampel: 1 }, /did you mean `sample`/],
    [{ file: new URL('no-such-folder/log', import.meta.url) }, /cannot be opened/],
  ])('refuses %j at load', (log, message) => expect(load(POLICY, { log })).rejects.toThrow(message));
});

describe('a parity handle', () => {
  const compare = async (legacy, asked, about = undefined) => {
    const { engine, written } = await logged({ log: { sample: 0 } });
    const parity = new ParityHandle();
    for (const id of asked) await engine.isAllowed(ana, 'read', repo(id), { parity });
    parity.expect(legacy, about);
    return (await written()).map(({ resource }) => resource.id);
  };

  it('logs an unsampled decision only if the request as a whole disagrees', async () => {
    expect(await compare(true, ['anvil'])).toEqual([]);
    expect(await compare(false, ['anvil', 'other'])).toEqual([]);
    expect(await compare(true, ['anvil', 'other'])).toEqual(['other']);
    expect(await compare(false, ['anvil', 'anvil'])).toEqual(['anvil']);
    expect(await compare(true, ['anvil', 'other'], { resource: anvil })).toEqual([]);
  });

  it('says when the snapshot of a mismatch was late, and when it is no longer true', async () => {
    const { engine, written } = await logged({ log: { sample: 0 } });
    const [before, after] = [new ParityHandle(), new ParityHandle()];
    before.expect(false);
    for (const parity of [before, after]) await engine.isAllowed(ana, 'delete', anvil, { parity });
    await engine.facts.delete(['has_role', ana, null, null]);
    after.expect(false);
    const records = await written();
    expect(records.map(({ snapshot }) => snapshot.late)).toEqual([undefined, true]);
    expect(records.map((each) => replayDecision(engine, each))).toMatchObject([
      { allowed: true },
      { reason: 'changed' },
    ]);
  });

  it('reports a second statement, or a promise, and keeps the first', async () => {
    const { engine, written, errors } = await logged();
    const parity = new ParityHandle();
    parity.expect(Promise.resolve(true));
    parity.expect(false);
    expect(await engine.isAllowed(ana, 'read', anvil, { parity })).toBe(true);
    parity.expect(true);
    expect(await written()).toMatchObject([{ allowed: true, legacy: false }]);
    expect(errors.map(({ code }) => code)).toEqual(['invalid_parity', 'invalid_parity']);
  });
});
