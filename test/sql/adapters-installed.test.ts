import { execFile } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import ts from 'typescript';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';

const root = fileURLToPath(new URL('../..', import.meta.url));
const project = mkdtempSync(join(tmpdir(), 'portcullis-sql-'));

const PRELUDE = `
  import { PolicyEngine } from 'nest-portcullis/polar';
  import { allowedResources, column, factsMigration, SqlFactStore } from 'nest-portcullis/sql';`;

const APP = `${PRELUDE}
  import Libsql from 'libsql';

  const absent = ['kysely', 'typeorm', 'drizzle-orm'];
  const found = await Promise.all(absent.map((name) => import(name).then(() => name, () => [])));
  const file = new Libsql(':memory:');
  const db = { dialect: 'sqlite', query: async ({ text, values }) => file.prepare(text).all(values) };
  await factsMigration.up(db);
  const source = 'actor User {} resource Doc {} allow(_: User, "read", Doc{"7"});';
  const engine = await PolicyEngine.load({ source, facts: new SqlFactStore(db) });
  const filter = await allowedResources(engine, { type: 'User', id: 'ana' }, 'read', 'Doc', { id: 'integer' });
  const { text, values } = filter.sql('docs.id');
  const rows = await db.query({ text: 'select id from (select 7 as id union select 8) docs where ' + text, values });
  console.log(JSON.stringify({ found: found.flat(), rows }));`;

/** An application that declares a `db`, uses it as every library's is used, and then does `more`. */
const typedApp = (declarations, more) => `${PRELUDE}
  ${declarations}
  const facts = new SqlFactStore(db, (from) => ({ is_open: [from('docs', column.entity('Doc', 'integer')('id'))] }));
  await factsMigration.up(db);
  const filter = await allowedResources(await PolicyEngine.load({ source: '', facts }), 'ana', 'read', 'Doc');
  // @ts-expect-error
  new SqlFactStore({ query: async () => [] });
  ${more}`;

function link(name) {
  const path = join(project, 'node_modules', name);
  mkdirSync(dirname(path), { recursive: true });
  symlinkSync(join(root, 'node_modules', name), path, 'junction');
}

/** Those in the application and in our own declarations, as without `skipLibCheck`. */
function typeErrorsOf(text) {
  writeFileSync(join(project, 'app.mts'), text);
  const options = { strict: true, module: ts.ModuleKind.NodeNext, target: ts.ScriptTarget.ES2023 };
  const program = ts.createProgram([join(project, 'app.mts')], {
    ...options,
    types: ['node'],
    typeRoots: [join(root, 'node_modules/@types')],
  });
  return program
    .getSourceFiles()
    .filter(({ fileName }) => fileName.includes(basename(project)))
    .flatMap((file) => program.getSemanticDiagnostics(file))
    .map(({ file, messageText }) => `${basename(file.fileName)}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`);
}

// The built package as npm would lay it out, with its dependencies and no peer.
beforeAll(() => {
  for (const path of ['package.json', 'dist/packages']) {
    cpSync(join(root, path), join(project, 'node_modules/nest-portcullis', path), { recursive: true });
  }
  const { dependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  for (const name of [...Object.keys(dependencies), 'libsql']) link(name);
});
afterAll(() => rmSync(project, { recursive: true }));

describe('without Kysely installed', () => {
  it('loads and filters, with no ORM either', async () => {
    writeFileSync(join(project, 'app.mjs'), APP);
    const { stdout } = await promisify(execFile)(process.execPath, ['app.mjs'], { cwd: project });
    expect(JSON.parse(stdout)).toEqual({ found: [], rows: [{ id: 7 }] });
  });

  it("fits TypeORM's types", () => {
    link('typeorm');
    const app = typedApp(
      `import type { DataSource } from 'typeorm';
      import type { SqlDatabase } from 'nest-portcullis/sql';
      declare const db: DataSource;`,
      `await db.transaction((manager) => facts.within(manager, async () => 1));
      facts.within(db.createQueryRunner(), () => 1);
      ((any: SqlDatabase) => new SqlFactStore(any, (from) => ({ is_open: [from('docs', true)] })))(db);
      db.createQueryBuilder().andWhere(...filter.typeorm('doc.id'));`,
    );
    expect(typeErrorsOf(app)).toEqual([]);
  });

  it("fits Drizzle's types", () => {
    link('drizzle-orm');
    const app = typedApp(
      `import { and, sql } from 'drizzle-orm';
      import type { LibSQLDatabase } from 'drizzle-orm/libsql';
      import type { MySql2Database } from 'drizzle-orm/mysql2';
      import type { NodePgDatabase } from 'drizzle-orm/node-postgres';
      import { alias, integer, pgTable } from 'drizzle-orm/pg-core';
      const docs = pgTable('docs', { id: integer() });
      declare const db: NodePgDatabase<{ docs: typeof docs }>, others: (LibSQLDatabase | MySql2Database)[];`,
      `await db.transaction((transaction) => facts.within(transaction, async () => 1));
      others.map((other) => new SqlFactStore(other));
      db.select().from(docs).where(and(filter.drizzle(sql, docs.id), filter.drizzle(sql, alias(docs, 'd').id)));
      db.select({ mayRead: filter.drizzle(sql, docs.id).mapWith(Boolean) }).from(docs);
      db.query.docs.findMany({ where: (doc, { sql }) => filter.drizzle(sql, doc.id) });
      // @ts-expect-error
      filter.drizzle(sql, 'docs.id');`,
    );
    expect(typeErrorsOf(app)).toEqual([]);
  });
});

it("publishes declarations for the tools that take an application's engine", () => {
  const app = `${PRELUDE}
    import { decisionAsTest, replayLog } from 'nest-portcullis/tools';
    const engine = await PolicyEngine.load({ source: '' });
    for await (const line of replayLog(engine, 'log')) if ('record' in line) decisionAsTest(engine, line.record);`;
  expect(typeErrorsOf(app)).toEqual([]);
}, 60_000);
