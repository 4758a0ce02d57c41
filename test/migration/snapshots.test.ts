import fc from 'fast-check';
import { sql } from 'kysely';
import { allowedResources, column, SqlFactSource } from 'nest-portcullis/sql';
import { decisionAsTest, replayDecision } from 'nest-portcullis/tools';
import { explainDecision } from '../../packages/polar/src/index.js';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { describeDatabases } from '../support/databases.js';
import { acme, ana, anvil, bo, FACTS, load, logged, POLICY, repo, user } from './support.js';

const under = async (source, record) => replayDecision(await load(source), record);
const passes = async (source, record) => {
  const test = decisionAsTest(await load(source), record);
  // Through UTF-8, as a file would be.
  return (await (await load(source + Buffer.from(test).toString())).runTests()).map(({ passed }) => passed);
};

const STORES = { memory: () => undefined, 'a source': (facts) => ({ find: async () => facts }) };
const LOCKED = POLICY.replace('"delete" if "admin"', '"delete" if "admin" and not is_locked(resource)');

describe.each(Object.entries(STORES))('a snapshot from %s', (_, storeOf) => {
  const record = async (who, action, stored = FACTS, source = POLICY) => {
    const { engine, written } = await logged({ source, stored, facts: storeOf(stored) });
    await engine.isAllowed(who, action, anvil);
    return (await written())[0];
  };

  it('has the ways past the first proof, other roles, and declared facts', async () => {
    const onlyMembers = POLICY.replace('"reader" or "admin" or ', '');
    expect(await under(onlyMembers, await record(ana, 'read'))).toEqual({ decided: true, allowed: true });
    const owners = POLICY.replace('"delete" if "admin"', '"delete" if "owner" on "org"');
    expect(await under(owners, await record(bo, 'delete'))).toEqual({ decided: true, allowed: true });
    expect(await under(LOCKED, await record(ana, 'delete'))).toEqual({ decided: true, allowed: true });
    const locked = await record(ana, 'delete', [...FACTS, ['is_locked', anvil]]);
    expect(await under(LOCKED, locked)).toEqual({ decided: true, allowed: false });
  });

  it('tells "never asked" from "no such fact", and decides only where that cannot matter', async () => {
    const banned = POLICY.replace('"delete" if "admin"', '"delete" if "admin" and not is_banned(actor)');
    expect(await under(banned, await record(ana, 'delete'))).toMatchObject({
      decided: false,
      missing: ['is_banned(User{"ana"})'],
    });
    expect(await under(banned, await record(bo, 'delete'))).toEqual({ decided: true, allowed: false });
    const staff = `${POLICY} has_permission(u: User, "delete", _: Repo) if is_staff(u);`;
    expect(await under(staff, await record(ana, 'delete'))).toEqual({ decided: true, allowed: true });
    expect(await under(staff, await record(bo, 'delete'))).toMatchObject({ reason: 'missing_facts' });
  });

  it('is marked when oversized, and not taken for whole', async () => {
    const source = 'actor User {} resource Repo {} allow(u: User, "read", r: Repo) if tag(r, t) and likes(u, t);';
    const tags = Array.from({ length: 1500 }, (_, i) => ['tag', anvil, `t${i}`]);
    const big = await record(ana, 'read', [...tags, ...tags.map(([, , tag]) => ['likes', ana, tag])], source);
    expect(big).toMatchObject({ allowed: true, incomplete: 'oversized' });
    expect(await under(source, big)).toMatchObject({ reason: 'missing_facts' });
  });

  it('never disagrees with a changed policy over the real facts', async () => {
    const conditions = [
      '"reader"',
      '"admin"',
      '"member" on "org"',
      '"owner" on "org"',
      'is_locked(resource)',
      'is_banned(actor)',
    ];
    const literal = fc
      .tuple(fc.constantFrom('', 'not '), fc.constantFrom(...conditions))
      .map((parts) => parts.join(''));
    const body = fc
      .tuple(fc.constantFrom(...conditions), fc.constantFrom(' and ', ' or '), literal)
      .map((parts) => parts.join(''));
    const policy = body.map((text) => `${POLICY.replace('"delete" if "admin"', `"delete" if ${text}`)}`);
    const facts = fc.subarray([
      ...FACTS,
      ['has_role', ana, 'owner', acme],
      ['has_role', ana, 'reader', anvil],
      ['is_locked', anvil],
      ['is_banned', ana],
    ]);
    let decided = 0;
    const property = fc.asyncProperty(policy, policy, facts, async (before, after, all) => {
      const stored = all.filter(([name]) => name !== 'is_banned' || before.includes(name));
      const entry = await record(ana, 'delete', stored, before);
      expect(await under(before, entry)).toEqual({ decided: true, allowed: entry.allowed });
      const replay = await under(after, entry);
      if (!replay.decided) return;
      decided++;
      const real = await load(after, { facts: { find: () => all } });
      expect(replay.allowed).toBe(await real.isAllowed(ana, 'delete', anvil));
    });
    await fc.assert(property, { seed: 7, numRuns: 60 });
    expect(decided).toBeGreaterThan(40);
  });
});

it('makes no lookup that has one party in two places, and writes alike ones as one', async () => {
  const source = `actor User {} resource Repo {} resource Team {}
    allow(u: User, "read", r: Repo) if holds(u, role, r) and role matches String;
    allow(u: User, "edit", r: Repo) if holds(u, team, r) and team matches Team;
    outranks(a, b, c) if holds(a, b, c);`;
  const { engine, written } = await logged({ source, stored: [['holds', ana, { type: 'Team', id: 't' }, anvil]] });
  await engine.isAllowed(ana, 'read', anvil);
  const [record] = await written();
  expect(record.snapshot.lookups).toEqual([['holds', ana, { any: ['String', 'Team'] }, anvil]]);
  expect(await under(source, { ...record, action: 'edit' })).toEqual({ decided: true, allowed: true });
});

it('counts, under `not`, a fact about a type that the policy never names', async () => {
  const source = 'actor User {} resource Repo {} allow(u: User, "read", _: Repo) if not is_blocked(u, _);';
  const find = () => [['is_blocked', ana, { type: 'Reason', id: 'spam' }]];
  const { engine, written } = await logged({ source, facts: { find } });
  expect([await engine.isAllowed(ana, 'read', anvil), await engine.isAllowed(bo, 'read', anvil)]).toEqual([
    false,
    true,
  ]);
  expect(JSON.stringify(await engine.explain(ana, 'read', anvil))).toContain('Reason');
  expect((await written()).map((record) => replayDecision(engine, record).allowed)).toEqual([false, true]);
});

describe('a snapshot from a source that', () => {
  const afterTheCheck = async (later, log = {}) => {
    const find = (_, args) => (args.some((arg) => arg.types?.includes('String')) ? later() : Promise.resolve(FACTS));
    const { engine, written } = await logged({ facts: { find }, log });
    expect(await engine.isAllowed(ana, 'delete', anvil)).toBe(true);
    return replayDecision(engine, (await written())[0]);
  };
  const GRANT = { decided: true, allowed: true };
  it('changes has what the check saw', async () => expect(await afterTheCheck(async () => [])).toEqual(GRANT));
  it('fails has it too', async () =>
    expect(await afterTheCheck(() => Promise.reject(new Error('down')))).toEqual(GRANT));
  it('hangs has it too', async () =>
    expect(await afterTheCheck(() => new Promise(() => {}), { snapshotTimeout: '5ms' })).toEqual(GRANT));
});

describeDatabases('a snapshot', (on) => {
  it('sees what the transaction of its check saw, and its engine reloads with checks and filters', async () => {
    const { db } = on;
    const table = ['who', 'role', 'repo'].reduce(
      (each, name) => each.addColumn(name, 'varchar(40)'),
      db.schema.createTable('roles'),
    );
    await table.execute();
    const [User, Repo] = ['User', 'Repo'].map((type) => column.entity(type, 'text'));
    const facts = new SqlFactSource(db, (from) => ({
      has_role: [from('roles', User('who'), column.text('role'), Repo('repo'))],
      has_relation: [],
    }));
    const { engine, written } = await logged({ facts, validateRequests: true });
    await db.transaction().execute((transaction) =>
      facts.within(transaction, async () => {
        await transaction.insertInto('roles').values({ who: 'ana', role: 'admin', repo: 'anvil' }).execute();
        expect(await engine.isAllowed(ana, 'delete', anvil)).toBe(true);
        await transaction.deleteFrom('roles').execute();
      }),
    );
    const [record] = await written();
    expect(record.incomplete).toBeUndefined();
    expect(record.snapshot.facts).toEqual([['has_role', ana, 'admin', anvil]]);
    expect(await under(POLICY, record)).toEqual({ decided: true, allowed: true });

    // It is declared, but the mapping does not say where it is, so nothing is known of it.
    expect(await under(LOCKED, record)).toMatchObject({ decided: false, missing: ['is_locked(Repo{"anvil"})'] });

    await expect(engine.reload({ source: LOCKED })).rejects.toThrow(/is_locked, which the mapping leaves out/);
    await engine.reload({ source: POLICY.replace('"delete" if "admin"', '"delete" if not "admin"') });
    expect(await engine.isAllowed(ana, 'delete', anvil)).toBe(true);

    const filter = () => allowedResources(engine, ana, 'view', 'Repo');
    await expect(filter()).rejects.toMatchObject({ code: 'invalid_request' });
    await engine.reload({ source: POLICY.replaceAll('"read"', '"view"') });
    await db.insertInto('roles').values({ who: 'ana', role: 'admin', repo: 'anvil' }).execute();
    const visible = db
      .selectFrom('roles')
      .select('repo')
      .where((await filter()).kysely('roles.repo'));
    expect(await visible.execute()).toEqual([{ repo: 'anvil' }]);
  });
});

describeDatabases(
  'a lookup that fails in a transaction',
  (on) => {
    it.each([
      ['at once', '60s'],
      ['after the check has stopped waiting', '20ms'],
    ])('%s changes no decision, and lets no commit pass for done', async (_, snapshotTimeout) => {
      const { db } = on;
      await sql`create table if not exists roles as select 'ana' as who, 'admin' as role, 'anvil' as repo`.execute(db);
      await sql`create table if not exists locks as select 'anvil' as repo`.execute(db);
      const [User, Repo] = ['User', 'Repo'].map((type) => column.entity(type, 'text'));
      const facts = new SqlFactSource(db, (from) => ({
        has_role: [from('roles', User('who'), column.text('role'), Repo('repo'))],
        has_relation: [],
        is_locked: [from('locks', Repo('repo'))],
      }));
      const { engine, written } = await logged({ facts, log: { snapshotTimeout } });
      const answers = [];
      on.queries.length = 0;
      const check = () =>
        db.transaction().execute(async (transaction) => {
          await sql`set local lock_timeout = 200`.execute(transaction);
          await facts.within(transaction, async () => answers.push(await engine.isAllowed(ana, 'delete', anvil)));
        });
      await db.transaction().execute(async (other) => {
        await sql`lock table locks`.execute(other);
        const failure = await check().catch(({ name }) => name);
        const [{ incomplete }] = await written();
        expect(incomplete).toBe('unfinished');
        // A slow machine may run out of time before that lookup is sent.
        const wasSent = on.queries.some(({ sql }) => sql.includes('"locks"') && sql.includes('as relation'));
        expect(failure).toBe(wasSent ? 'StoreUnavailableError' : undefined);
      });
      await check();
      expect(answers).toEqual([true, true]);
    });
  },
  ['postgres'],
);

describe('a logged decision as a test', () => {
  it('keeps the clock and 64-bit integers', async () => {
    const source = `actor User {} resource Repo {}
      allow(u: User, "read", r: Repo) if until(u, t) and @current_unix_time < t and key(u, k) and lock(r, k);`;
    const stored = [
      ['until', ana, 1001],
      ...[2n ** 63n - 1n, -(2n ** 63n)].map((key) => ['key', ana, key]),
      ['lock', anvil, 2n ** 63n - 1n],
      ['lock', repo('b'), 2n ** 63n - 2n],
    ];
    const { engine, written } = await logged({ source, stored });
    vi.setSystemTime(1_000_999);
    onTestFinished(() => void vi.useRealTimers());
    for (const each of [anvil, repo('b')]) engine.isAllowedSync(ana, 'read', each);
    vi.useRealTimers();
    const records = await written();
    expect(records.map((each) => replayDecision(engine, each).allowed)).toEqual([true, false]);
    expect((await explainDecision(engine, records[0])).allowed).toBe(true);
    for (const record of records) expect(await passes(source, record)).toEqual([true]);
  });

  it('runs whatever its strings hold', async () => {
    const ids = [
      '"); }\n#',
      '\\',
      '\\u{41}',
      '\r\n\t\0\b\x1b[2J',
      '\ud800',
      '\udc00\ud800',
      '“é😀\u2028\u202e\ufeff',
      '',
    ];
    const { engine, written } = await logged({ stored: ids.map((id) => ['has_role', user(id), 'admin', repo(id)]) });
    for (const id of ids) {
      expect(await engine.isAllowed(user(id), 'read', repo(id))).toBe(true);
      expect(await engine.isAllowed({ type: `x ${id}`, id }, id, repo(id))).toBe(false);
    }
    for (const record of await written())
      expect(await passes(POLICY, { ...record, id: record.action })).toEqual([true]);
  });

  it('asserts the legacy result, and leaves out facts that the policy cannot use', async () => {
    const { engine, written } = await logged({ stored: [...FACTS, ['is_locked', anvil]] });
    await engine.isAllowed(ana, 'delete', anvil);
    const [record] = await written();
    expect(await passes(POLICY.replace('declare is_locked(Repo);', ''), record)).toEqual([true]);
    expect(await passes(POLICY, { ...record, legacy: false })).toEqual([false]);
    expect(await passes(LOCKED, { ...record, legacy: false })).toEqual([true]);
  });
});
