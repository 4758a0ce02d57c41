import { AsyncLocalStorage } from 'node:async_hooks';
import { CamelCasePlugin, CompiledQuery } from 'kysely';
import { PolicyEngine, StoreUnavailableError } from 'nest-portcullis/polar';
import { allowedResources, column, factsMigration, SqlFactStore } from 'nest-portcullis/sql';
import { beforeAll, beforeEach, expect, it } from 'vitest';
import { describeDatabases } from '../support/databases.js';
import { columns, createSite, Folder, POLICY, rolledBack, User } from './site.js';

const [ana, bo] = ['ana', 'bo'].map(User);
const ROLES = ['has_role', null, null, null];
const source = `${POLICY} declare wide(User, Integer, Boolean, String, Folder); declare wide(User);`;

describeDatabases('the ready table of facts', (on) => {
  let engine, store;
  beforeAll(async () => {
    await createSite(on);
    store = new SqlFactStore(on.db, (from) => ({
      has_relation: [from('folders', columns.folder('id'), 'parent', columns.folder('parent_id'))],
    }));
    await expect(PolicyEngine.load({ source, facts: store })).rejects.toThrow('has factsMigration run?');
    await factsMigration.up(on.db);
    engine = await PolicyEngine.load({ source, facts: store });
  });
  beforeEach(() => on.db.deleteFrom('portcullis_facts').execute());

  it('keeps a set of exact values, of each type and arity', async () => {
    const wide = ['wide', ana, -(2n ** 63n), false, "it's 😀", Folder('')];
    const similar = ['ana', 'ANA', 'ana '].map((id) => ['wide', User(id)]);
    await engine.facts.insert([wide, wide, ...similar]);
    await engine.facts.insert([wide]);
    expect(await engine.facts.get(['wide', null, null, null, null, null])).toEqual([wide]);
    await engine.facts.delete([['wide', ana]]);
    expect(await engine.facts.get(['wide', null])).toEqual(expect.arrayContaining(similar.slice(1)));
    expect([
      await engine.facts.get(['wide', ana]),
      await engine.facts.get(['wide', ana, null, false, null, null]),
    ]).toEqual([[], [wide]]);
  });

  it("joins its text ids to the application's integers, exactly", async () => {
    await engine.facts.insert([
      ['has_role', ana, 'reader', Folder(2)],
      ['has_role', bo, 'reader', Folder('02')],
    ]);
    for (const plan of ['from-roles', 'per-row']) {
      const idsFor = async (user) => {
        const filter = await allowedResources(engine, user, 'read', 'Folder', { plan });
        return (await on.db.selectFrom('folders').select('id').where(filter.kysely('folders.id')).execute())
          .map(({ id }) => Number(id))
          .sort();
      };
      expect([await idsFor(ana), await idsFor(bo)]).toEqual([[2, 3], []]);
    }
  });

  it('ignores its own rows once a mapping covers them', async () => {
    await engine.facts.insert([
      ['has_role', bo, 'owner', Folder(2)],
      ['has_role', bo, 'reader', Folder(4)],
    ]);
    const facts = new SqlFactStore(on.db, (from) => ({
      has_role: [from('grants', columns.user('user_name'), 'owner', columns.folder('folder_id'))],
    }));
    const moved = await PolicyEngine.load({ source, facts });
    expect(await moved.facts.get(['has_role', bo, null, null])).toEqual([['has_role', bo, 'reader', Folder(4)]]);
    expect((await moved.list(bo, 'read', 'Folder')).ids).toEqual(['4']);
  });

  it('refuses a policy that would overlook a stored denial, of a type that it no longer names', async () => {
    const rule = 'allow(user: User, "read", _: Folder) if not is_blocked(user, _);';
    const facts = new SqlFactStore(on.db);
    const blocking = await PolicyEngine.load({ source: `declare is_blocked(User, Reason); ${rule}`, facts });
    await blocking.facts.insert([
      ['is_blocked', ana, { type: 'Reason', id: 'spam' }],
      ['is_blocked', bo, 'spam'],
    ]);
    await expect(blocking.reload({ source: rule })).rejects.toThrow('is_blocked facts about the type Reason');
    expect(await blocking.isAllowed(ana, 'read', Folder(1))).toBe(false);

    await PolicyEngine.load({ source: rule.replace('not ', ''), facts });
    await blocking.facts.delete([['is_blocked', ana, null]]);
    await blocking.reload({ source: rule });
    expect(await Promise.all([ana, bo].map((user) => blocking.isAllowed(user, 'read', Folder(1))))).toEqual([
      true,
      false,
    ]);
  });

  it('follows a variable with no type through facts of every type', async () => {
    const loose = await PolicyEngine.load({ source: source.replace('team matches Team and ', ''), facts: store });
    await loose.facts.insert([
      ['in_team', ana, 7],
      ['has_role', 7, 'owner', Folder(2)],
      ['in_team', bo, '7'],
    ]);
    expect((await loose.list(ana, 'read', 'Folder')).ids.sort()).toEqual(['2', '3']);
    const making = allowedResources(loose, bo, 'read', 'Folder');
    // It reads more than MariaDB can be trusted to find the memory for.
    if (on.dialect === 'mysql') return expect(making).rejects.toThrow('add a `matches`');
    const filter = await making;
    expect(await on.db.selectFrom('folders').select('id').where(filter.kysely('folders.id')).execute()).toEqual([]);
  });

  it('names the rule of a filter that is too large, though the policy only reads facts', async () => {
    const ways = Array.from({ length: 601 }, (_, i) => `way${i}(user, folder)`);
    const rules = ways.map((way) => `allow(user: User, "read", folder: Folder) if is_open(folder) and ${way};`);
    const large = await PolicyEngine.load({
      source: `actor User {}\n${rules.join('\n')}`,
      facts: new SqlFactStore(on.db),
    });
    await expect(allowedResources(large, ana, 'read', 'Folder', { id: 'integer' })).rejects.toMatchObject({
      code: 'untranslatable',
      message: expect.stringMatching(/more than 600 reads[^]*allow\(user: User/),
    });
  });

  it('applies a batch in order, of any size', async () => {
    await engine.facts.batch((batch) => {
      batch.insert(Array.from({ length: 4000 }, (_, i) => ['has_role', User(i % 2), 'reader', Folder(i)]));
      batch.delete([['has_role', User(0), null, null]]);
      batch.insert([['has_role', User(0), 'owner', Folder(1)]]);
    });
    expect(await engine.facts.get(ROLES)).toHaveLength(2001);
  });

  it('applies none of a batch that the database fails in the middle of', async () => {
    await engine.facts.insert([['has_role', ana, 'owner', Folder(1)]]);
    // The second statement of each transaction goes to the database garbled.
    let count = 0;
    const over = (db) => ({
      dialect: on.dialect,
      query: async ({ text, values }) =>
        (await db.executeQuery(CompiledQuery.raw(db.isTransaction && ++count === 2 ? 'garbled' : text, values))).rows,
      transaction: (work) => (db.isTransaction ? work(over(db)) : db.transaction().execute((each) => work(over(each)))),
    });
    const facts = new SqlFactStore(over(on.db));
    const flaky = await PolicyEngine.load({ source, facts });
    const move = () =>
      flaky.facts.batch((batch) => {
        count = 0;
        batch.delete([ROLES]);
        batch.insert([['has_role', bo, 'owner', Folder(1)]]);
      });
    await expect(move()).rejects.toThrow(StoreUnavailableError);
    // In the caller's transaction, catching the failure does not get half of the batch committed.
    const catching = on.db.transaction().execute((db) => facts.within(over(db), () => move().catch(() => 'ignored')));
    await expect(catching).rejects.toThrow(StoreUnavailableError);
    expect(await engine.facts.get(ROLES)).toEqual([['has_role', ana, 'owner', Folder(1)]]);
  });

  it("writes and reads inside the caller's transaction", async () => {
    await rolledBack(on.db, (transaction) =>
      store.within(transaction, async () => {
        await engine.facts.insert([['has_role', ana, 'owner', Folder(1)]]);
        expect(await engine.isAllowed(ana, 'read', Folder(3))).toBe(true);
      }),
    );
    expect(await engine.isAllowed(ana, 'read', Folder(3))).toBe(false);
  });

  it('leaves a transaction alone once `within` has ended', async () => {
    const grant = ['has_role', ana, 'owner', Folder(1)];
    let later;
    await rolledBack(on.db, (transaction) =>
      store.within(transaction, async () => {
        await engine.facts.insert([grant]);
        later = AsyncLocalStorage.snapshot();
      }),
    );
    expect(await later(() => engine.isAllowed(ana, 'read', Folder(1)))).toBe(false);
    await expect(later(() => engine.facts.insert([grant]))).rejects.toMatchObject({
      code: 'store_unavailable',
      cause: { message: expect.stringContaining('has already ended') },
    });
    expect(await engine.facts.get(ROLES)).toEqual([]);
  });

  it.each([
    [['has_role', User('é'.repeat(128)), 'owner', Folder(1)], 'at most 255 bytes'],
    [['has_role', User('a\0'), 'owner', Folder(1)], 'without NUL'],
    [['has_relation', Folder(4), 'parent', Folder(1)], 'change them there'],
  ])('refuses %j, and stores nothing', async (fact, message) => {
    await expect(engine.facts.insert([['has_role', ana, 'owner', Folder(1)], fact])).rejects.toThrow(message);
    expect(await engine.facts.get(ROLES)).toEqual([]);
  });

  it("refuses to delete what is read from the application's tables", () =>
    expect(engine.facts.delete([['has_relation', Folder(2), null, null]])).rejects.toMatchObject({
      code: 'read_only_facts',
    }));
});

describeDatabases("Kysely's plugins", (on) => {
  it('name our table, the mapped ones and the filtered column', async () => {
    let db = on.db.withPlugin(new CamelCasePlugin({ underscoreBeforeDigits: true }));
    if (on.dialect === 'postgres') {
      await db.schema.createSchema('tenant').execute();
      db = db.withSchema('tenant');
    }
    await db.schema
      .createTable('sharedFolders')
      .addColumn('folderId', 'integer')
      .addColumn('ownerName', 'text')
      .execute();
    const rows = ['ana', 'bo', 'cy'].map((ownerName, folderId) => ({ folderId, ownerName }));
    await db.insertInto('sharedFolders').values(rows).execute();
    await factsMigration.up(db);

    const facts = new SqlFactStore(db, (from) => ({
      owns: [from('sharedFolders', column.entity('User', 'text')('ownerName'), columns.folder('folderId'))],
    }));
    const source = 'allow(user: User, "read", folder: Folder) if owns(user, folder) or sees(user, folder);';
    const engine = await PolicyEngine.load({ source, facts });
    await engine.facts.insert([['sees', ana, Folder(2)]]);
    expect(await engine.facts.get(['sees', null, null])).toEqual([['sees', ana, Folder(2)]]);
    const readable = (await allowedResources(engine, ana, 'read', 'Folder')).kysely('sharedFolders.folderId');
    const found = await db.selectFrom('sharedFolders').selectAll().where(readable).orderBy('folderId').execute();
    expect(found).toEqual([rows[0], rows[2]]);
  });
});
