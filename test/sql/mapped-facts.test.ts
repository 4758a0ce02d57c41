import { Controller, Get, Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import { PostFilter, PreAuthorize } from 'nest-portcullis';
import { PolicyEngine, StoreUnavailableError } from 'nest-portcullis/polar';
import { allowedActors, allowedResources, column, SqlFactSource } from 'nest-portcullis/sql';
import { beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { mint, serve } from '../e2e/support/authentication.js';
import { as, security, start } from '../e2e/support/method-security.js';
import { connect, describeDatabases } from '../support/databases.js';
import { contradictionsIn, nodesIn } from '../support/explanations.js';
import { collect } from '../support/polar.js';
import { columns, createSite, engineOn, Folder, mappingOn, POLICY, rolledBack, Team, TEAMS, User } from './site.js';

const [ana, bo, cy] = ['ana', 'bo', 'cy'].map(User);
const PLANS = ['from-roles', 'per-row', undefined];

describeDatabases("facts in the application's tables", (on) => {
  let engine, facts;
  beforeAll(async () => {
    await createSite(on);
    ({ engine, facts } = await engineOn(on));
  });

  const foldersWhere = async (filter, db = on.db) =>
    (await db.selectFrom('folders').select('id').where(filter.kysely('folders.id')).orderBy('id').execute()).map(
      ({ id }) => Number(id),
    );

  async function queriesOf(work) {
    on.queries.length = 0;
    const result = await work();
    return [on.queries.length, result];
  }

  describe('a question', () => {
    it('is one query, through nested and cyclic teams and a tree of folders', async () => {
      expect(await queriesOf(() => engine.isAllowed(bo, 'read', Folder(3)))).toEqual([1, true]);
      expect(await queriesOf(() => engine.isAllowed(bo, 'read', Folder(4)))).toEqual([1, false]);
      expect(await queriesOf(() => engine.actions(ana, Folder(3)))).toEqual([1, ['read', 'delete']]);
      expect(await queriesOf(() => engine.actions(ana, Folder(4)))).toEqual([1, ['read']]);
      expect(await queriesOf(async () => (await engine.list(ana, 'delete', 'Folder')).ids.sort())).toEqual([
        1,
        ['2', '3'],
      ]);
      expect(await queriesOf(async () => (await engine.listActors('User', 'read', Folder(3))).ids.sort())).toEqual([
        1,
        ['ana', 'bo'],
      ]);
    });

    it('is one query for a @PostFilter over 1,000 rows', async () => {
      @Injectable()
      class Folders {
        @PostFilter("hasPermission(filterObject, 'Folder', 'read')")
        async all() {
          return Array.from({ length: 1000 }, (_, id) => id);
        }
      }
      const folders = (await start([Folders], { policy: { source: POLICY, facts } })).get(Folders);
      expect(await queriesOf(() => as('bo')(() => folders.all()))).toEqual([1, [1, 2, 3]]);
    });

    it('counts context facts, also about ids that no column could hold', async () => {
      const draft = [['has_relation', Folder('draft'), 'parent', Folder(3)]];
      expect(await engine.isAllowed(bo, 'read', Folder('draft'), { facts: draft })).toBe(true);
      expect(await engine.isAllowed(ana, 'delete', Folder(3), { facts: [['is_locked', Folder(3), true]] })).toBe(false);
      expect(await engine.isAllowed(bo, 'read', Folder('draft'))).toBe(false);
    });

    it.each(['ANA', 'ana ', 'anä', "ana' or '1'='1", 'ana\0', 'ana\uD800', ''])('denies the user %j', async (id) => {
      expect(await engine.isAllowed(User(id), 'read', Folder(2))).toBe(false);
      expect((await engine.list(User(id), 'read', 'Folder')).ids).toEqual([]);
    });

    it.each(['02', '2.0', '+2', ' 2', '2\n', '2abc', '2e0', '', '9223372036854775808'])(
      'denies the folder %j',
      async (id) => {
        expect(await engine.isAllowed(ana, 'read', Folder(id))).toBe(false);
        expect(await engine.facts.get(['has_role', null, null, Folder(id)])).toEqual([]);
      },
    );

    it('takes a UUID in its canonical form only', async () => {
      const answers = [TEAMS[1], TEAMS[1].toUpperCase(), TEAMS[1].replaceAll('-', ''), 'nonsense'].map((id) =>
        engine.isAllowed(Team(id), 'read', Folder(1)),
      );
      expect(await Promise.all(answers)).toEqual([true, false, false, false]);
    });

    it('can be explained, down to the rows that it used', async () => {
      const { allowed, root } = await engine.explain(bo, 'read', Folder(3));
      const used = nodesIn(root).filter(({ kind }) => kind === 'fact');
      expect([allowed, contradictionsIn(root)]).toEqual([true, []]);
      expect(used.map(({ text }) => text)).toContain(`has_role(Team{"${TEAMS[1]}"}, "reader", Folder{"1"})`);
    });

    it('binds every value', async () => {
      await queriesOf(() => engine.isAllowed(User('needle'), 'delete', Folder(987654)));
      expect(on.queries[0].sql).not.toMatch(/needle|987654|owner|auditor/);
    });

    it('can be put in Polar, or to the facts themselves', async () => {
      expect((await collect(engine.query('in_team(User{"bo"}, t)'))).map(({ t }) => t.id).sort()).toEqual(
        TEAMS.slice(0, 2),
      );
      expect(await engine.facts.get(['is_locked', null, true])).toEqual([['is_locked', Folder(4), true]]);
      await expect(engine.facts.insert([['is_locked', Folder(1), true]])).rejects.toMatchObject({
        code: 'read_only_facts',
      });
    });
  });

  describe('a filter', () => {
    it.each(PLANS)('selects the same rows with the plan %s, for paging and counting', async (plan) => {
      const filter = await allowedResources(engine, bo, 'read', 'Folder', { plan });
      const readable = on.db.selectFrom('folders as f').where(filter.kysely('f.id'));
      const page = await readable.select('id').where('id', '>', 1).orderBy('id', 'desc').limit(1).execute();
      const { count } = await readable.select((eb) => eb.fn.countAll().as('count')).executeTakeFirst();
      expect([Number(page[0].id), Number(count)]).toEqual([3, 3]);
      expect(await foldersWhere(await allowedResources(engine, cy, 'audit', 'Folder', { plan }))).toEqual([1, 2, 3]);
      expect(await foldersWhere(await allowedResources(engine, bo, 'audit', 'Folder', { plan }))).toEqual([]);
      expect(await foldersWhere(await allowedResources(engine, bo, 'unheard-of', 'Folder', { plan }))).toEqual([]);
    });

    it.each(PLANS)('says who may, telling ana from ANA, with the plan %s', async (plan) => {
      const filter = await allowedActors(engine, 'User', 'read', Folder(3), { plan });
      const users = await on.db.selectFrom('users').select('name').where(filter.kysely('users.name')).execute();
      expect(users.map(({ name }) => name).sort()).toEqual(['ana', 'bo']);

      // Under `or` it cannot become a join, and MariaDB would answer for ANA what it remembers of ana.
      const orAuditors = await on.db
        .selectFrom('users')
        .select('name')
        .where((eb) => eb.or([filter.kysely('users.name'), eb('kind', '=', 'auditor')]))
        .execute();
      expect(orAuditors.map(({ name }) => name).sort()).toEqual(['ana', 'bo', 'cy']);
    });

    it('refuses a bare column, which could name one of its own, and an unknown type', async () => {
      const filter = await allowedResources(engine, bo, 'read', 'Folder');
      expect(() => filter.sql('id')).toThrow('with its table or alias');
      await expect(allowedResources(engine, bo, 'read', 'Foldr')).rejects.toThrow('did you mean `Folder`?');
      await expect(allowedResources(await PolicyEngine.load({ source: POLICY }), bo, 'read', 'Folder')).rejects.toThrow(
        'SqlFactSource',
      );
    });

    it('refuses a misspelt option, which could lose a context fact', async () => {
      const fact = [['is_locked', Folder(2), true]];
      await expect(allowedResources(engine, ana, 'delete', 'Folder', { fact })).rejects.toThrow('the options are');
    });

    it('names the rule that SQL cannot hold, while checks still answer', async () => {
      const source = `${POLICY}
        linked(a: Folder, b: Folder) if has_relation(a, "parent", b);
        linked(a: Folder, c: Folder) if linked(a, b) and linked(b, c);
        has_permission(_: User, "trace", folder: Folder) if linked(folder, Folder{"1"});`;
      const { engine: tracing } = await engineOn(on, source);
      await expect(allowedResources(tracing, bo, 'trace', 'Folder')).rejects.toMatchObject({
        code: 'untranslatable',
        message: expect.stringContaining('linked(b, c)'),
      });
      expect([
        await tracing.isAllowed(bo, 'trace', Folder(3)),
        await tracing.isAllowed(bo, 'trace', Folder(4)),
      ]).toEqual([true, false]);
    });

    it('names the rule that is too large, though it makes no recursive call', async () => {
      const steps = Array.from({ length: 11 }, (_, i) => `near(f${i}, f${i + 1})`).join(' and ');
      const source = `
        near(a: Folder, b: Folder) if has_relation(a, "parent", b) or has_relation(b, "parent", a) or twin(a, b);
        allow(_: User, "read", folder: Folder) if is_locked(folder, false);
        allow(_: User, "read", f0: Folder) if ${steps} and is_locked(f11, true);`;
      const { has_relation, is_locked } = mappingOn(on.dialect)((table, ...args) => [table, ...args]);
      const facts = new SqlFactSource(on.db, (from) => ({
        has_relation: [from(...has_relation[0])],
        is_locked: [from(...is_locked[0])],
        twin: [from('grants', columns.folder('folder_id'), columns.folder('folder_id'))],
      }));
      await expect(
        allowedResources(await PolicyEngine.load({ source, facts }), bo, 'read', 'Folder'),
      ).rejects.toMatchObject({
        name: 'PolicyError',
        code: 'untranslatable',
        line: expect.toBeOneOf([2, 4]),
      });
    });

    it('compares integers, text and the clock as the policy does, at the time that it is used', async () => {
      const source = `${POLICY}
        has_permission(_: User, "lease", f: Folder) if n matches Integer and number(f, n) and n > @current_unix_time;
        has_permission(_: User, "early", f: Folder) if role matches String and role_on(f, role) and role > "Z" and role < "p";`;
      const { engine: comparing } = await engineOn(on, source, (from) => ({
        number: [from('folders', columns.folder('id'), column.integer('id'))],
        role_on: [from('grants', columns.folder('folder_id'), column.text('role'))],
      }));
      expect(await foldersWhere(await allowedResources(comparing, bo, 'early', 'Folder'))).toEqual([2, 4]);
      const leased = await allowedResources(comparing, bo, 'lease', 'Folder');
      const clock = vi.spyOn(Date, 'now').mockReturnValue(2000);
      expect(await foldersWhere(leased).finally(() => clock.mockRestore())).toEqual([3, 4]);
    });
  });

  it("sees a transaction's uncommitted rows, 3,000 levels deep, and every digit of an id", async () => {
    const big = 2n ** 62n + 1n;
    await rolledBack(on.db, async (transaction) => {
      const chain = Array.from({ length: 3000 }, (_, i) => `(${i + 100}, ${i === 0 ? 3 : i + 99}, false)`);
      await sql.raw(`insert into folders values ${chain.join()}, (${big}, 3099, false)`).execute(transaction);
      await facts.within(transaction, async () => {
        expect(await engine.isAllowed(bo, 'read', Folder(big))).toBe(true);
        expect(await engine.isAllowed(bo, 'read', Folder(big - 1n))).toBe(false);
        expect((await engine.list(bo, 'read', 'Folder')).ids).toContain(String(big));
        expect(await foldersWhere(await allowedResources(engine, bo, 'read', 'Folder'), transaction)).toHaveLength(
          3004,
        );
      });
    });
    expect(await engine.isAllowed(bo, 'read', Folder(big))).toBe(false);
  });

  it('fails, and neither grants nor shortens a list, when the database does', async () => {
    await on.db.schema.createTable('locks').addColumn('id', 'integer').execute();
    const { engine: doomed } = await engineOn(on, POLICY, (from) => ({
      is_locked: [from('locks', columns.folder('id'), true)],
    }));
    await on.db.schema.dropTable('locks').execute();
    await expect(doomed.isAllowed(ana, 'delete', Folder(2))).rejects.toThrow(StoreUnavailableError);
    await expect(doomed.list(ana, 'delete', 'Folder')).rejects.toThrow(StoreUnavailableError);
    await expect(doomed.actions(ana, Folder(2))).rejects.toThrow(StoreUnavailableError);
  });

  it('answers 503 under a route when the database fails', async () => {
    @Controller()
    class Folders {
      @Get('one')
      @PreAuthorize("hasPermission(2, 'Folder', 'delete')")
      async one() {
        return 'granted';
      }

      @Get('all')
      @PostFilter("hasPermission(filterObject, 'Folder', 'delete')")
      async all() {
        return [1, 2];
      }
    }
    await on.db.schema.createTable('holds').addColumn('id', 'integer').execute();
    const { facts: doomed } = await engineOn(on, POLICY, (from) => ({
      is_locked: [from('holds', columns.folder('id'), true)],
    }));
    const app = await serve({
      imports: [security({ policy: { source: POLICY, facts: doomed } })],
      controllers: [Folders],
    });
    const answers = () => Promise.all(['/one', '/all'].map((path) => app.get(path, mint({ sub: 'ana' }))));
    expect((await answers()).map(({ body }) => body)).toEqual(['granted', [2]]);

    await on.db.schema.dropTable('holds').execute();
    for (const { status, body } of await answers()) {
      expect([status, body.code]).toEqual([503, 'store_unavailable']);
      expect(JSON.stringify(body)).not.toContain('holds');
    }
  });

  it.each([
    [
      'a missing table',
      (from) => ({ is_locked: [from('folder', columns.folder('id'), true)] }),
      'is_locked from folder: the database cannot read',
    ],
    ['a missing column', (from) => ({ is_locked: [from('folders', columns.folder('idd'), true)] }), 'cannot read'],
    [
      'text as integers',
      (from) => ({ is_locked: [from('users', columns.folder('name'), true)] }),
      'is mapped as integer',
    ],
    [
      'integers as text',
      (from) => ({ has_role: [from('folders', columns.user('id'), 'auditor')] }),
      'is mapped as text',
    ],
    [
      'a name that the policy lacks',
      (from) => ({ is_lokced: [from('folders', columns.folder('id'), true)] }),
      'did you mean `is_locked`?',
    ],
    [
      'swapped arguments',
      (from) => ({ member_of: [from('members', columns.team('team_id'), columns.user('user_name'))] }),
      'It can use member_of(User, Team)',
    ],
    [
      'a query short of values',
      (from) => ({ is_locked: [from({ text: 'select 1', values: [1] }, columns.folder('id'), true)] }),
      'do not pair up',
    ],
    ['no table', (from) => ({ is_locked: [from(undefined, columns.folder('id'), true)] }), 'starts with a table'],
    ['a column with no name', (from) => ({ is_locked: [from('folders', columns.folder(), true)] }), 'is a column'],
    ['a list of something else', () => ({ is_locked: ['folders'] }), 'it must be a list'],
  ])('stops the boot on %s', (_, change, message) => expect(engineOn(on, POLICY, change)).rejects.toThrow(message));

  it('stops the boot when a fact that the policy negates has no mapping', async () => {
    const source = `${POLICY} allow(u, a, r) if has_permission(u, a, r) and not is_banned(u);`;
    await expect(engineOn(on, source)).rejects.toThrow('write `is_banned: []`');
    await expect(engineOn(on, source, () => ({ is_banned: [] }))).resolves.toBeDefined();
  });
});

describeDatabases(
  'a server that limits recursion',
  (on) => {
    it('is overruled for checks, and stops a filter that it would cut short', async () => {
      await createSite(on);
      await on.db.connection().execute(async (db) => {
        await sql`set max_recursive_iterations = 1`.execute(db);
        const { engine } = await engineOn({ db, dialect: on.dialect });
        expect(await engine.isAllowed(bo, 'read', Folder(3))).toBe(true);
        await expect(allowedResources(engine, bo, 'read', 'Folder')).rejects.toThrow('Set max_recursive_iterations');
      });
    });
  },
  ['mysql'],
);

describeDatabases(
  'a connection that alters text',
  (on) => {
    it.each(['names latin1', 'names utf8mb3', "sql_mode = 'EMPTY_STRING_IS_NULL'"])(
      'stops the boot: %s',
      async (setting) => {
        const pool = connect('mysql', on.url);
        onTestFinished(() => pool.destroy());
        await pool.connection().execute(async (db) => {
          const load = () => PolicyEngine.load({ source: '', facts: new SqlFactSource(db, () => ({})) });
          await load();
          await sql.raw(`set ${setting}`).execute(db);
          await expect(load()).rejects.toThrow('alters text');
        });
      },
    );
  },
  ['mysql'],
);

it.each([[undefined], [() => undefined], [async () => ({})]])('refuses %s for a mapping', (mapping) => {
  expect(() => new SqlFactSource(connect('sqlite', ':memory:'), mapping)).toThrow('returns an object');
});

it.each([{ timeout: 0 }, { timeout: 10_000 }, { timeout: 'soon' }, { timout: 1 }])(
  'refuses the options %j',
  (options) => {
    expect(() => new SqlFactSource(connect('sqlite', ':memory:'), () => ({}), options)).toThrow('timeout');
  },
);

it('gives up on a database that does not answer in time', async () => {
  const db = connect('sqlite', ':memory:');
  await createSite({ db, dialect: 'sqlite' });
  const facts = new SqlFactSource(db, mappingOn('sqlite'), { timeout: '500ms' });
  const engine = await PolicyEngine.load({ source: POLICY, facts });
  // SQLite has one connection, and the transaction holds it.
  await rolledBack(db, () => expect(engine.isAllowed(ana, 'read', Folder(2))).rejects.toThrow(StoreUnavailableError));
});
