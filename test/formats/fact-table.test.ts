import { copyFile, readFile } from 'node:fs/promises';
import { createConnection } from 'mysql2/promise';
import { PolicyEngine } from 'nest-portcullis/polar';
import { allowedResources, factsMigration, SqlFactStore } from 'nest-portcullis/sql';
import pg from 'pg';
import { beforeAll, expect, it } from 'vitest';
import { connect, describeDatabases } from '../support/databases.js';
import { Doc, FACTS, ODD, POLICY, User } from './fact-samples.js';

const fileAt = (name) => new URL(`v1/${name}`, import.meta.url);

const RESTORE = {
  sqlite: (path) => copyFile(fileAt('facts.sqlite'), path),
  async postgres(url) {
    const client = new pg.Client(url);
    await client.connect();
    await client.query(await readFile(fileAt('facts.postgres.sql'), 'utf8')).finally(() => client.end());
  },
  async mysql(uri) {
    const client = await createConnection({ uri, multipleStatements: true });
    await client.query(await readFile(fileAt('facts.mariadb.sql'), 'utf8')).finally(() => client.end());
  },
};

describeDatabases(
  'a table of facts in format 1',
  (on) => {
    let db, engine;
    beforeAll(async () => {
      await RESTORE[on.dialect](on.url);
      db = connect(on.dialect, on.url);
      await factsMigration.up(db);
      engine = await PolicyEngine.load({ source: POLICY, facts: new SqlFactStore(db) });
      return () => db.destroy();
    });

    async function expectEveryFact() {
      const patterns = new Map(FACTS.map(([name, ...args]) => [name + args.length, [name, ...args.fill(null)]]));
      const found = (await Promise.all([...patterns.values()].map((pattern) => engine.facts.get(pattern)))).flat();
      expect(found).toHaveLength(FACTS.length);
      expect(found).toEqual(expect.arrayContaining(FACTS));
    }

    it('gives back every fact whole', expectEveryFact);

    it.each([
      [User('ana'), '1', ['read', 'delete', 'renew']],
      [User('ana'), '2', ['read']],
      [User('ana'), '01', []],
      [User('ANA'), '1', []],
      [User('ANA'), '01', ['read']],
      [User('ana '), '', ['read']],
      [User('bo'), '1', []],
      [User('bo'), '2', ['read']],
      [User('cy'), '1', ['read']],
      [User('eve'), '1', []],
      [ODD, '9223372036854775807', ['read']],
      [ODD, '9223372036854775806', []],
    ])('lets %j do to the document %j only %j', async (user, id, actions) => {
      expect(await engine.actions(user, Doc(id))).toEqual(actions);
    });

    it('filters a list', async () => {
      await db.schema.createTable('docs').addColumn('id', 'integer').execute();
      await db
        .insertInto('docs')
        .values([1, 2, 3].map((id) => ({ id })))
        .execute();
      const readable = await allowedResources(engine, User('ana'), 'read', 'Doc', { id: 'integer' });
      const rows = await db.selectFrom('docs').select('id').where(readable.kysely('docs.id')).orderBy('id').execute();
      expect(rows).toEqual([{ id: 1 }, { id: 2 }]);
    });

    it('takes the same facts written today for the same, and can revoke the old ones', async () => {
      await engine.facts.insert(FACTS);
      await expectEveryFact();
      await engine.facts.delete(FACTS);
      expect(await db.selectFrom('portcullis_facts').select('name').execute()).toEqual([]);
    });
  },
  undefined,
  { isShared: true },
);
