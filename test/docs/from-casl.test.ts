import { compileFunction } from 'node:vm';
import { defineAbility, subject } from '@casl/ability';
import { sql } from 'kysely';
import { PolicyEngine } from 'nest-portcullis/polar';
import { column, SqlFactSource } from 'nest-portcullis/sql';
import { expect, it } from 'vitest';
import { describeDatabases } from '../support/databases.js';
import { blocksOf } from './pages.js';

const PAGE = 'docs/from-casl.md';
const [abilities, mapping] = blocksOf(PAGE, 'js');
const [source] = blocksOf(PAGE, 'polar');

const valueIn = (code, name, given) =>
  compileFunction(`${code}; return ${name}`, Object.keys(given))(...Object.values(given));

const USERS = [1, 2, 3].map((id) => ({ id, isAdmin: id === 3 }));
const ARTICLES = [1, 2, 3, 4].map((id) => ({ id, authorId: id <= 2 ? 1 : 3, published: id % 2 === 0 }));

describeDatabases("the guide's policy", (on) => {
  it('allows exactly what its abilities do', async () => {
    const { db } = on;
    await sql`create table users (id integer, is_admin boolean)`.execute(db);
    await sql`create table articles (id integer, author_id integer, published boolean)`.execute(db);
    for (const { id, isAdmin } of USERS) await sql`insert into users values (${id}, ${sql.lit(isAdmin)})`.execute(db);
    for (const { id, authorId, published } of ARTICLES) {
      await sql`insert into articles values (${id}, ${authorId}, ${sql.lit(published)})`.execute(db);
    }
    const engine = await PolicyEngine.load({ source, facts: valueIn(mapping, 'facts', { db, column, SqlFactSource }) });
    const abilityOf = valueIn(abilities, 'abilityOf', { defineAbility });

    const answers = new Set();
    for (const user of USERS) {
      for (const article of ARTICLES) {
        const inCasl = ['read', 'update', 'delete'].filter((action) =>
          abilityOf(user).can(action, subject('Article', { ...article })),
        );
        expect(await engine.actions({ type: 'User', id: user.id }, { type: 'Article', id: article.id })).toEqual(
          inCasl,
        );
        answers.add(inCasl.join());
      }
    }
    expect([...answers].sort()).toEqual(['', 'read', 'read,update', 'read,update,delete']);
  });
});
