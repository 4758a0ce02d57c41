import { eq, sql } from 'drizzle-orm';
import { alias } from 'drizzle-orm/pg-core';
import { CompiledQuery } from 'kysely';
import { PolicyEngine, StoreUnavailableError } from 'nest-portcullis/polar';
import {
  allowedActors,
  allowedResources,
  column,
  factsMigration,
  SqlFactSource,
  SqlFactStore,
} from 'nest-portcullis/sql';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { describeDatabases } from '../support/databases.js';
import { entity } from '../support/polar.js';
import { driver, drizzle, kysely, synchronousDrizzle, TABLES, typeorm } from './adapters-clients.js';

const source = `
  actor User {}
  resource Doc {
    roles = ["reader", "editor"];
    permissions = ["read", "edit"];
    relations = { parent: Doc };
    role if role on "parent";
    "read" if "reader";
    "edit" if "editor";
  }
  has_role(user: User, "reader", doc: Doc) if is_shared(doc, user);`;

const [User, Doc] = ['User', 'Doc'].map(entity);
const [user, doc] = [column.entity('User', 'text'), column.entity('Doc', 'integer')];
const mapping = (from) => ({
  has_relation: [from('docs', doc('doc_id'), 'parent', doc('parent_id'))],
  is_shared: [from('shares', doc('doc_id'), user('login'))],
});

const PLANS = ['from-roles', 'per-row'];
const HOSTILE = ["x' or '1'='1", "\\'; drop table docs; --", '? $1 :below :...all', 'doc.id "a" `b` $& 😀'];
const EDITORS = ['has_role', null, 'editor', null];

/** Documents 2 to 4 are under 1, which ana reads; ANA reads 5, and each hostile name 6. Each has two notes. */
async function fill({ db, dialect }) {
  for (const table of TABLES(dialect)) await db.executeQuery(CompiledQuery.raw(table));
  const shares = [['ana', 1], ['ANA', 5], ...HOSTILE.map((login) => [login, 6])];
  const rows = {
    people: [...shares.map(([login]) => ({ login })), { login: 'ana ' }],
    shares: shares.map(([login, doc_id]) => ({ login, doc_id })),
    docs: [null, 1, 2, 2, null, null].map((parent_id, i) => ({ doc_id: i + 1, parent_id })),
    notes: Array.from({ length: 12 }, (_, i) => ({ id: i + 1, doc_id: (i % 6) + 1 })),
  };
  for (const [table, values] of Object.entries(rows)) await db.insertInto(table).values(values).execute();
}

/** What every library must do, followed by `more` of its own. */
function describeClient(on, open, more = () => undefined) {
  describe(open.name, () => {
    const use = {
      readable: (id, plan) => allowedResources(use.engine, User(id), 'read', 'Doc', { plan }),
      editable: (id) => allowedResources(use.engine, User(id), 'edit', 'Doc'),
    };
    let client, engine, store;
    beforeAll(async () => {
      client = await open(on);
      await factsMigration.up(client.db);
      store = new SqlFactStore(client.db, mapping);
      engine = await PolicyEngine.load({ source, facts: store });
      Object.assign(use, client, { engine, store });
    });
    afterAll(() => on.db.schema.dropTable('portcullis_facts').ifExists().execute());

    it.each(PLANS)('orders, pages and counts, telling ana from ANA, with the plan %s', async (plan) => {
      const filter = await use.readable('ana', plan);
      expect(await client.page(filter, 99)).toEqual([[4, 3], 4]);
      expect(await client.page(filter, 3)).toEqual([[2, 1], 4]);
      expect(await client.page(await use.readable('ANA', plan), 99)).toEqual([[5], 1]);
      expect(await client.page(await use.readable('ana ', plan), 99)).toEqual([[], 0]);
      expect(await client.people(await allowedActors(engine, 'User', 'read', Doc(4), { plan }))).toEqual([
        { login: 'ana' },
      ]);
    });

    it.each(HOSTILE)('keeps the id %s as text', async (id) => {
      expect(await client.page(await use.readable(id), 99)).toEqual([[6], 1]);
      expect(await client.page(await use.readable(`${id}!`), 99)).toEqual([[], 0]);
      await engine.facts.insert([['has_role', User(id), 'editor', Doc(5)]]);
      expect(await engine.facts.get(EDITORS)).toEqual([['has_role', User(id), 'editor', Doc(5)]]);
      expect([await engine.actions(User(id), Doc(5)), await engine.actions(User(id), Doc(1))]).toEqual([['edit'], []]);
      await engine.facts.delete([['has_role', User(id), 'editor', null]]);
      expect(await engine.facts.get(EDITORS)).toEqual([]);
    });

    it('takes many writes at once', async () => {
      await Promise.all([1, 2, 3, 4, 5].map((n) => engine.facts.insert([['has_role', User(n), 'editor', Doc(n)]])));
      expect(await engine.facts.get(EDITORS)).toHaveLength(5);
      await engine.facts.delete([EDITORS]);
    });

    it('applies none of a batch whose last write fails', async () => {
      const fact = (id, n) => ['has_role', User(id), 'editor', Doc(n)];
      await engine.facts.insert([fact('kept', 1)]);
      const refusal = {
        sqlite: "create trigger no_bo before insert on portcullis_facts begin select raise(abort, 'no'); end",
        postgres: "alter table portcullis_facts add constraint no_bo check (value1 <> 'bo')",
        mysql: "alter table portcullis_facts add constraint no_bo check (value1 <> 'bo')",
      };
      await client.run(client.db, refusal[on.dialect]);
      const moving = engine.facts.batch((batch) => {
        batch.delete([EDITORS]);
        batch.insert([fact('bo', 1)]);
      });
      await expect(moving).rejects.toThrow(StoreUnavailableError);
      expect(await engine.facts.get(EDITORS)).toEqual([fact('kept', 1)]);
      const undo =
        on.dialect === 'sqlite' ? 'drop trigger no_bo' : 'alter table portcullis_facts drop constraint no_bo';
      await client.run(client.db, undo);
      await engine.facts.delete([EDITORS]);
    });

    // The transactions of a synchronous driver cannot hold anything that waits.
    if (open !== synchronousDrizzle) {
      it.each(['commits', 'rolls back'])("reads and writes in the caller's transaction, which %s", async (end) => {
        const mayBoth = async () => [
          await engine.isAllowed(User('cy'), 'read', Doc(3)),
          await engine.isAllowed(User('cy'), 'edit', Doc(3)),
        ];
        const regret = new Error('Undo it');
        await client
          .transaction((transaction) =>
            store.within(transaction, async () => {
              await client.run(transaction, "insert into shares values ('cy', 2)");
              await engine.facts.insert([['has_role', User('cy'), 'editor', Doc(1)]]);
              expect(await mayBoth()).toEqual([true, true]);
              expect(await client.page(await use.readable('cy'), 99, transaction)).toEqual([[4, 3], 3]);
              if (end === 'rolls back') throw regret;
            }),
          )
          .catch((error) => expect(error).toBe(regret));
        expect(await mayBoth()).toEqual([end === 'commits', end === 'commits']);
        await client.run(client.db, "delete from shares where login = 'cy'");
        await engine.facts.delete([EDITORS]);
      });

      it('lets no write that is under way slip past the rollback', async () => {
        onTestFinished(() => engine.facts.delete([EDITORS]));
        let granting;
        const refused = client.transaction((transaction) =>
          store.within(transaction, () => {
            granting = engine.facts.batch((batch) => {
              for (const n of [1, 2, 3, 4, 5, 6]) {
                batch.delete(['has_role', null, 'editor', Doc(n)]);
                batch.insert(['has_role', User('cy'), 'editor', Doc(n)]);
              }
            });
            return Promise.all([granting, engine.authorize(User('ana'), 'edit', Doc(1))]);
          }),
        );
        await expect(refused).rejects.toMatchObject({ code: 'forbidden' });
        await Promise.allSettled([granting]);
        expect(await engine.facts.get(EDITORS)).toEqual([]);
      });
    }

    it("stops the boot on a missing column, in the database's words", async () => {
      const facts = new SqlFactSource(client.db, (from) => ({
        ...mapping(from),
        has_role: [from('shares', user('nobody'), 'editor', doc('doc_id'))],
      }));
      await expect(PolicyEngine.load({ source, facts })).rejects.toThrow(
        /cannot read .nobody.: .*(no such column|does not exist|Unknown column)/,
      );
    });

    more(use);

    it('is unavailable once its table is gone, and once it is closed', async () => {
      await factsMigration.down(client.db);
      for (const fail of [() => undefined, client.close]) {
        await fail();
        await expect(engine.isAllowed(User('ana'), 'edit', Doc(1))).rejects.toThrow(StoreUnavailableError);
        await expect(engine.list(User('ana'), 'edit', 'Doc')).rejects.toThrow(StoreUnavailableError);
        await expect(engine.facts.delete([EDITORS])).rejects.toThrow(StoreUnavailableError);
      }
    });
  });
}

describeDatabases(
  'a library',
  (on) => {
    beforeAll(() => fill(on));
    describeClient(on, kysely);
    describeClient(on, driver);
    if (on.dialect === 'sqlite') describeClient(on, synchronousDrizzle);

    describeClient(on, typeorm, (use) => {
      const docs = () => use.db.createQueryBuilder('Doc', 'doc');

      it.each(PLANS)('takes and skips whole entities across a join, with the plan %s', async (plan) => {
        const [page, total] = await docs()
          .leftJoinAndSelect('doc.notes', 'note')
          .andWhere(...(await use.readable('ana', plan)).typeorm('doc.id'))
          .orderBy('doc.id', 'DESC')
          .skip(1)
          .take(2)
          .getManyAndCount();
        expect([page.map(({ id, notes }) => [id, notes.length]), total]).toEqual([
          [
            [3, 2],
            [2, 2],
          ],
          4,
        ]);
      });

      it('combines with find options and other filters, and follows a relation', async () => {
        const [anas, others] = [await use.readable('ana'), await use.readable('ANA')];
        const found = await docs()
          .setFindOptions({ where: { parentId: 2 }, relations: { notes: true }, order: { id: 'ASC' }, take: 1 })
          .andWhere(...anas.typeorm('doc.id'))
          .getMany();
        expect(found).toMatchObject([{ id: 3, notes: [{}, {}] }]);
        const either = docs()
          .where(...anas.typeorm('doc.id'))
          .orWhere(...others.typeorm('doc.id'));
        expect(await either.getCount()).toBe(5);
        const notes = use.db.createQueryBuilder('Note', 'note').where(...others.typeorm('note.doc.id'));
        expect(await notes.orderBy('note.id').getMany()).toEqual([{ id: 5 }, { id: 11 }]);
      });

      it('limits an update, which has no alias, by table and column', async () => {
        const runner = use.db.createQueryRunner();
        await runner.startTransaction();
        const filter = await use.store.within(runner, () => use.readable('ana'));
        const { affected } = await runner.manager
          .createQueryBuilder()
          .update('Note')
          .set({ doc: { id: 6 } })
          .where(...filter.typeorm('notes.doc_id'))
          .execute()
          .finally(() => runner.rollbackTransaction().then(() => runner.release()));
        expect(affected).toBe(8);
      });

      it.each(['id', 'doc.id or true', '"doc"."id"', 'doc.id--'])('refuses the property %s', async (property) => {
        const filter = await use.readable('ana');
        expect(() => filter.typeorm(property)).toThrow(/alias/);
      });
    });

    describeClient(on, drizzle, (use) => {
      it.each(PLANS)('filters an aliased table, and counts, with the plan %s', async (plan) => {
        const { db, schema } = use;
        const [filter, parent] = [await use.readable('ana', plan), alias(schema.docs, 'parent')];
        const children = await db
          .select({ id: schema.docs.id })
          .from(schema.docs)
          .innerJoin(parent, eq(parent.id, schema.docs.parentId))
          .where(filter.drizzle(sql, parent.id))
          .orderBy(schema.docs.id)
          .limit(5)
          .offset(1);
        expect(children).toEqual([{ id: 3 }, { id: 4 }]);
        expect(await db.$count(schema.docs, filter.drizzle(sql, schema.docs.id))).toBe(4);
      });

      it.each(PLANS)('filters a relational query, with the plan %s', async (plan) => {
        const filter = await use.readable('ANA', plan);
        const where = (note, { sql }) => filter.drizzle(sql, note.docId);
        expect(await use.db.query.notes.findMany({ where, orderBy: use.schema.notes.id, limit: 1 })).toEqual([
          { id: 5, docId: 5 },
        ]);
        const docs = await use.db.query.docs.findMany({ with: { notes: { where } }, orderBy: use.schema.docs.id });
        expect(docs.map(({ notes }) => notes.length)).toEqual([0, 0, 0, 0, 2, 0]);
      });

      it("is not mistaken for one of the filter's own columns when it is selected", async () => {
        const { docs } = use.schema;
        const mayRead = (await use.readable('ANA', 'per-row')).drizzle(sql, docs.id).mapWith(Boolean);
        const rows = await use.db.select({ mayRead }).from(docs).orderBy(docs.id);
        expect(rows.map((row) => row.mayRead)).toEqual([false, false, false, false, true, false]);
      });

      it('refuses anything but a column', async () => {
        const filter = await use.readable('ana');
        for (const id of ['docs.doc_id', null, sql`doc_id`.as('doc_id')]) {
          expect(() => filter.drizzle(sql, id)).toThrow("a table's column");
        }
      });
    });
  },
  undefined,
  { isShared: true },
);

it.each([undefined, 'postgres://', {}, { dialect: 'oracle', query() {} }])('refuses %j for a database', (database) => {
  expect(() => new SqlFactStore(database)).toThrow("Kysely's, TypeORM's or Drizzle's");
});
