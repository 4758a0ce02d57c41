import { sql } from 'kysely';
import { PolicyEngine } from 'nest-portcullis/polar';
import { allowedActors, allowedResources, column, SqlFactSource } from 'nest-portcullis/sql';
import { beforeAll, expect, it } from 'vitest';
import { describeDatabases } from '../support/databases.js';
import { entity } from '../support/polar.js';
import { planOf, rowsRead, TABLE_SCANS } from './plans.js';

const [User, Doc] = ['User', 'Doc'].map(entity);
const PLANS = ['from-roles', 'per-row'];
const OWNERS = 'allow(user: User, "read", doc: Doc) if owns(user, doc);';
const [user, doc] = [column.entity('User', 'text'), column.entity('Doc', 'integer')];

const SETUP = {
  sqlite: [],
  mysql: [],
  postgres: [
    'create extension citext',
    'create domain handle as varchar(20)',
    'create domain short_handle as handle',
    "create type person as enum ('ana', 'ANA', 'änä')",
    "create collation caseless (provider = icu, locale = 'und-u-ks-level2', deterministic = false)",
    "create collation accentless (provider = icu, locale = 'und-u-ks-level1-kc-true', deterministic = false)",
  ],
};

const INDEXED_TEXT = {
  sqlite: ['text', 'text collate nocase'],
  postgres: ['text', 'citext', 'char(8)', 'text collate "C"', 'short_handle'],
  mysql: ['char(8)', 'varchar(8) collate utf8mb4_unicode_ci', 'varchar(8) character set utf8mb3', 'varbinary(8)'],
};
const OTHER_TEXT = { sqlite: [], postgres: ['person'], mysql: ["enum('ana', 'ANA', 'änä') collate utf8mb4_bin"] };
const CASELESS = { sqlite: 'text collate nocase', postgres: 'text collate caseless', mysql: 'varchar(8)' };

const UNFIT = {
  sqlite: [],
  postgres: [
    ['text', 'text collate caseless'],
    ['text', 'text collate accentless'],
    ['integer', 'timestamptz'],
  ],
  mysql: [
    ['text', 'varchar(8) character set latin1'],
    ...['datetime', 'timestamp', 'date', 'double', 'decimal(12, 2)'].map((type) => ['integer', type]),
    ...['integer', 'datetime', 'binary(16)'].map((type) => ['uuid', type]),
  ],
};

describeDatabases("the types of the application's columns", (on) => {
  const { dialect } = on;
  const run = (text, db = on.db) => sql.raw(text).execute(db);
  beforeAll(async () => {
    for (const statement of SETUP[dialect]) await run(statement);
  });

  let tableCount = 0;
  async function tableOf(columns, rows) {
    const name = `table_${tableCount++}`;
    await run(`create table ${name} (${columns})`);
    if (rows) await run(`insert into ${name} values ${rows}`);
    return name;
  }

  const load = (source, mapping) => PolicyEngine.load({ source, facts: new SqlFactSource(on.db, mapping) });
  const ownersIn = (table) => load(OWNERS, (from) => ({ owns: [from(table, user('name'), doc('id'))] }));
  async function idsWhere(table, condition) {
    const rows = await on.db.selectFrom(table).select('id').where(condition).orderBy('id').execute();
    return rows.map(({ id }) => Number(id));
  }

  it.each([...INDEXED_TEXT[dialect], ...OTHER_TEXT[dialect]])('compares %s exactly', async (type) => {
    const table = await tableOf(`name ${type}, id integer`, "('ana', 1), ('ANA', 2), ('änä', 3)");
    const engine = await ownersIn(table);
    const lists = ['ana', 'ANA', 'änä', 'ana ', '😀'].map((name) => engine.list(User(name), 'read', 'Doc'));
    expect((await Promise.all(lists)).map(({ ids }) => ids)).toEqual([['1'], ['2'], ['3'], [], []]);
    expect((await engine.listActors('User', 'read', Doc(3))).ids).toEqual(['änä']);
    for (const plan of PLANS) {
      for (const id of [1, 2, 3]) {
        const filter = await allowedActors(engine, 'User', 'read', Doc(id), { plan });
        expect(await idsWhere(table, filter.kysely(`${table}.name`))).toEqual([id]);
      }
    }
  });

  async function indexed(table, key) {
    await run(`create index ${table}_index on ${table} (${key})`);
    await run(`analyze ${dialect === 'mysql' ? 'table' : ''} ${table}`);
    return table;
  }

  /** Each user is under the next, in chains of three, and owns the document of their number. */
  async function staffOf(type, key = 'name') {
    // PostgreSQL rightly reads a smaller table whole.
    const length = dialect === 'postgres' ? 10_000 : 2000;
    const rows = Array.from({ length }, (_, i) => `('user${i}', ${i % 3 ? `'user${i + 1}'` : null}, ${i})`);
    return indexed(await tableOf(`name ${type}, boss ${type}, id integer`, rows.join()), key);
  }

  const staffIn = (table, source) =>
    load(source, (from) => ({
      under: [from(table, user('name'), user('boss'))],
      owns: [from(table, user('name'), doc('id'))],
    }));
  const WHOLE_TABLE = { sqlite: /SCAN|AUTOMATIC/, postgres: /Seq Scan/, mysql: /"type":"(ALL|index)"/ }[dialect];

  it.each(INDEXED_TEXT[dialect])('follows an index on %s', async (type) => {
    const source =
      'allow(user: User, "read", doc: Doc) if boss matches User and under(user, boss) and owns(boss, doc);';
    const engine = await staffIn(await staffOf(type), source);
    expect((await engine.list(User('user7'), 'read', 'Doc')).ids).toEqual(['8']);
    expect(JSON.stringify(await planOf(on, on.queries.at(-1)))).not.toMatch(WHOLE_TABLE);
  });

  it.each(INDEXED_TEXT[dialect])('follows an index on a filtered column of %s', async (type) => {
    const needsOwnIndex = dialect === 'postgres' && ['citext', 'char(8)'].includes(type);
    const users = await staffOf(type, needsOwnIndex ? '(name::text)' : 'name');
    const engine = await ownersIn(await tableOf('name varchar(8), id integer', "('user7', 1)"));
    const filter = await allowedActors(engine, 'User', 'read', Doc(1), { plan: 'from-roles' });
    // Unless it has counted them, a planner takes the owners to be many.
    await run(`analyze ${dialect === 'mysql' ? 'table' : ''} table_${tableCount - 1}`);
    const query = on.db
      .selectFrom(users)
      .select('id')
      .where(filter.kysely(`${users}.name`));
    expect(await query.execute()).toEqual([{ id: 7 }]);
    const steps = (await planOf(on, query.compile())).map((step) => JSON.stringify(step));
    const own = steps.filter((step) => new RegExp(`\\b${users}\\b`).test(step));
    expect(own).not.toEqual([]);
    expect(own.join()).not.toMatch(WHOLE_TABLE);
  });

  if (dialect === 'postgres')
    it.each(INDEXED_TEXT[dialect])('follows an index on %s from the rows of a recursion', async (type) => {
      const source = `
        above(user: User, boss: User) if under(user, boss);
        above(user: User, top: User) if boss matches User and above(user, boss) and under(boss, top);
        allow(user: User, "read", doc: Doc) if boss matches User and above(user, boss) and owns(boss, doc);`;
      const engine = await staffIn(await staffOf(type), source);
      expect((await engine.list(User('user7'), 'read', 'Doc')).ids.sort()).toEqual(['8', '9']);
      expect(await rowsRead(on, on.queries.at(-1), TABLE_SCANS)).toBeLessThan(20);
    });

  it('follows an index on a boolean', async () => {
    const rows = Array.from({ length: 2000 }, (_, i) => `(${i}, ${i === 7})`);
    const table = await indexed(await tableOf('id integer, is_open boolean', rows.join()), 'is_open, id');
    const engine = await load('allow(_: User, "read", doc: Doc) if is_open(doc, true);', (from) => ({
      is_open: [from(table, doc('id'), column.boolean('is_open'))],
    }));
    expect((await engine.list(User('ana'), 'read', 'Doc')).ids).toEqual(['7']);
    expect(JSON.stringify(await planOf(on, on.queries.at(-1)))).not.toMatch(WHOLE_TABLE);
  });

  if (dialect !== 'postgres')
    it('keeps an id that holds NUL whole, so that it is neither another id nor spared by `not`', async () => {
      const table = await tableOf('name varchar(8), id integer');
      await on.db.insertInto(table).values({ name: 'ana\0x', id: 1 }).execute();
      const source = `${OWNERS} allow(user: User, "review", doc: Doc) if not owns(user, doc);`;
      const engine = await load(source, (from) => ({ owns: [from(table, user('name'), doc('id'))] }));
      expect((await engine.listActors('User', 'read', Doc(1))).ids).toEqual(['ana\0x']);
      expect(await engine.facts.get(['owns', null, null])).toEqual([['owns', User('ana\0x'), Doc(1)]]);
      const answers = ['ana\0x', 'ana\0y', 'ana'].map((name) => engine.actions(User(name), Doc(1)));
      expect(await Promise.all(answers)).toEqual([['read'], ['review'], ['review']]);
    });

  it.each(PLANS)('is exact on a filtered column that ignores case, with the plan %s', async (plan) => {
    const owners = await tableOf('name varchar(8), id integer', "('ana', 1)");
    const users = await tableOf(
      `name ${CASELESS[dialect]}, id integer`,
      "('ana', 1), ('ANA', 2), ('bo', 3), ('BO', 4)",
    );
    const source = `${OWNERS} allow(User{"bo"}, "read", _: Doc);`;
    const engine = await load(source, (from) => ({ owns: [from(owners, user('name'), doc('id'))] }));
    const filter = await allowedActors(engine, 'User', 'read', Doc(1), { plan });
    expect(await idsWhere(users, filter.kysely(`${users}.name`))).toEqual([1, 3]);
  });

  if (dialect === 'mysql')
    it('never loses the rows of a filtered column in latin1', async () => {
      const engine = await ownersIn(await tableOf('name varchar(8), id integer', "('é', 1)"));
      const users = await tableOf('name varchar(8) character set latin1, id integer', "('é', 1), ('Ã©', 2)");
      const usersBy = async (plan) =>
        idsWhere(users, (await allowedActors(engine, 'User', 'read', Doc(1), { plan })).kysely(`${users}.name`));
      expect(await usersBy('per-row')).toEqual([1]);
      await expect(usersBy('from-roles')).rejects.toThrow('the id column must be utf8mb4');
    });

  it.each(UNFIT[dialect])('stops the boot on %s that is held as %s, even with no rows', async (kind, type) => {
    const table = await tableOf(`id ${type}`);
    const mapping = (from) => ({ is_open: [from(table, column.entity('Doc', kind)('id'))] });
    await expect(load('allow(_: User, "read", doc: Doc) if is_open(doc);', mapping)).rejects.toThrow(
      `is mapped as ${kind}`,
    );
  });

  if (dialect === 'sqlite')
    it('fails on a date where seconds should be, which boot could not see', async () => {
      const table = await tableOf('id integer, ends datetime');
      const source =
        'allow(_: User, "read", doc: Doc) if t matches Integer and ends(doc, t) and t > @current_unix_time;';
      const engine = await load(source, (from) => ({ ends: [from(table, doc('id'), column.integer('ends'))] }));
      await run(`insert into ${table} values (1, '2001-01-01 00:00:00')`);
      await expect(engine.isAllowed(User('ana'), 'read', Doc(1))).rejects.toMatchObject({
        code: 'store_unavailable',
        cause: { message: expect.stringContaining('mapped as integer holds text') },
      });
    });

  if (dialect !== 'postgres')
    it('takes any number but 0 for true', async () => {
      const table = await tableOf('id integer, locked boolean', '(1, 0), (2, 1), (3, 2), (4, -1)');
      const source = `
      allow(_: User, "edit", doc: Doc) if not is_locked(doc, true);
      allow(_: User, "unlock", doc: Doc) if is_locked(doc, true);
      allow(_: User, "copy", doc: Doc) if is_locked(Doc{"3"}, state) and is_locked(doc, state);`;
      const engine = await load(source, (from) => ({ is_locked: [from(table, doc('id'), column.boolean('locked'))] }));
      for (const plan of PLANS) {
        const docsTo = async (action) =>
          idsWhere(table, (await allowedResources(engine, User('ana'), action, 'Doc', { plan })).kysely(`${table}.id`));
        expect([await docsTo('edit'), await docsTo('unlock'), await docsTo('copy')]).toEqual([
          [1],
          [2, 3, 4],
          [2, 3, 4],
        ]);
      }
      expect(await engine.facts.get(['is_locked', null, true])).toHaveLength(3);
    });

  it.each(dialect === 'mysql' ? ['tinyint', 'bigint unsigned', 'int(5) zerofill'] : ['smallint'])(
    'reads the ids in %s',
    async (type) => {
      const engine = await ownersIn(await tableOf(`name varchar(8), id ${type}`, "('ana', 7)"));
      expect((await engine.list(User('ana'), 'read', 'Doc')).ids).toEqual(['7']);
      const answers = ['7', '00007', '-7', '4294967303'].map((id) => engine.isAllowed(User('ana'), 'read', Doc(id)));
      expect(await Promise.all(answers)).toEqual([true, false, false, false]);
    },
  );

  it.each(PLANS)(
    'gives the other rows under `not`, beside an id that is no integer, with the plan %s',
    async (plan) => {
      const table = await tableOf('name varchar(8), id integer', "('ana', 1), ('bo', 2)");
      const facts = [['owns', User('ana'), Doc('draft')]];
      const filter = await allowedResources(await ownersIn(table), User('ana'), 'read', 'Doc', { plan, facts });
      expect(await idsWhere(table, (eb) => eb.not(filter.kysely(`${table}.id`)))).toEqual([2]);
    },
  );

  it('reads a view whose names need quotes', async () => {
    const table = await tableOf('name varchar(8), id integer', "('ana', 1), ('bo', 2)");
    const [view, name] = ['odd "view`', "who's $1?"];
    await sql`create view ${sql.id(view)} as select name as ${sql.id(name)}, id from ${sql.id(table)}`.execute(on.db);
    const engine = await load(OWNERS, (from) => ({ owns: [from(view, user(name), doc('id'))] }));
    expect((await engine.list(User('ana'), 'read', 'Doc')).ids).toEqual(['1']);
    expect((await engine.listActors('User', 'read', Doc(2))).ids).toEqual(['bo']);
  });

  if (dialect === 'postgres')
    it('tells apart two queries whose values print alike', async () => {
      const table = await tableOf('id integer, parent integer, tags jsonb', `(1, 2, '{"edge":"see"}')`);
      const source = `
      sees(a: Doc, b: Doc) if a = b;
      sees(a: Doc, c: Doc) if b matches Doc and see_edge(a, b) and sees(b, c);
      edits(a: Doc, b: Doc) if a = b;
      edits(a: Doc, c: Doc) if b matches Doc and edit_edge(a, b) and edits(b, c);
      allow(_: User, "edit", doc: Doc) if sees(doc, Doc{"2"}) and edits(doc, Doc{"2"});
      allow(_: User, "move", doc: Doc) if edits(doc, Doc{"2"}) and sees(doc, Doc{"2"});
      allow(_: User, "copy", doc: Doc) if sees(doc, Doc{"2"}) and not edits(doc, Doc{"2"});`;
      const tagged = (edge) => ({ text: `select id, parent from ${table} where tags @> $1`, values: [{ edge }] });
      const engine = await load(source, (from) => ({
        see_edge: [from(tagged('see'), doc('id'), doc('parent'))],
        edit_edge: [from(tagged('edit'), doc('id'), doc('parent'))],
      }));
      const answers = ['edit', 'move', 'copy'].map((action) => engine.isAllowed(User('ana'), action, Doc(1)));
      expect(await Promise.all(answers)).toEqual([false, false, true]);
    });
});
