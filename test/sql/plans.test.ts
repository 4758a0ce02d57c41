import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import { PostFilter } from 'nest-portcullis';
import { allowedResources } from 'nest-portcullis/sql';
import { beforeAll, expect, it } from 'vitest';
import { as, start } from '../e2e/support/method-security.js';
import { describeDatabases } from '../support/databases.js';
import { rowsRead, TABLE_SCANS } from './plans.js';
import { createSite, engineOn, POLICY, User } from './site.js';

describeDatabases(
  'the work for a recursive policy',
  (on) => {
    let engine, facts;
    beforeAll(async () => {
      await createSite(on);
      // 5,000 more folders in trees of ten, each with an owner of its own. Folder 100 is the first root.
      await sql`
        insert into folders select n, nullif(n / 10 * 10, n), false from generate_series(100, 5099) n;
        insert into grants select 'user' || n, null, 'owner', n from generate_series(100, 5099) n;
        analyze`.execute(on.db);
      ({ engine, facts } = await engineOn(on));
    });

    it('goes through a closure once for many checks, and not once for each', async () => {
      @Injectable()
      class Folders {
        @PostFilter("hasPermission(filterObject, 'Folder', 'read')")
        async all() {
          return Array.from({ length: 300 }, (_, i) => i + 100);
        }
      }
      const folders = (await start([Folders], { policy: { source: POLICY, facts } })).get(Folders);
      expect(await as('user100')(() => folders.all())).toHaveLength(10);
      expect(await rowsRead(on, on.queries.at(-1), /^CTE Scan$/)).toBeLessThan(300 * 10);
    });

    it('reads only the rows that the roles lead to', async () => {
      const filter = await allowedResources(engine, User('user100'), 'read', 'Folder', { plan: 'from-roles' });
      const query = on.db.selectFrom('folders').select('id').where(filter.kysely('folders.id'));
      expect(await query.execute()).toHaveLength(10);
      expect(await rowsRead(on, query.compile(), TABLE_SCANS)).toBeLessThan(200);
    });
  },
  ['postgres'],
);
